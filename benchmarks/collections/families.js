// Generated queries over bags and sets, in operators that cvc5 has too. Each family takes a size and
// a slack: with slack 0 the query is unsatisfiable, and with slack 1 it is satisfiable.

const range = (count) => Array.from({ length: count }, (_, index) => index);
const declare = (prefix, count, sort) =>
  range(count).map((i) => `(declare-const ${prefix}${i} ${sort})`);
const assert = (formula) => `(assert ${formula})`;
const nest = (operator, parts) => parts.reduce((all, part) => `(${operator} ${all} ${part})`);
const total = (parts) => `(+ 0 ${parts.join(" ")})`;
const pairs = (count) => range(count).flatMap((j) => range(j).map((i) => [i, j]));

const SET = "(Set Int)";
const BAG = "(Bag Int)";
const disjoint = (left, right) => `(= (set.inter ${left} ${right}) (as set.empty ${SET}))`;

export const FAMILIES = {
  "set-strict-chain": (size, slack) => [
    ...declare("S", size, SET),
    ...range(size - 1).map((i) => assert(`(set.subset S${i} S${i + 1})`)),
    ...range(size - 1).map((i) => assert(`(< (set.card S${i}) (set.card S${i + 1}))`)),
    assert(`(< (set.card (set.minus S${size - 1} S0)) ${size - 1 + slack})`),
  ],

  "set-disjoint-unions": (size, slack) => [
    ...declare("S", size + 1, SET),
    ...declare("T", size, SET),
    ...range(size).flatMap((i) => [
      assert(`(= S${i + 1} (set.union S${i} T${i}))`),
      assert(disjoint(`S${i}`, `T${i}`)),
      assert(`(>= (set.card T${i}) 2)`),
    ]),
    assert(`(< (set.card S${size}) ${2 * size + slack})`),
  ],

  "set-partition": (size, slack) => [
    ...declare("S", size, SET),
    `(declare-const U ${SET})`,
    ...pairs(size).map(([i, j]) => assert(disjoint(`S${i}`, `S${j}`))),
    ...range(size).map((i) => assert(`(and (set.subset S${i} U) (> (set.card S${i}) 0))`)),
    assert(`(< (set.card U) ${size + slack})`),
  ],

  "set-insertions": (size, slack) => [
    ...declare("S", size + 1, SET),
    ...declare("x", size, "Int"),
    ...range(size).map((i) => assert(`(= S${i + 1} (set.union S${i} (set.singleton x${i})))`)),
    assert(`(> (+ (set.card S${size}) ${slack}) (+ (set.card S0) ${size}))`),
  ],

  "set-inclusions": (size, slack) => [
    ...declare("S", size, SET),
    ...declare("x", size, "Int"),
    ...range(size).map((i) => assert(`(set.member x${i} S${i})`)),
    ...range(size - 1 - slack).map((i) => assert(`(set.subset S${i} S${i + 1})`)),
    assert(`(not (set.subset S0 S${size - 1}))`),
  ],

  "bag-permutation": (size, slack) => {
    const parts = range(size).flatMap((i) => [`B${i}`, `(bag x${i} 1)`]);
    const sum = (summands) => nest("bag.union_disjoint", summands);
    return [
      ...declare("B", size, BAG),
      ...declare("x", size, "Int"),
      assert(`(distinct ${sum(parts)} ${sum(parts.toReversed().slice(slack))})`),
    ];
  },

  "bag-inclusions": (size, slack) => [
    ...declare("B", size, BAG),
    ...declare("x", size, "Int"),
    ...range(size - 1).map((i) => {
      return assert(`(bag.subbag (bag.union_disjoint B${i} (bag x${i} 1)) B${i + 1})`);
    }),
    assert(`(< (bag.count x0 B${size - 1}) (+ (bag.count x0 B0) ${1 + slack}))`),
  ],

  "bag-sizes": (size, slack) => {
    const bags = range(size).map((i) => `B${i}`);
    const sizes = total(bags.map((bag) => `(bag.card ${bag})`));
    return [
      ...declare("B", size, BAG),
      ...bags.map((bag) => assert(`(> (bag.card ${bag}) 0)`)),
      assert(`(> (+ (bag.card ${nest("bag.union_max", bags)}) ${slack}) ${sizes})`),
    ];
  },
};

/** Sorted runs with a key between neighbours. cvc5 has no order on bags. */
export function sortedRuns(size, slack) {
  const earlier = range(size - 1 + slack).map((i) => `B${i}`);
  return [
    ...declare("B", size, BAG),
    ...declare("x", size, "Int"),
    ...range(size).map((i) => assert(`(<= B${i} (bag x${i} 1))`)),
    ...range(size - 1).map((i) => assert(`(and (< (bag x${i} 1) B${i + 1}) (< x${i} x${i + 1}))`)),
    assert(`(not (< ${nest("bag.union_disjoint", earlier)} B${size - 1}))`),
  ];
}

export function expectedAnswer(slack) {
  return slack === 0 ? "unsat" : "sat";
}
