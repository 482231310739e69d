// The sorts of bags to draw formulas over, and assertions that leave only small models.
import { COLLECTIONS, type Dialect, ELEMENTS } from "./formulas.js";

export const INTEGERS: Dialect = { kind: "bag", sort: "Int", values: ["0", "1", "2"] };
export const ORDERED: Dialect = { ...INTEGERS, hasOrder: true };
export const COLOURS: Dialect = {
  kind: "bag",
  sort: "Colour",
  values: ["red", "green", "blue"],
  preamble: "(declare-datatype Colour ((red) (green) (blue)))",
};

export const SMALL = COLLECTIONS.map((bag) => `(<= (bag.card ${bag}) 2)`);
export const IN_RANGE = [
  ...COLLECTIONS.map((bag) => `(and (<= (bag 0 1) ${bag}) (<= ${bag} (bag 2 1)))`),
  ...ELEMENTS.map((element) => `(<= 0 ${element} 2)`),
];
