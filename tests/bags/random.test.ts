import {
  agreesWithBruteForce,
  agreesWithCvc5,
  decidesUnbounded,
  rewritesFaithfully,
} from "./agreement.js";
import { COLOURS, IN_RANGE, INTEGERS, ORDERED, SMALL } from "./dialects.js";

agreesWithBruteForce("ordered bags", ORDERED, [...SMALL, ...IN_RANGE], 20);
agreesWithBruteForce("bags over a finite sort", COLOURS, SMALL, 30);
decidesUnbounded("ordered bags", ORDERED, 30);
agreesWithCvc5("bags", INTEGERS, 20);
rewritesFaithfully("bags", ORDERED, 12);
