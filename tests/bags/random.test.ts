import {
  agreesWithBruteForce,
  agreesWithCvc5,
  decidesUnbounded,
  rewritesFaithfully,
} from "./agreement.js";
import { COLLECTIONS, type Dialect, ELEMENTS } from "./formulas.js";

const INTEGERS: Dialect = { kind: "bag", sort: "Int", values: ["0", "1", "2"] };
const ORDERED: Dialect = { ...INTEGERS, hasOrder: true };
const COLOURS: Dialect = {
  kind: "bag",
  sort: "Colour",
  values: ["red", "green", "blue"],
  preamble: "(declare-datatype Colour ((red) (green) (blue)))",
};

const SMALL = COLLECTIONS.map((bag) => `(<= (bag.card ${bag}) 2)`);
const IN_RANGE = [
  ...COLLECTIONS.map((bag) => `(and (<= (bag 0 1) ${bag}) (<= ${bag} (bag 2 1)))`),
  ...ELEMENTS.map((element) => `(<= 0 ${element} 2)`),
];

agreesWithBruteForce("ordered bags", ORDERED, [...SMALL, ...IN_RANGE], 20);
agreesWithBruteForce("bags over a finite sort", COLOURS, SMALL, 30);
decidesUnbounded("ordered bags", ORDERED, 30);
agreesWithCvc5("bags", INTEGERS, 20);
rewritesFaithfully("bags", ORDERED, 12);
