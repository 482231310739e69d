/** Arrays, with z3's several indices and constant arrays. The last operand sort is the entries'. */
import { type Rules, operandsAs, qualifierInFamily } from "../operator-use.js";
import { build, generic } from "../signatures.js";

export const ARRAY_RULES: Rules = {
  select: generic("Array", (array) => {
    const { operands } = array;
    return [[array, ...operands.slice(0, -1)], operands[operands.length - 1]];
  }),
  store: generic("Array", (array) => [[array, ...array.operands], array]),
  const: (use) => {
    const array = qualifierInFamily(use, "Array");
    return build(use, operandsAs(use, array.operands.slice(-1)), array);
  },
};
