// Lists on one set of nodes, each of which holds half of a node's key.
import { expect, test, vi } from "vitest";
import { constructorsOf } from "../../src/logic/symbols.js";
import { call, element, nil } from "../../src/logic/terms.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { TRUE } from "../../src/logic/values.js";
import { counterModelsAlone, proofsAlone } from "../../src/theories/induction/plugin.js";
import { entailment } from "../induction/overlaid-entailments.js";
import { tuples, universe } from "../support/oracle.js";
import { answerOf } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";
import { holdsWithShares } from "../support/share-oracle.js";

vi.setConfig({ testTimeout: 300_000 });

const view = (name, link) => `
(define-fun-rec ${name} ((a Loc)) Bool
  (or (and (= a (as nil Loc)) sep.emp)
      (exists ((k Bool) (b Loc))
        (sep (wsep (share 0.5 (pto a k)) (pto a (${link} b))) (${name} b)))))`;

const VIEWS = `(set-option :heap-shares true) (declare-sort Loc 0)
(declare-datatypes ((Up 0) (Down 0)) (((up (above Loc))) ((down (below Loc)))))
(declare-heap (Loc Bool) (Loc Up) (Loc Down))
${view("ups", "up")} ${view("downs", "down")}
(declare-const x Loc) (declare-const y Loc) (declare-const z Loc) (declare-const S (Set Loc))`;

const on = (set, first, second) =>
  `(wsep (index ${set} (ups ${first})) (index ${set} (downs ${second})))`;
const someSet = (first, second) => `(exists ((T (Set Loc))) ${on("T", first, second)})`;
const wholeKey = (at) => `(exists ((k Bool)) (wsep (pto ${at} k) true))`;

const BOTH = on("S", "x", "y");
const NEW = `(sep (wsep (pto z true) (pto z (up x)) (pto z (down y))) ${BOTH})`;
const NONEMPTY = "(distinct x (as nil Loc))";
const THIRD = "(share 0.5 (pto x true))";

function answerTo(plugin, left, right, milliseconds = 20_000) {
  const script = VIEWS + entailment(left, right);
  return answerOf(plugin, queryOf(script), script, milliseconds);
}

test.each([
  [
    "a new node gives half of its key to each list",
    [NEW, someSet("z", "z")],
    [NEW, someSet("z", "y")],
  ],
  [
    "the halves of a key rejoin, wherever the other list has the node",
    [`(and ${NONEMPTY} ${BOTH})`, wholeKey("x")],
    [`(and ${NONEMPTY} (wsep (ups x) (downs y)))`, wholeKey("x")],
  ],
  [
    "there is no third half",
    [`(wsep (ups x) (downs x) ${THIRD})`, "false"],
    [`(wsep (ups x) (downs y) ${THIRD})`, "false"],
  ],
])("%s", async (_, valid, invalid) => {
  expect(await answerTo(proofsAlone, ...valid)).toBe("unsat");
  expect(await answerTo(counterModelsAlone, ...invalid)).toBe("sat");
});

test("a frame under wsep stays apart from the view that was taken", async () => {
  const left = "(index S (sep (ups x) (downs y)))";
  const [frame] = await responses(
    `${VIEWS} (get-frame F ${left} (exists ((U (Set Loc))) (index U (ups x))) :join wsep)`,
  );
  const relinked = "(wsep (F U) (index U (ups z)))";

  expect(
    await responses(`${VIEWS} ${frame} (declare-const U (Set Loc))
      (check-entail ${relinked} (index S (sep (ups z) (downs y))))`),
  ).toEqual(["valid"]);
});

function randomEntailment(random) {
  const root = () => random.pick(["x", "x", "y"]);
  const indexed = (formula) => (random.chance(0.6) ? `(index S ${formula})` : formula);
  const views = (join, more = "") =>
    `(${join} ${indexed("(ups x)")} ${indexed(`(downs ${root()})`)} ${more})`;

  const left = views(random.pick(["wsep", "wsep", "sep"]), random.chance(0.3) ? THIRD : "");
  const right = random.pick([wholeKey(root()), views("wsep"), views("sep"), "false"]);
  return [`(and ${NONEMPTY} ${left})`, right];
}

/** Each left side has x, whole links that end in nil, and keys in halves. So these are its heaps at x. */
function hasModelOfOneNode({ assertions, layers }) {
  const bounds = { locations: 2 };
  const [none, location] = [0, 1].map((index) => element(layers[0].location, index));
  const keys = [[], ...[0.5, 1].map((share) => [{ location, content: TRUE, share }])];
  const links = layers.slice(1).map(({ cell }) => {
    return [[], [{ location, content: call(constructorsOf(cell)[0], [none]), share: 1 }]];
  });

  const names = [...freeVariables(assertions)].filter((name) => name !== nil(none.sort));
  const values = names.map(({ name, sort }) =>
    name === "x" ? [location] : universe(sort, bounds),
  );

  return [...tuples(values)].some((chosen) => {
    const constants = new Map(names.map((name, at) => [name, chosen[at]]));
    constants.set(nil(none.sort), none);
    return [...tuples([keys, ...links])].some((cells) => {
      return holdsWithShares(assertions, { constants, heap: cells.flat() }, layers, bounds);
    });
  });
}

test("what has a small counter-model is refuted, and nothing that is proved has one", async () => {
  const answers = new Set();

  for (const seed of seeds(8)) {
    const [left, right] = randomEntailment(new Random(seed));
    const query = queryOf(VIEWS + entailment(left, right));
    const isInvalid = hasModelOfOneNode(query);

    const proved = await answerTo(proofsAlone, left, right, isInvalid ? 100 : 300);
    answers.add(isInvalid ? "sat" : proved);
    if (!isInvalid) continue;

    expect(proved, left + right).not.toBe("unsat");
    expect(await answerTo(counterModelsAlone, left, right), left + right).toBe("sat");
  }
  expect([...answers]).toEqual(expect.arrayContaining(["sat", "unsat"]));
});
