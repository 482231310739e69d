// The sorts of sets to draw formulas over, and assertions that leave only small models.
import type { Dialect } from "../bags/formulas.js";

export const INTEGERS: Dialect = { kind: "set", sort: "Int", values: ["0", "1", "2"] };
export const OPTIONS: Dialect = {
  kind: "set",
  sort: "Option",
  values: ["none", "(some false)", "(some true)"],
  preamble: "(declare-datatype Option ((none) (some (flag Bool))))",
};

/** The three elements are sets themselves, in a datatype. */
export const NESTED: Dialect = {
  kind: "set",
  sort: "Box",
  values: ["none", "(box (as set.empty (Set One)))", "(box (set.singleton one))"],
  preamble:
    "(declare-datatype One ((one))) (declare-datatype Box ((none) (box (inside (Set One)))))",
};

export const FUNCTIONS: Dialect = {
  ...OPTIONS,
  preamble: `${OPTIONS.preamble}
    (declare-fun f (Option) (Set Option)) (declare-fun g ((Set Option)) Int)`,
};
export const CALLS = ["(= B (f x))", "(= C (f y))", "(distinct (g A) (g (f x)))"];
export const MEANING_OF_CALLS = [
  ["=>", ["=", "x", "y"], ["=", "B", "C"]],
  ["distinct", "A", "B"],
];

/** Too many values to name them all. The members are confined by a set that is not written out. */
export const BYTES: Dialect = {
  kind: "set",
  sort: "(_ BitVec 8)",
  values: ["#x00", "#x01", "#x02"],
  preamble: "(declare-const U (Set (_ BitVec 8)))",
};
export const CONFINED = [
  "(= (set.card U) 3)",
  "(set.subset (set.insert x y #x00 #x01 #x02 (set.union A B C)) U)",
];
