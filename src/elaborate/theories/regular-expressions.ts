/** Regular languages of strings. */
import { foreignName } from "../../logic/foreign.js";
import { BOOL, builtinSort, INT, type Sort, STRING } from "../../logic/sorts.js";
import { integerOf } from "../../logic/values.js";
import { each, numeralIndices, operandsAs, type Rule, type Rules } from "../operator-use.js";
import { alias, build, fixed, flat, leftAssociative } from "../signatures.js";

export const LANGUAGE = builtinSort("RegLan");

/** z3's `(RegEx S)`. */
export function regularExpressionSort(word: Sort): Sort {
  return word === STRING ? LANGUAGE : builtinSort(foreignName("z3", "RegEx"), [word]);
}

function repetition(leastIndices: number, mostIndices: number): Rule {
  return (use) => {
    numeralIndices(use, use.indices.length === leastIndices ? leastIndices : mostIndices);
    return build(use, operandsAs(use, [LANGUAGE]), LANGUAGE);
  };
}

/** z3's `(re.loop r low high)`, which Why3 writes, has its bounds as operands. */
const loopWithOperands: Rule = (use, environment) => {
  const [language, ...bounds] = operandsAs(use, [LANGUAGE, INT, INT]);
  const indices = bounds.map((bound) => String(integerOf(bound)));
  return repetition(2, 2)({ ...use, indices, operands: [language] }, environment);
};

export const REGULAR_EXPRESSION_RULES: Rules = {
  ...each("re.all re.allchar", fixed([], LANGUAGE)),
  ...each("re.none re.nostr", alias("re.none", fixed([], LANGUAGE))),
  ...each("str.to_re str.to.re", alias("str.to_re", fixed([STRING], LANGUAGE))),
  ...each("str.in_re str.in.re", alias("str.in_re", fixed([STRING, LANGUAGE], BOOL))),
  ...each("re.++ re.union re.inter", flat(LANGUAGE)),
  "re.diff": leftAssociative(LANGUAGE),
  ...each("re.* re.+ re.opt re.comp", fixed([LANGUAGE], LANGUAGE)),
  "re.loop": loopWithOperands,
  "re.range": fixed([STRING, STRING], LANGUAGE),
  ...each("str.replace_re str.replace_re_all", fixed([STRING, LANGUAGE, STRING], STRING)),
  "str.indexof_re": fixed([STRING, LANGUAGE, INT], INT),
};

export const INDEXED_REGULAR_EXPRESSION_RULES: Rules = {
  "re.^": repetition(1, 1),
  "re.loop": repetition(1, 2),
};
