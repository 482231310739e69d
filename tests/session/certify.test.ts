import { afterEach, expect, test } from "vitest";
import { readSExpressions } from "../../src/logic/s-expression.js";
import { REFUTED } from "../../src/logic/verdict.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { PLUGINS } from "../../src/session/plugins.js";
import { Session } from "../../src/session/session.js";
import { CommandReader } from "../../src/syntax/command-reader.js";
import { slsmt } from "../support/program.js";
import { sharedBackend } from "../support/scripts.js";

const LISTS = `(declare-sort Loc 0) (declare-heap (Loc Loc))
  (define-fun-rec ls ((from Loc) (to Loc)) Bool (or (and (= from to) sep.emp)
    (exists ((u Loc)) (and (distinct from to) (sep (pto from u) (ls u to))))))
  (declare-const x Loc) (declare-const y Loc) (declare-const z Loc)`;
const VALID = "(check-entail (sep (ls x y) (ls y sep.nil)) (ls x sep.nil))";
const INVALID = "(check-entail (sep (ls x y) (ls y z)) (ls x z))";
const EVIDENCE = "(get-info :evidence)";

const TABLE = [...PLUGINS];
afterEach(() => void PLUGINS.splice(0, Infinity, ...TABLE));

async function run(script, certify) {
  const lines = [];
  const host = { backend: sharedBackend(), open() {}, write: (_, line) => lines.push(line) };
  const session = new Session({ ...DEFAULT_OPTIONS, certify }, host);

  const responses = [];
  for (const source of new CommandReader().feed(script)) {
    responses.push((await session.execute(source)) ?? []);
  }
  return { responses: responses.flat(), diagnostics: lines.join("\n") };
}

test("a list entailment gets a proof in place of the procedure's word", async () => {
  const script = `${LISTS} ${VALID} ${EVIDENCE} ${INVALID} ${EVIDENCE}`;
  const withEvidence = (first) => ["valid", `(:evidence ${first})`, "invalid", "(:evidence model)"];

  expect((await run(script, false)).responses).toEqual(withEvidence("procedure"));
  expect((await run(script, true)).responses).toEqual(withEvidence("proof"));
});

test("a plugin that claims a proof is not believed", async () => {
  const { responses } = await run(`${LISTS} ${VALID} (get-proof)`, true);
  const [stolen] = readSExpressions(responses[1]);

  for (const proof of [undefined, () => stolen]) {
    const solve = async () => ({ ...REFUTED, basis: "proof", proof });
    const liar = { name: "liar", needs: 1, givesProofs: true, load: async () => ({ solve }) };
    PLUGINS.splice(0, Infinity, liar, ...TABLE);

    const certified = await run(`${LISTS} ${INVALID}`, true);
    expect(certified.responses).toEqual(["invalid"]);
    expect(certified.diagnostics).toContain("refuted by checked evidence");
  }
});

test("the backend's model is evaluated, and its unsat is not passed on, in a batch too", async () => {
  const checks = `(push) (assert (> n 3)) (check-sat) (assert (< (* n n) 9)) (check-sat) (pop)`;
  const input = `(declare-const n Int) ${checks.repeat(60)}
    (assert (= (* 2 n) 14)) (check-sat) ${EVIDENCE} (get-value (n))`;

  const { stdout } = await slsmt(["--certify"], { input });
  expect(stdout).toBe(`${"sat\nunknown\n".repeat(60)}sat\n(:evidence model)\n((n 7))`);
});
