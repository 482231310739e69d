import {
  agreesWithBruteForce,
  agreesWithCvc5,
  decidesUnbounded,
  rewritesFaithfully,
} from "../bags/agreement.js";
import {
  BYTES,
  CALLS,
  CONFINED,
  FUNCTIONS,
  INTEGERS,
  MEANING_OF_CALLS,
  NESTED,
  OPTIONS,
} from "./dialects.js";

agreesWithBruteForce("sets under functions", FUNCTIONS, CALLS, 20, MEANING_OF_CALLS);
agreesWithBruteForce("sets of bytes", BYTES, CONFINED, 20);
agreesWithBruteForce("sets over a finite sort", OPTIONS, [], 60);
agreesWithBruteForce("sets of sets", NESTED, [], 20);
decidesUnbounded("sets", INTEGERS, 60);
agreesWithCvc5("sets", INTEGERS, 20);
rewritesFaithfully("sets", INTEGERS, 12);
