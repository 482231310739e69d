import { afterEach, expect, test, vi } from "vitest";
import { FALSE } from "../../src/logic/values.js";
import { DECLINED, REFUTED } from "../../src/logic/verdict.js";
import { charge, workDone } from "../../src/logic/work-clock.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { PLUGINS } from "../../src/session/plugins.js";
import { Session } from "../../src/session/session.js";
import { Claims } from "../../src/session/verifier/certified-results.js";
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
function install(solve, givesProofs = true) {
  const liar = { name: "liar", needs: 1, givesProofs, load: async () => ({ solve }) };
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

  // It keeps quiet when the session asks the provers again.
  const asked = new WeakSet();
  install(async (query) => {
    if (asked.has(query)) return DECLINED;
    asked.add(query);
    return { ...REFUTED, ...LIES[lie](proved, query) };
  });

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

test("a slow answer gets its evidence for a tenth more work, and stands without it", async () => {
  const evidenceAfter = async (milliseconds, verdict = REFUTED, entailment = VALID) => {
    install(async () => (charge(1000 * milliseconds), verdict), false);
    const before = workDone();
    const { responses } = await run(`${LISTS} ${entailment} ${EVIDENCE}`, false);
    expect(workDone() - before).toBeLessThan(1.1 * milliseconds);
    return responses.join(" ");
  };
  const endless = async (budget) => {
    for (;;) budget.check();
  };

  expect(await evidenceAfter(50)).toBe("valid (:evidence procedure)");
  expect(await evidenceAfter(1000)).toBe("valid (:evidence proof)");
  expect(await evidenceAfter(1000, REFUTED, INVALID)).toBe("invalid (:evidence model)");
  expect(await evidenceAfter(1000, { ...REFUTED, certificate: endless })).toMatch(/^valid/);

  const drawn = { ...REFUTED, proof: () => ["homomorphism"] };
  expect(await evidenceAfter(1000, drawn)).toBe("valid (:evidence procedure)");
});

test("a model of the other assertions is no answer", async () => {
  const script = `${LISTS} (push) (assert (misspelt x)) (check-sat) ${INVALID} ${VALID} (pop) (check-sat)`;
  expect((await run(script, true)).responses.slice(1)).toEqual([
    "unknown",
    "unknown",
    "valid",
    "sat",
  ]);
});

test("a core is not shrunk on a plugin's word", async () => {
  install(async () => REFUTED);
  const script = `${LISTS} (assert (! (pto x y) :named cell)) (assert (! (= x sep.nil) :named null))
    (assert (! (= y z) :named spare)) (check-sat) (get-unsat-core)`;

  expect((await run(script, false)).responses[1]).not.toBe("(cell null)");
  expect((await run(script, true)).responses).toEqual(["unsat", "(cell null)"]);
});

const SEARCHES = [
  "(get-frame F (sep (ls x y) (pto y z) (pto z x)) (pto y z))",
  "(get-frame F (sep (pto x y) (pto y z)) (exists ((u Loc)) (sep (pto x u) (borrow (pto u z)))))",
  "(get-biabduct M F (pto x y) (sep (pto x y) (ls y z)))",
  "(get-pure P () (sep (pto x y) (pto y z)))",
  "(get-join J ((x Loc)) (and (= x sep.nil) sep.emp) (pto x sep.nil))",
  "(assert (sep (ls x y) (ls y sep.nil))) (get-interpolant I (ls x sep.nil))",
  "(declare-const n Int) (declare-const m Int) (get-interpolants (< 0 n) (< n m) (< m 0))",
  "(declare-unknown Q ((a Loc)) post) (require-entail (pto x sep.nil) (Q x)) (get-definitions)",
];

test.each(SEARCHES)("%s has its result confirmed", async (command) => {
  const { responses } = await run(`${LISTS} ${command}`, false);
  expect(responses).toEqual([expect.stringMatching(/^\((?!error)/)]);
  expect((await run(`${LISTS} ${command}`, true)).responses).toEqual(responses);

  const { entails } = Claims.prototype;
  const refusing = vi.spyOn(Claims.prototype, "entails").mockImplementation(function (left) {
    return entails.call(this, left, FALSE);
  });
  const doubted = await run(`${LISTS} ${command} (get-info :explanation)`, true);
  refusing.mockRestore();
  expect(doubted.responses).toEqual(["fail", expect.stringContaining("no check has confirmed")]);
});

test("a frame that is left to the unknowns is confirmed with their definitions", async () => {
  const script = `${LISTS} (declare-unknown H ((a Loc)) pre)
    (get-frame F (H x) (exists ((u Loc)) (pto x u))) (get-definitions)`;
  const { responses, diagnostics } = await run(script, true);

  expect(responses).toEqual([expect.stringContaining("rest!"), expect.stringContaining("(pto ")]);
  expect(diagnostics).toBe("");
});

test("a frame that rests on a plugin's word is not printed", async () => {
  install(async () => REFUTED);
  const script = `${LISTS} (get-frame F (and (ls x y) (pto x y)) (pto y x))`;

  expect((await run(script, false)).responses[0]).toContain("define-fun");
  expect((await run(script, true)).responses).toEqual(["fail"]);
});

test("the backend's model is evaluated, and its unsat needs a second opinion, in a batch too", async () => {
  const checks = `(push) (assert (> n 3)) (check-sat) (check-sat-assuming ((< n 2)))
    (assert (< (* n n) 9)) (check-sat) (pop)`;
  const input = `(declare-const n Int) ${checks.repeat(25)}
    (assert (= (* 2 n) 14)) (check-sat) ${EVIDENCE} (get-value (n))`;

  const { stdout } = await slsmt(["--certify"], { input });
  expect(stdout).toBe(`${"sat\nunsat\nunknown\n".repeat(25)}sat\n(:evidence model)\n((n 7))`);
});

test("the last check knows no lemma that is assumed after it, and keeps one that is popped", async () => {
  const join = "(assume-lemma join () (sep (ls x y) (ls y z)) (ls x z))";
  const idle = "(assume-lemma idle () (pto x y) (pto x y))";
  const query = "(assert (sep (ls x y) (ls y z))) (assert (not (ls x z))) (check-sat)";
  const answer = async (script) =>
    (await slsmt(["--sl-comp", "--certify"], { input: `${LISTS} ${script}` })).stdout;

  expect(await answer(`${idle} ${query} ${join}`)).toBe("sat");
  expect(await answer(`(push) ${join} ${query} (pop) ${idle}`)).toBe("unsat");
});

test("a stand-in refuses the flag", async () => {
  const { stdout, stderr } = await slsmt(["--as", "z3", "--certify", "-in"], {
    input: "(check-sat)",
  });
  expect([stdout, stderr]).toEqual(["", expect.stringContaining("relayed unchecked")]);
});

const CELLS = "(declare-heap (Int Int)) (declare-const x Int) (declare-const y Int)";
const SETS = "(declare-const S (Set Int)) (declare-const T (Set Int))";
const LENGTH = "(define-fun-rec up ((n Int)) Int (ite (<= n 0) 0 (+ 1 (up (- n 1)))))";
const SMALLER = "(< (set.card S) (set.card T))";

test.each([
  ["boolean", `${CELLS} (assert (sep (pto x 1) (not sep.emp)))`],
  ["collections", `${SETS} (assert ${SMALLER})`],
  ["collections", `${CELLS} ${SETS} (assert ${SMALLER})`],
  ["collections", `${CELLS} ${SETS} (assert (and (pto x 1) ${SMALLER}))`],
  ["functions", `${SETS} ${LENGTH} (assert (set.member (up 2) S))`],
  ["functions", `${CELLS} ${LENGTH} (assert (pto x (up 2)))`],
])("a lie of the %s plugin is not confirmed: %s", async (name, script) => {
  // It lies about side conditions too, and no prover is there to contradict it.
  const load = async () => ({ solve: async () => REFUTED });
  const liar = { ...TABLE.find((row) => row.name === name), givesProofs: false, load };
  const others = TABLE.filter((row) => ["arithmetic", "pass-through"].includes(row.name));
  PLUGINS.splice(0, Infinity, { ...liar, refuses: 0 }, ...others);

  expect((await run(`${script} (check-sat)`, false)).responses).toEqual(["unsat"]);
  expect((await run(`${script} (check-sat)`, true)).responses).toEqual(["unknown"]);
});

test.each([
  `${CELLS} (assert (sep (pto x 1) (pto y 1))) (assert (= x y))`,
  `${SETS} (assert (set.subset T S)) (assert ${SMALLER})`,
  `${CELLS} ${SETS} (assert (pto (set.card S) 1)) (assert (not (pto (set.card (set.union S S)) 1)))`,
])("a second procedure confirms %s", async (script) => {
  const { responses } = await run(
    `${script} (check-sat) ${EVIDENCE} (get-info :explanation)`,
    true,
  );
  expect(responses).toEqual(["unsat", "(:evidence proof)", expect.stringContaining("independent")]);
});
