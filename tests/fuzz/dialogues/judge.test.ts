// The judge finds each kind of false response that is planted in a session.
import { afterEach, expect, test, vi } from "vitest";
import { Session } from "../../../src/session/session.js";
import { LISTS } from "../../queries/vocabulary.js";
import { Random } from "../../support/random.js";
import { DIALOGUES } from "../families.js";
import { DialogueJudge } from "./judge.js";

vi.setConfig({ testTimeout: 60_000 });
afterEach(() => void vi.restoreAllMocks());

const { execute } = Session.prototype;
const FAMILY = { options: { timeout: 20_000 }, bounds: { locations: 3, cells: 2 } };

/** Changes the responses to the commands that start in this way. */
function plant(start: string, change: (response: string) => string) {
  vi.spyOn(Session.prototype, "execute").mockImplementation(async function (source) {
    const response = await execute.call(this, source);
    return source.text.startsWith(start) ? change(response) : response;
  });
}

const [X, Y] = ["(pto x (node y))", "(pto y (node nil))"];
const BOTH = `(sep ${X} ${Y})`;
const ORDER = "(assert (! (< 3 n) :named a)) (assert (! (< n 2) :named b))";
const UNKNOWN = "(declare-unknown H ((a Loc)) pre) (require-entail (H x) (ls x nil))";
const defining = (name, body, parameters = "") =>
  `(define-fun ${name} (${parameters}) Bool ${body})`;
const inferring = (body) => `(define-funs-rec ((H ((a Loc)) Bool)) (${body}))`;

// The commands, the one whose response is replaced, the false response, and what the judge says.
// prettier-ignore
test.each([
  [`(check-entail ${BOTH} ${X})`, "check-entail", "valid", "the answer is valid"],
  [`(check-entail ${X} ${X})`, "check-entail", "invalid", "the answer is invalid"],
  [`(prove-lemma one ((y Loc)) ${X} (ls x y))`, "prove-lemma", "valid", "the answer is valid"],
  [`(get-frame F ${BOTH} ${X})`, "get-frame", defining("F", "emp"), "does not complete"],
  [`(get-frame F ${BOTH} ${X}) (get-frame-next)`, "get-frame-next", defining("F", X), "does not complete"],
  [`(get-frame F ${BOTH} (borrow ${X}))`, "get-frame", defining("F", "true"), "lacks a borrow"],
  [`(get-frame F ${BOTH} ${X})`, "get-frame", defining("F", "(cell y)"), "does not read back"],
  [`(get-biabduct M F ${X} ${BOTH})`, "get-biabduct", `(${defining("M", "emp")} ${defining("F", "emp")})`, "does not suffice"],
  [`(get-biabduct M F ${X} ${BOTH})`, "get-biabduct", `(${defining("M", X)} ${defining("F", "emp")})`, "contradictory"],
  [`(get-pure I () ${X})`, "get-pure", defining("I", "(distinct x y)"), "does not follow"],
  [`(get-pure I () ${X})`, "get-pure", defining("I", X), "is spatial"],
  [`(get-join J ((x Loc)) ${X} ${BOTH})`, "get-join", defining("J", "emp", "(x Loc)"), "not in the join"],
  [`(get-join J ((x Loc)) ${X} ${X})`, "get-join", defining("J", X, "(x Loc)"), "mentions a constant"],
  ["(assert (< 3 n)) (get-interpolant I (< 1 n))", "get-interpolant", defining("I", "(< 0 n)"), "not entail the goal"],
  ["(assert (= x y z)) (get-interpolant I (= x z))", "get-interpolant", defining("I", "(= x y z)"), "local constant"],
  [`${ORDER} (get-interpolants a b)`, "get-interpolants", "((< 4 n))", "does not follow"],
  [`${UNKNOWN} (get-definitions)`, "get-definitions", inferring("emp"), "does not entail"],
  [`${UNKNOWN} (get-definitions)`, "get-definitions", inferring("false"), "contradictory"],
  [`(assert ${X}) (check-sat)`, "get-model", "() (heap sep.emp)", "printed model fails"],
  [`(assert ${X}) (check-sat)`, "get-model", '(error "internal fault")', "internal fault"],
  [`(assume-lemma all () ${X} emp) (check-entail ${X} emp)`, "get-info :assumptions", "(:assumptions ())", "the answer is valid"],
])("%s with a false %s", async (commands, culprit, response, finding) => {
  const judge = () => new DialogueJudge(FAMILY, 1).judge({ script: LISTS + commands });
  expect((await judge()).failure).toBeUndefined();

  plant(`(${culprit}`, () => response);
  expect((await judge()).failure?.detail).toContain(finding);
});

test("a saved proof is replayed, and an answer under --certify has checked evidence", async () => {
  const family = { options: { ...FAMILY.options, certify: true } };
  const script = `${LISTS} (assert (sep ${X} (seg y nil n))) (assert (not (seg x nil (+ n 1)))) (check-sat)`;
  const judge = () => new DialogueJudge(family, 1).judge({ script });
  expect(await judge()).toEqual(expect.objectContaining({ hasReplayed: true, hasMetOracle: true }));

  plant("(get-proof", (proof) => proof.replaceAll("nil", "sep.emp"));
  expect((await judge()).failure.detail).toContain("its proof is refused");

  plant("(get-info :evidence", () => "(:evidence procedure)");
  expect((await judge()).failure.detail).toContain("not certified");
});

test.each([
  ["get-word", "(((x 0)))", "the word is rejected"],
  ["check-empty", "empty", "there is a word"],
])("the automata's own oracle finds a false %s", async (culprit, response, finding) => {
  const family = { ...DIALOGUES["commands/automata"], options: FAMILY.options };
  plant(`(${culprit}`, (truth) => (truth.startsWith("(error") ? truth : response));

  const findings = [];
  for (const seed of [1, 2, 3, 4]) {
    const dialogue = await family.drawDialogue(new Random(seed));
    findings.push((await new DialogueJudge(family, seed).judge(dialogue)).failure?.detail);
  }
  expect(findings.join()).toContain(finding);
});
