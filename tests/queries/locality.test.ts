// Frames that exist are found, however they are hidden, and what is not touched is carried as it was.
import { expect, test, vi } from "vitest";
import { Random, seeds } from "../support/random.js";
import { responses } from "../support/scripts.js";
import { LISTS } from "./vocabulary.js";

vi.setConfig({ testTimeout: 120_000 });

const NAMES = `(declare-const w Loc) (declare-const c Bool) (declare-const i Int) (declare-const j Int)
  (declare-fun f (Int) Loc) (declare-fun g (Int) Int) (declare-const r Cell)`;
const AXIOM = "(assert (forall ((k Int)) (< k (g k))))";
const READ = (address) => `(exists ((u Loc)) (pto ${address} (node u)))`;

const over = (sort) => LISTS.replace("(declare-sort Loc 0)", `(define-sort Loc () ${sort})`);
const many = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join(" ");
const constants = (count) => many(count, (at) => `(declare-const a${at} Loc)`);

async function ask(script) {
  const printed = await responses(script);
  return printed.map((line) => line.replaceAll("(as nil Loc)", "nil").replace(/\s+/g, " "));
}

const ALIASES = [
  (name, root) => `(= ${name} ${root})`,
  (name, root) => `(= ${name} (ite c ${root} ${root}))`,
  (name, root, at) => `(and (= ${name} (f (+ i ${at}))) (<= i j i) (= (f (+ j ${at})) ${root}))`,
];

/** What A has from `a` on, and what B asks for under the alias `b` and the bound name `u`. */
const TAKEN = [
  (a, m) => [`(pto ${a} (node ${m}))`, (b) => `(pto ${b} (node ${m}))`],
  (a, m) => [`(pto ${a} (node ${m}))`, (b, u) => `(exists ((${u} Loc)) (pto ${b} (node ${u})))`],
  (a, m) => [`(sep (pto ${a} (node ${m})) (ls ${m} nil))`, (b) => `(ls ${b} nil)`],
  (a, m) => [`(sep (seg ${a} ${m} 2) (seg ${m} nil 1))`, (b) => `(seg ${b} nil 3)`],
];

function shuffled(items, random) {
  const rest = [...items];
  return items.map(() => rest.splice(random.pick([...rest.keys()]), 1)[0]);
}

test.each(seeds(9))(
  "B ∗ F under renaming, aliases and noise has a frame that entails F, seed %i",
  async (seed) => {
    const random = new Random(seed);
    const names = shuffled(many(20, (at) => `a${at}`).split(" "), random);
    const parts = Array.from({ length: random.pick([1, 2]) }, (_, at) => {
      const [root, middle, alias] = names.splice(0, 3);
      const [given, wanted] = random.pick(TAKEN)(root, middle);
      const fact = random.pick(ALIASES)(alias, root, at);
      return { given, wanted: wanted(alias, `u${at}`), fact };
    });
    const others = names.slice(0, random.pick([2, 6, 9])).map((root, at) => {
      const next = random.pick([names[at + 1], "nil"]);
      return random.pick([`(pto ${root} (node ${next}))`, `(seg ${root} ${next} 2)`]);
    });

    const noise = ["(< n (g n))", `(distinct ${names.at(-1)} ${names.at(-2)})`];
    const facts = shuffled([...noise, ...parts.map(({ fact }) => fact)], random).join(" ");
    const atoms = shuffled([...others, ...parts.map(({ given }) => given)], random).join(" ");
    const right = `(sep ${parts.map(({ wanted }) => wanted).join(" ")} emp)`;
    const prelude = LISTS + NAMES + constants(20);

    const [frame] = await ask(
      `${prelude} ${AXIOM} (get-frame F (and ${facts} (sep ${atoms})) ${right})`,
    );
    for (const atom of others) expect(frame).toContain(atom);
    expect(await ask(`${prelude} ${frame} (check-entail F (sep ${others.join(" ")}))`)).toEqual([
      "valid",
    ]);
  },
);

test.each([LISTS, over("Int"), over("(_ BitVec 64)")])(
  "an address that is one of two has a case for each, and none for a bystander (%#)",
  async (vocabulary) => {
    const left = `(and (= z (ite c x y)) (distinct x nil) (distinct y nil) (sep (ls w nil) (ls x nil) (ls y nil)))`;
    const [frame] = await ask(`${vocabulary} ${NAMES} (get-frame F ${left} ${READ("z")})`);
    const roots = [...frame.matchAll(/\(ls (\w)/g)].map(([, root]) => root);
    expect(roots.join("")).toBe("wuywxu");
  },
);

test.each([
  ["a selector", "(and (= r (node y)) (sep (pto x r) (pto y (node z))))", "(next r)", "(pto x r)"],
  [
    "a function",
    "(and (<= i j i) (sep (ls w nil) (seg (f i) y 2)))",
    "(f j)",
    "(sep (ls w nil) (seg u y 1))",
  ],
])("an address is matched through %s", async (_, left, address, rest) => {
  expect(await ask(`${LISTS} ${NAMES} (get-frame F ${left} ${READ(address)})`)).toEqual([
    expect.stringContaining(rest),
  ]);
});

test("an address that may be none of the cells has no frame", async () => {
  const left = "(and (or (= z x) (= z w)) (sep (pto x (node y)) (pto y (node y))))";
  expect(await ask(`${LISTS} ${NAMES} (get-frame F ${left} ${READ("z")})`)).toEqual(["fail"]);
});

const CHUNKS = many(14, (at) => `(ite (< i ${at}) (pto a${at} (node x)) emp)`);

test("conditional chunks and wands are carried as they were", async () => {
  const rest = `${CHUNKS} (wand (pto x (node y)) (ls x nil))`;
  const command = `(get-frame F (sep (pto x (node y)) ${rest}) ${READ("x")})`;
  expect(await ask(LISTS + NAMES + constants(14) + command)).toEqual([
    `(define-fun F ((u Loc)) Bool (and (= u y) (sep ${rest})))`,
  ]);
});

test("an entailment beside conditional chunks has a checked proof", async () => {
  const command = `(check-entail (sep (ls x y) ${CHUNKS} (ls y nil)) (sep ${CHUNKS} (ls x nil)))`;
  expect(await ask(`${LISTS} ${NAMES} ${constants(14)} ${command} (get-info :evidence)`)).toEqual([
    "valid",
    "(:evidence proof)",
  ]);
});

test.each([
  ["widened to a cell that both sides have", "(pto z (node z))", "valid"],
  ["not taken for the whole", "", "invalid"],
])("a slice of an entailment is %s", async (_, witness, answer) => {
  const rest = `${witness} ${many(45, (at) => `(pto a${at} (node nil))`)}`;
  const command = `(check-entail (sep (ls x y) (ls y z) ${rest}) (sep ${rest} (ls x z)))`;
  expect(await ask(LISTS + constants(45) + command)).toEqual([answer]);
});

test("a long chain of aliases is followed", async () => {
  const chain = many(30, (at) => `(assert (= a${at} a${at + 1}))`);
  const command = `(get-frame F (pto a30 (node y)) ${READ("a0")})`;
  expect(await ask(LISTS + constants(31) + chain + command)).toEqual([
    "(define-fun F ((u Loc)) Bool (and (= u y) emp))",
  ]);
});

test("the next frame may come from the other end of a segment", async () => {
  const command =
    "(get-frame F (sep (pto x (node z)) (seg y z 3)) (exists ((u Loc)) (pto u (node z))))";
  expect(await ask(`${LISTS} ${command} (get-frame-next) (get-frame-next)`)).toEqual([
    expect.stringContaining("(and (= u x) (seg y z 3))"),
    expect.stringContaining("(sep (pto x (node z)) (seg y u 2))"),
    "fail",
  ]);
});

test("a claim about a predicate of many layers is proved layer by layer", async () => {
  const layer = (at) => `(define-fun-rec p${at + 1} ((a Loc)) Bool
    (exists ((b Loc)) (sep (pto a (node b)) (or (p${at} b) (p${at + 1} b)))))`;
  const layers = `(define-fun-rec p0 ((a Loc)) Bool (and (= a nil) emp)) ${many(16, layer)}`;
  expect(await ask(`${LISTS} ${layers} (check-entail (p16 x) (ls x nil))`)).toEqual(["valid"]);
});

test.each([
  ["an abstract predicate with no address", "", "(token 1)", "(token 1)"],
  ["an unknown address", "", "(owns x)", "(exists ((u Loc)) (owns u))"],
  ["what a lemma needs", "(assume-lemma buy () (token 1) (owns x))", "(token 1)", "(owns x)"],
])("a chunk is not split to find %s", async (_, lemma, given, wanted) => {
  const cells = many(7, (at) => `(pto a${at} (node nil))`);
  const rest = `${cells} (ite c (pto w (node w)) emp)`;
  const [frame] = await ask(`${LISTS} ${NAMES} ${constants(7)}
    (declare-pred token (Int)) (declare-pred owns (Loc)) ${lemma}
    (get-frame F (sep ${rest} ${given}) ${wanted})`);
  expect(frame).toContain(`(sep ${rest})`);
});
