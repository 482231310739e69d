/** The regular languages and the word equations that one side implies of its shared strings. */
import { LANGUAGE } from "../../../elaborate/theories/regular-expressions.js";
import { equal } from "../../../logic/builders.js";
import { BOOL, STRING } from "../../../logic/sorts.js";
import { isOperation, operation, type Term } from "../../../logic/terms.js";
import { subterms } from "../../../logic/traversal.js";
import { string } from "../../../logic/values.js";
import type { Sides } from "./sides.js";
import { textOf } from "./string-values.js";

/** A concatenation that is shared as a graph may have far more factors than nodes. */
const MOST_FACTORS = 16;

export function language(operator: string, operands: readonly Term[]): Term {
  const isAssociative = operator === "re.++" || operator === "re.inter";
  return isAssociative && operands.length === 1
    ? operands[0]
    : operation(operator, operands, LANGUAGE);
}

export function wordLanguage(word: string): Term {
  return language("str.to_re", [string(word)]);
}

export function inLanguage(text: Term, words: Term): Term {
  return operation("str.in_re", [text, words], BOOL);
}

/** Joins neighbouring literals. */
export function concatenated(factors: readonly Term[]): Term {
  const parts: Term[] = [];

  for (const factor of factors) {
    const [before, word] = [parts.at(-1), factor].map((one) => one && textOf(one));
    if (before !== undefined && word !== undefined) parts[parts.length - 1] = string(before + word);
    else parts.push(factor);
  }
  return parts.length < 2 ? (parts[0] ?? string("")) : operation("str.++", parts, STRING);
}

export function factorsOf(text: Term): Term[] {
  const factors = [text];

  for (let at = 0; at < factors.length && factors.length < MOST_FACTORS;) {
    if (isOperation(factors[at], "str.++")) factors.splice(at, 1, ...factors[at].operands);
    else at++;
  }
  return factors;
}

/** `whole` is the concatenation of the factors. A missing factor is any string. */
interface Pattern {
  readonly whole: Term;
  readonly factors: readonly (Term | undefined)[];
}

export function impliedAtoms(sides: Sides): Term[] {
  return sides.cases.flatMap((facts) => {
    const atoms = subterms(facts);
    const patterns = atoms.flatMap(patternsOf).filter(({ whole }) => sides.isShared(whole));

    return [
      ...patterns.flatMap((pattern) => runsOf(pattern, (one) => sides.isShared(one))),
      ...patterns.flatMap((pattern) => runsOf(pattern, ({ kind }) => kind === "literal")),
      ...patterns
        .filter(({ factors }) => factors.length > 1)
        .map((pattern) => membership(pattern, facts, sides)),
      ...atoms.flatMap((atom) => partsOfMember(atom, sides)),
    ];
  });
}

function patternsOf(atom: Term): Pattern[] {
  if (atom.kind !== "operation" || atom.operands[1]?.sort !== STRING) return [];
  const [first, second] = atom.operands;

  switch (atom.operator) {
    case "=":
    case "distinct":
      return [
        { whole: first, factors: factorsOf(second) },
        { whole: second, factors: factorsOf(first) },
      ];
    case "str.prefixof":
      return [{ whole: second, factors: [...factorsOf(first), undefined] }];
    case "str.suffixof":
      return [{ whole: second, factors: [undefined, ...factorsOf(first)] }];
    case "str.contains":
      return [{ whole: first, factors: [undefined, ...factorsOf(second), undefined] }];
    default:
      return [];
  }
}

/** s = u·x·v·y·w, with x and y not kept, gives s the prefix u, the factor v and the suffix w. */
function runsOf({ whole, factors }: Pattern, isKept: (factor: Term) => boolean): Term[] {
  const runs: Term[][] = [[]];
  for (const factor of factors) {
    if (factor !== undefined && isKept(factor)) runs[runs.length - 1].push(factor);
    else runs.push([]);
  }
  if (runs.length === 1) return [equal(whole, concatenated(runs[0]))];

  return runs.flatMap((run, at) => {
    if (run.length === 0) return [];

    const part = concatenated(run);
    if (at === 0) return [operation("str.prefixof", [part, whole], BOOL)];
    if (at === runs.length - 1) return [operation("str.suffixof", [part, whole], BOOL)];
    return [operation("str.contains", [whole, part], BOOL)];
  });
}

/** Each factor gives way to a language that it lies in. */
function membership({ whole, factors }: Pattern, facts: readonly Term[], sides: Sides): Term {
  const parts = factors.map((factor) => languageOf(factor, facts, sides));
  return inLanguage(whole, language("re.++", parts));
}

function languageOf(factor: Term | undefined, facts: readonly Term[], sides: Sides): Term {
  const all = language("re.all", []);
  const spelt = (one: Term | undefined): Term => {
    const word = one && textOf(one);
    return word === undefined ? all : wordLanguage(word);
  };
  if (factor === undefined || factor.kind === "literal") return spelt(factor);

  const stated = facts
    .filter((fact) => isOperation(fact, "str.in_re") && fact.operands[0] === factor)
    .map(({ operands }) => operands[1])
    .filter((words) => sides.isShared(words));
  const implied = facts
    .filter((fact) => !isOperation(fact, "distinct"))
    .flatMap(patternsOf)
    .filter(({ whole, factors }) => whole === factor && factors.some((one) => spelt(one) !== all))
    .map(({ factors }) => language("re.++", factors.map(spelt)));
  return stated.length + implied.length > 0 ? language("re.inter", [...stated, ...implied]) : all;
}

/** A shared factor of a word of some language may lie in a run of that language's own factors. */
function partsOfMember(atom: Term, sides: Sides): Term[] {
  if (!isOperation(atom, "str.in_re") || !sides.isShared(atom.operands[1])) return [];

  const [text, words] = atom.operands;
  const parts = isOperation(words, "re.++") ? words.operands.slice(0, MOST_FACTORS) : [];
  const runs = parts
    .flatMap((_, at) => [parts.slice(0, at + 1), parts.slice(at)])
    .filter((run) => !run.every((part) => isOperation(part, "str.to_re")));
  return factorsOf(text)
    .filter((factor) => factor.kind !== "literal" && sides.isShared(factor))
    .flatMap((factor) => runs.map((run) => inLanguage(factor, language("re.++", run))));
}
