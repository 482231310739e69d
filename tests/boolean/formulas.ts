// Random scripts of Boolean separation logic, over several kinds of heap.
import type { Bounds } from "../support/oracle.js";
import type { Random } from "../support/random.js";

export interface Dialect {
  declarations: string;
  locations: string[];
  contents: string[];
  splits: string[];
  /** Sorts to quantify over, each with the term lists that a bound variable joins. */
  binders?: { sort: string; isLocation?: boolean }[];
  bounds: Bounds;
}

const LOCATIONS = "(declare-sort Loc 0) (declare-const x Loc) (declare-const y Loc)";
const COMMON = { locations: ["x", "y", "x", "y", "nil"], splits: ["sep"] };

export const DIALECTS: Record<string, Dialect> = {
  "locations as contents": {
    ...COMMON,
    declarations: `${LOCATIONS} (declare-heap (Loc Loc))`,
    contents: ["x", "y", "nil"],
    bounds: { locations: 4, cells: 2 },
  },
  "a sort of one value": {
    ...COMMON,
    declarations: `${LOCATIONS} (declare-datatype Unit ((unit))) (declare-heap (Loc Unit))`,
    contents: ["unit"],
    bounds: { locations: 6, cells: 4 },
  },
  "Boolean contents": {
    ...COMMON,
    declarations: `${LOCATIONS} (declare-const p Bool) (declare-heap (Loc Bool))`,
    contents: ["true", "false", "p"],
    binders: [{ sort: "Bool" }],
    bounds: { locations: 5, cells: 3 },
  },
  "integer locations": {
    ...COMMON,
    declarations:
      "(declare-const x Int) (declare-datatype Unit ((unit))) (declare-heap (Int Unit))",
    locations: ["x", "0", "1", "nil"],
    contents: ["unit"],
    bounds: { locations: 0, integers: [0, 1, 2, 3, 4], cells: 3 },
  },
  "two layers": {
    declarations: `${LOCATIONS} (declare-datatype A ((a))) (declare-datatype B ((b)))
      (declare-heap (Loc A) (Loc B))`,
    locations: ["x", "y"],
    contents: ["a", "b"],
    splits: ["sep", "wsep", "wsep"],
    bounds: { locations: 4, cells: 3 },
  },
  "quantified contents and locations": {
    ...COMMON,
    declarations: `${LOCATIONS} (declare-heap (Loc Loc))`,
    contents: ["x", "y"],
    binders: [{ sort: "Loc" }, { sort: "Loc" }, { sort: "Loc", isLocation: true }],
    bounds: { locations: 4, cells: 2 },
  },
};

export function randomScript(random: Random, dialect: Dialect) {
  const assertions = random.several(2, 3, () => formula(random, dialect, random.integer(1, 3), 2));
  return `${dialect.declarations}\n${assertions.map((it) => `(assert ${it})`).join("\n")}`;
}

function atom(random: Random, { locations, contents }: Dialect) {
  const cell = () => `(pto ${random.pick(locations)} ${random.pick(contents)})`;
  const equation = () => `(= ${random.pick(locations)} ${random.pick(locations)})`;
  const others = ["sep.emp", "(not sep.emp)", "(not sep.emp)", "true", `(sep ${cell()} true)`];
  return random.pick([cell(), cell(), cell(), equation(), ...others]);
}

function formula(random: Random, dialect: Dialect, depth: number, wands: number) {
  if (depth === 0 || random.chance(0.1)) return atom(random, dialect);
  const part = (left = wands) => formula(random, dialect, depth - 1, left);

  if (dialect.binders && random.chance(0.25)) {
    const { sort, isLocation } = random.pick(dialect.binders);
    const name = `v${depth}`;
    const contents = [...dialect.contents, name, name];
    const locations = isLocation ? [...dialect.locations, name, name] : dialect.locations;
    const body = formula(random, { ...dialect, contents, locations }, depth - 1, wands);
    return `(${random.pick(["exists", "forall"])} ((${name} ${sort})) ${body})`;
  }

  const kind = random.pick([
    "not",
    "not",
    "split",
    "split",
    "split",
    "wand",
    "wand",
    "or",
    "other",
  ]);
  if (kind === "not") return `(not ${formula(random, dialect, depth, wands)})`;
  if (kind === "wand" && wands > 0 && random.chance(0.3)) {
    // A chain of wands is merged where it starts with a cell.
    const cell = `(pto ${random.pick(dialect.locations)} ${random.pick(dialect.contents)})`;
    return `(wand ${cell} (wand ${part(wands - 1)} ${part(wands - 1)}))`;
  }
  if (kind === "wand" && wands > 0) return `(wand ${part(wands - 1)} ${part(wands - 1)})`;
  if (kind === "or") return `(or ${part()} ${part()})`;
  if (kind !== "other") return `(${random.pick(dialect.splits)} ${part()} ${part()})`;

  const operator = random.pick(["and", "and", "and", "=>", "=", "xor", "ite"]);
  return `(${operator} ${part()} ${part()} ${operator === "ite" ? part() : ""})`;
}
