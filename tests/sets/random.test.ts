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

agreesWithBruteForce("sets over a finite sort", OPTIONS, [], 60);
agreesWithBruteForce("sets of sets", NESTED, [], 20);
decidesUnbounded("sets", INTEGERS, 60);
agreesWithCvc5("sets", INTEGERS, 20);
rewritesFaithfully("sets", INTEGERS, 12);
