import { afterEach, expect, test, vi } from "vitest";
import { DECLINED, REFUTED } from "../../src/logic/verdict.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { PLUGINS } from "../../src/session/plugins.js";
import { Session } from "../../src/session/session.js";
import { CommandReader } from "../../src/syntax/command-reader.js";
import { proofsAlone } from "../../src/theories/induction/plugin.js";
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

/** Puts a plugin ahead of the others. */
function install(solve) {
  const liar = { name: "liar", needs: 1, givesProofs: true, load: async () => ({ solve }) };
  PLUGINS.splice(0, Infinity, { ...liar, isForUsersQuery: true }, ...TABLE);
}

/** The prover's verdict on the last entailment of a script. */
async function provedVerdict(script) {
  let verdict;
  install(async (query, context) => (verdict = await proofsAlone.solve(query, context)));
  await run(script, false);
  return verdict;
}

const LIES = {
  "a word": () => ({ basis: "proof", evidence: "proof", proof: () => ["proof"] }),
  "the receipt of another query": ({ receipt }) => ({ receipt }),
  "a receipt of its own making": ({ receipt }, query) => ({ receipt: { ...receipt, query } }),
  "the certificate of another query": ({ receipt }) => ({
    certificate: async () => receipt.certificate,
  }),
  "a certificate that checks itself": () => ({
    certificate: async () => ({ kind: "mine", isAccepted: true, answer: "unsat" }),
  }),
  "an offer that throws": () => ({ certificate: () => Promise.reject(new Error("no")) }),
};

test.each(Object.keys(LIES))("a plugin is not believed on %s", async (lie) => {
  const proved = await provedVerdict(`${LISTS} ${VALID}`);
  expect(proved.receipt.isAccepted).toBe(true);
  install(async (query) => ({ ...REFUTED, ...LIES[lie](proved, query) }));

  const script = `${LISTS} ${INVALID} ${EVIDENCE}`;
  expect((await run(script, false)).responses).toEqual(["valid", "(:evidence procedure)"]);

  const certified = await run(script, true);
  expect(certified.responses).toEqual(["invalid", "(:evidence model)"]);
  expect(certified.diagnostics).toContain("refuted by checked evidence");
});

test("a proof may not assume what the script has popped", async () => {
  const sides = "(sep (ls x y) (ls y z)) (ls x z)";
  const script = `${LISTS} (push) (assume-lemma join () ${sides}) ${INVALID} ${EVIDENCE} (pop)`;
  let stale;
  const remember = (context) => (certificate, budget) =>
    context.examine((stale = certificate), budget);

  const prove = proofsAlone.solve;
  const spy = vi.spyOn(proofsAlone, "solve");
  spy.mockImplementation((query, context) =>
    prove(query, { ...context, examine: remember(context) }),
  );
  install(async (_, { examine, budget }) => {
    if (stale === undefined) return DECLINED;
    return { ...REFUTED, receipt: await examine(stale, budget) };
  });

  const { responses } = await run(`${script} ${INVALID} ${EVIDENCE}`, false);
  spy.mockRestore();
  expect(responses).toEqual(["valid", "(:evidence proof)", "valid", "(:evidence procedure)"]);
});

test("an offer is built only when the session wants it, and then once", async () => {
  let built = 0;
  install(async (query, context) => {
    const { receipt } = await proofsAlone.solve(query, context);
    return { ...REFUTED, certificate: async () => (built++, receipt.certificate) };
  });

  const script = `${LISTS} ${VALID} ${EVIDENCE}`;
  expect([(await run(script, false)).responses[1], built]).toEqual(["(:evidence procedure)", 0]);
  expect([(await run(script, true)).responses[1], built]).toEqual(["(:evidence proof)", 1]);
});

test("the backend's model is evaluated, and its unsat is not passed on, in a batch too", async () => {
  const checks = `(push) (assert (> n 3)) (check-sat) (assert (< (* n n) 9)) (check-sat) (pop)`;
  const input = `(declare-const n Int) ${checks.repeat(60)}
    (assert (= (* 2 n) 14)) (check-sat) ${EVIDENCE} (get-value (n))`;

  const { stdout } = await slsmt(["--certify"], { input });
  expect(stdout).toBe(`${"sat\nunknown\n".repeat(60)}sat\n(:evidence model)\n((n 7))`);
});
