/** Atoms about shared strings: regular languages, word equations and lengths. */
import { equal } from "../../../logic/builders.js";
import { pairsOf } from "../../../logic/containers.js";
import { BOOL, INT, STRING } from "../../../logic/sorts.js";
import { isOperation, operation, type Term } from "../../../logic/terms.js";
import { string } from "../../../logic/values.js";
import {
  atomic,
  combine,
  constantSum,
  type Linear,
  subtract,
} from "../../../pure/arithmetic/linear.js";
import {
  concatenated,
  factorsOf,
  impliedAtoms,
  inLanguage,
  language,
  wordLanguage,
} from "./languages.js";
import {
  addArithmetic,
  addRemainders,
  type Reduction,
  shadowsOf,
  sharedIntegers,
} from "./measures.js";
import type { Sides } from "./sides.js";
import { textOf } from "./string-values.js";
import { SUGGESTED, Vocabulary } from "./vocabulary.js";

const MOST_WORDS = 12;
const MOST_COMBINED = 5;

/** What a relation costs more if neither string is known, since backends often fail to refute it. */
const BETWEEN_UNKNOWNS = 1.5;

const LENGTHS: Reduction = {
  expand: (term) => (isOperation(term, "str.len") ? lengthForm(term.operands[0]) : atomic(term)),

  formsOf({ sort, operands }) {
    const relatesStrings = operands.length === 2 && operands.every((one) => one.sort === STRING);
    if (sort !== BOOL || !relatesStrings) return [];
    return [subtract(lengthForm(operands[0]), lengthForm(operands[1]))];
  },
};

export function* stringVocabularies(sides: Sides): Generator<Vocabulary> {
  const strings = sides.shared.filter((term) => term.sort === STRING && term.kind !== "literal");
  const leaves = strings.filter((term) => !isOperation(term, "str.++"));
  const words = wordsOf(sides);
  const languages = sides.shared
    .filter(({ sort }) => sort.symbol.name === "RegLan")
    .filter((one) => !isOperation(one, "str.to_re"));
  const measures = [...leaves.map(lengthOf), ...sharedIntegers(sides)];

  const first = new Vocabulary();
  for (const atom of impliedAtoms(sides)) first.addAtom(atom, SUGGESTED);
  addArithmetic(first, shadowsOf(sides, LENGTHS).forms, measures);

  for (const leaf of leaves) {
    for (const word of words) addRelations(first, string(word), leaf);
    for (const one of [...repetitionsOf(words), ...words.flatMap(surroundingsOf), ...languages])
      first.addAtom(inLanguage(leaf, one));
  }
  for (const [one, other] of pairsOf(strings.slice(0, MOST_WORDS))) {
    addRelations(first, one, other);
    addRelations(first, other, one);
  }
  yield first;

  const second = new Vocabulary();
  addRemainders(second, measures, sides);
  addConcatenations(second, leaves.slice(0, MOST_COMBINED), words.slice(0, MOST_COMBINED));
  for (const leaf of leaves) {
    for (const one of combinedLanguages(words, languages)) second.addAtom(inLanguage(leaf, one));
  }
  yield second;
}

function lengthOf(text: Term): Term {
  return operation("str.len", [text], INT);
}

function lengthForm(text: Term): Linear {
  return combine(
    factorsOf(text).map((factor) => {
      const word = textOf(factor);
      const isWord = word !== undefined;
      return [1n, isWord ? constantSum(BigInt([...word].length)) : atomic(lengthOf(factor))];
    }),
  );
}

/** The literals of both sides, their letters, and then their prefixes and suffixes. */
export function wordsOf({ terms }: Sides): string[] {
  const whole = terms.flatMap((term) => textOf(term) ?? []).sort((a, b) => a.length - b.length);
  const letters = whole.map((word) => [...word].slice(0, MOST_WORDS));
  const ends = letters.flatMap((word) => {
    return word.flatMap((_, at) => [word.slice(0, at).join(""), word.slice(at).join("")]);
  });
  const words = new Set([...whole, ...letters.flat(), ...ends]);
  return [...words].filter((word) => word !== "").slice(0, MOST_WORDS);
}

function addRelations(vocabulary: Vocabulary, part: Term, whole: Term): void {
  const extra = part.kind === "literal" ? 0 : BETWEEN_UNKNOWNS;
  vocabulary.addAtom(operation("str.prefixof", [part, whole], BOOL), extra);
  vocabulary.addAtom(operation("str.suffixof", [part, whole], BOOL), extra);
  vocabulary.addAtom(operation("str.contains", [whole, part], BOOL), extra - 0.25);
  vocabulary.addAtom(equal(whole, part));
}

/** Prefix, suffix and factor as languages, which a backend may decide where it fails on those operators. */
function surroundingsOf(word: string): Term[] {
  const [all, part] = [language("re.all", []), wordLanguage(word)];
  return [
    [part, all],
    [all, part],
    [all, part, all],
  ].map((parts) => language("re.++", parts));
}

/** The words that repeat one word, and those over two. */
function repetitionsOf(words: readonly string[]): Term[] {
  const parts = words.map(wordLanguage);
  const unions = [...pairsOf(parts.slice(0, MOST_COMBINED))].map((two) =>
    language("re.union", two),
  );
  return [...parts, ...unions].map((part) => language("re.*", [part]));
}

function addConcatenations(
  vocabulary: Vocabulary,
  leaves: readonly Term[],
  words: readonly string[],
): void {
  for (const first of leaves) {
    for (const second of [...leaves, ...words.map(string)]) {
      const both = [concatenated([first, second]), concatenated([second, first])];
      vocabulary.addAtom(equal(both[0], both[1]));

      for (const whole of leaves.filter((leaf) => leaf !== first && leaf !== second)) {
        for (const part of both) addRelations(vocabulary, part, whole);
      }
    }
  }
}

/** One language after another, and one word somewhere before another. */
function combinedLanguages(words: readonly string[], given: readonly Term[]): Term[] {
  const all = language("re.all", []);
  const plain = words.slice(0, MOST_COMBINED).map(wordLanguage);
  const repeated = [...plain, language("re.allchar", [])].map((one) => language("re.*", [one]));
  const parts = [...new Set([...plain, ...repeated, ...given.slice(-MOST_COMBINED)])];

  return [
    ...parts.flatMap((first) => parts.map((second) => language("re.++", [first, second]))),
    ...plain.flatMap((first) =>
      plain.map((second) => language("re.++", [all, first, all, second, all])),
    ),
  ];
}
