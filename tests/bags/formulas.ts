// Random formulas over bags or sets, as nested arrays, and their meaning by brute force.
import { tuples } from "../support/oracle.js";

export const COLLECTIONS = ["A", "B", "C"];
export const ELEMENTS = ["x", "y"];

/** Elements are 0, 1 and 2, whatever their sort. A collection is the array of their counts. */
const POINTS = [0, 1, 2];

export interface Dialect {
  kind: "bag" | "set";
  sort: string;
  /** How 0, 1 and 2 are written. */
  values: readonly string[];
  preamble?: string;
  /** Order, `bagmin`, `bagmax` and `ExtInt`. */
  hasOrder?: boolean;
}

export function randomFormulas(random, { kind, hasOrder }: Dialect, mayCount = true) {
  const isBag = kind === "bag";
  const operators = isBag
    ? ["union_max", "union_disjoint", "inter_min", "difference_subtract", "difference_remove"]
    : ["union", "inter", "minus"];
  const counts = random.chance(0.7) && mayCount;
  const choose = (...options) => random.pick(options.filter(Boolean))();

  const element = () =>
    random.chance(0.7) ? random.pick(ELEMENTS) : { point: random.pick(POINTS) };
  const single = () => {
    if (!isBag) return ["set.singleton", element()];
    return ["bag", element(), random.chance(0.2) ? number(0) : random.integer(0, 2)];
  };

  function collection(depth) {
    if (depth <= 0 || random.chance(0.3)) {
      if (random.chance(0.8)) return random.pick(COLLECTIONS);
      return random.chance(0.7) ? single() : "empty";
    }
    if (random.chance(0.1)) return ["ite", atom(0), collection(depth - 1), collection(depth - 1)];
    if (isBag && random.chance(0.12)) return ["bag.setof", collection(depth - 1)];
    return [`${kind}.${random.pick(operators)}`, collection(depth - 1), collection(depth - 1)];
  }

  function number(depth) {
    const size = counts && (() => [`${kind}.card`, collection(depth)]);
    return choose(
      () => random.integer(0, 4),
      size,
      size,
      isBag && (() => ["bag.count", element(), collection(depth - 1)]),
      depth > 0 && (() => ["+", number(depth - 1), number(depth - 1)]),
      depth > 0 && (() => ["mod", number(depth - 1), 2]),
    );
  }

  function extended(depth) {
    const extremum = () => [random.pick(["bagmin", "bagmax"]), collection(depth)];
    return choose(extremum, extremum, element, () => random.pick(["ext.top", "ext.bot"]));
  }

  function atom(depth) {
    const between = (names, operand) => () => [random.pick(names), operand(depth), operand(depth)];
    return choose(
      between(["=", isBag ? "bag.subbag" : "set.subset"], collection),
      between(["=", "distinct"], collection),
      between(["=", "<", "<="], number),
      between(["=", "<"], number),
      () =>
        random.chance(0.3)
          ? ["=", "x", element()]
          : [`${kind}.member`, element(), collection(depth)],
      hasOrder && between(["<", "<=", ">", ">="], collection),
      hasOrder && between(["=", "<", "<="], extended),
    );
  }

  function formula(depth) {
    if (depth === 0 || random.chance(0.5)) return random.chance(0.7) ? atom(2) : ["not", atom(2)];
    if (random.chance(0.2)) return ["not", formula(depth - 1)];
    return [random.pick(["and", "or", "=>", "xor", "="]), formula(depth - 1), formula(depth - 1)];
  }

  return random.several(2, 6, () => formula(2));
}

export function scriptOf(formulas, { kind, sort, values, preamble = "" }: Dialect) {
  const collectionSort = `(${kind === "bag" ? "Bag" : "Set"} ${sort})`;
  const print = (node) => {
    if (Array.isArray(node)) return `(${node.map(print).join(" ")})`;
    if (node === "empty") return `(as ${kind}.empty ${collectionSort})`;
    return typeof node === "object" ? values[node.point] : String(node);
  };

  return [
    "(set-logic ALL)",
    preamble,
    ...COLLECTIONS.map((name) => `(declare-const ${name} ${collectionSort})`),
    ...ELEMENTS.map((name) => `(declare-const ${name} ${sort})`),
    ...formulas.map((formula) => `(assert ${print(formula)})`),
  ].join("\n");
}

const pointwise = (combine) => (left, right) => POINTS.map((at) => combine(left[at], right[at]));
const members = (counts) => POINTS.filter((at) => counts[at] > 0);
const same = (left, right) => String(left) === String(right);
const size = (counts) => counts[0] + counts[1] + counts[2];
const included = (left, right) => POINTS.every((at) => left[at] <= right[at]);
const copies = (member, count) => POINTS.map((at) => (at === member ? Math.max(count, 0) : 0));

function order(compare) {
  return (left, right) => {
    if (!Array.isArray(left)) return compare(left, right);
    return members(left).every((low) => members(right).every((high) => compare(low, high)));
  };
}

const MEANINGS = {
  not: (operand) => !operand,
  and: (left, right) => left && right,
  or: (left, right) => left || right,
  xor: (left, right) => left !== right,
  "=>": (left, right) => !left || right,
  ite: (condition, left, right) => (condition ? left : right),
  "=": same,
  distinct: (left, right) => !same(left, right),
  "+": (left, right) => left + right,
  mod: (left, right) => left % right,
  "<": order((left, right) => left < right),
  "<=": order((left, right) => left <= right),
  ">": order((left, right) => left > right),
  ">=": order((left, right) => left >= right),
  bag: copies,
  "bag.union_max": pointwise(Math.max),
  "bag.union_disjoint": pointwise((left, right) => left + right),
  "bag.inter_min": pointwise(Math.min),
  "bag.difference_subtract": pointwise((left, right) => Math.max(left - right, 0)),
  "bag.difference_remove": pointwise((left, right) => (right > 0 ? 0 : left)),
  "bag.setof": (counts) => counts.map(Math.sign),
  "bag.count": (member, counts) => counts[member],
  "bag.member": (member, counts) => counts[member] > 0,
  "bag.subbag": included,
  "bag.card": size,
  bagmin: (counts) => Math.min(...members(counts)),
  bagmax: (counts) => Math.max(...members(counts)),
  "set.singleton": (member) => copies(member, 1),
  "set.union": pointwise((left, right) => left | right),
  "set.inter": pointwise((left, right) => left & right),
  "set.minus": pointwise((left, right) => left & ~right),
  "set.member": (member, counts) => counts[member] > 0,
  "set.subset": included,
  "set.card": size,
};

const CONSTANTS = { empty: [0, 0, 0], "ext.top": Infinity, "ext.bot": -Infinity };

function evaluate(node, values) {
  if (typeof node === "string") return values[node] ?? CONSTANTS[node];
  if (!Array.isArray(node)) return node.point ?? node;
  return MEANINGS[node[0]](...node.slice(1).map((operand) => evaluate(operand, values)));
}

/** Is there a model over three elements, in which no bag variable has more than two members? */
export function hasSmallModel(formulas, { kind }: Dialect) {
  const counts = kind === "bag" ? [0, 1, 2] : [0, 1];
  const all = [...tuples(POINTS.map(() => counts))];
  const collections = kind === "bag" ? all.filter((bag) => size(bag) <= 2) : all;

  for (const [A, B, C, x, y] of tuples([collections, collections, collections, POINTS, POINTS])) {
    if (formulas.every((formula) => evaluate(formula, { A, B, C, x, y }))) return true;
  }
  return false;
}
