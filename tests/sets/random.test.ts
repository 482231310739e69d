import {
  agreesWithBruteForce,
  agreesWithCvc5,
  decidesUnbounded,
  rewritesFaithfully,
} from "../bags/agreement.js";
import type { Dialect } from "../bags/formulas.js";

const INTEGERS: Dialect = { kind: "set", sort: "Int", values: ["0", "1", "2"] };
const OPTIONS: Dialect = {
  kind: "set",
  sort: "Option",
  values: ["none", "(some false)", "(some true)"],
  preamble: "(declare-datatype Option ((none) (some (flag Bool))))",
};

/** The three elements are sets themselves, in a datatype. */
const NESTED: Dialect = {
  kind: "set",
  sort: "Box",
  values: ["none", "(box (as set.empty (Set One)))", "(box (set.singleton one))"],
  preamble:
    "(declare-datatype One ((one))) (declare-datatype Box ((none) (box (inside (Set One)))))",
};

const FUNCTIONS: Dialect = {
  ...OPTIONS,
  preamble: `${OPTIONS.preamble}
    (declare-fun f (Option) (Set Option)) (declare-fun g ((Set Option)) Int)`,
};
const CALLS = ["(= B (f x))", "(= C (f y))", "(distinct (g A) (g (f x)))"];
const MEANING_OF_CALLS = [
  ["=>", ["=", "x", "y"], ["=", "B", "C"]],
  ["distinct", "A", "B"],
];

/** Too many values to name them all. The members are confined by a set that is not written out. */
const BYTES: Dialect = {
  kind: "set",
  sort: "(_ BitVec 8)",
  values: ["#x00", "#x01", "#x02"],
  preamble: "(declare-const U (Set (_ BitVec 8)))",
};
const CONFINED = [
  "(= (set.card U) 3)",
  "(set.subset (set.insert x y #x00 #x01 #x02 (set.union A B C)) U)",
];

agreesWithBruteForce("sets under functions", FUNCTIONS, CALLS, 20, MEANING_OF_CALLS);
agreesWithBruteForce("sets of bytes", BYTES, CONFINED, 20);
agreesWithBruteForce("sets over a finite sort", OPTIONS, [], 60);
agreesWithBruteForce("sets of sets", NESTED, [], 20);
decidesUnbounded("sets", INTEGERS, 60);
agreesWithCvc5("sets", INTEGERS, 20);
rewritesFaithfully("sets", INTEGERS, 12);
