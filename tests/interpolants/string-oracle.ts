// Looks for a model of string formulas among short words, by the definitions of the operators.
import { freeVariables } from "../../src/logic/traversal.js";
import { tuples } from "../support/oracle.js";

const WORDS = ["", "a", "b", "c", "aa", "ab", "ba", "bb", "aab", "aba", "bab", "abab"];

function matches(language, word: string): boolean {
  const { operator, operands } = language;
  const cuts = [...Array(word.length + 1).keys()];
  const splits = (head, rest, least = 0) => {
    return cuts.slice(least).some((at) => matches(head, word.slice(0, at)) && rest(word.slice(at)));
  };
  const star = (rest) => matches({ operator: "re.*", operands }, rest);
  const tail = (rest) => matches({ operator, operands: operands.slice(1) }, rest);

  return {
    "str.to_re": () => operands[0].value === word,
    "re.all": () => true,
    "re.allchar": () => word.length === 1,
    "re.union": () => operands.some((part) => matches(part, word)),
    "re.inter": () => operands.every((part) => matches(part, word)),
    "re.++": () => (operands.length === 0 ? word === "" : splits(operands[0], tail)),
    "re.*": () => word === "" || splits(operands[0], star, 1),
    "re.+": () => splits(operands[0], star),
  }[operator]();
}

const MEANINGS = {
  and: (...all) => all.every(Boolean),
  or: (...all) => all.some(Boolean),
  not: (one) => !one,
  "=": (one, other) => one === other,
  distinct: (one, other) => one !== other,
  "<": (one, other) => one < other,
  "<=": (one, other) => one <= other,
  "+": (...all) => all.reduce((one, other) => one + other),
  "*": (one, other) => one * other,
  "-": (one, other?) => (other === undefined ? -one : one - other),
  mod: (one, other) => one % other,
  "str.++": (...all) => all.join(""),
  "str.len": (word) => BigInt(word.length),
  "str.prefixof": (part, whole) => whole.startsWith(part),
  "str.suffixof": (part, whole) => whole.endsWith(part),
  "str.contains": (whole, part) => whole.includes(part),
};

function valueOf(term, words) {
  if (term.kind === "literal") return term.value;
  if (term.kind === "variable") return words.get(term);

  const { operator, operands } = term;
  if (operator === "str.in_re") return matches(operands[1], valueOf(operands[0], words));
  return MEANINGS[operator](...operands.map((operand) => valueOf(operand, words)));
}

/** Precondition: the formulas have no quantifier. */
export function findWords({ assertions }) {
  const names = [...freeVariables(assertions)];

  for (const tuple of tuples(names.map(() => WORDS))) {
    const words = new Map(names.map((name, at) => [name, tuple[at]]));
    if (assertions.every((formula) => valueOf(formula, words))) return tuple;
  }
  return undefined;
}
