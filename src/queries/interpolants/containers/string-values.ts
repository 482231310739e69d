/** The meaning of the operators on strings that atoms are built from, where all operands are values. */
import { entryOf } from "../../../logic/containers.js";
import type { Operation, Term } from "../../../logic/terms.js";
import { boolean, integer, string } from "../../../logic/values.js";

// prettier-ignore
export const STRING_OPERATORS: ReadonlySet<string> = new Set([
  "str.++", "str.len", "str.prefixof", "str.suffixof", "str.contains", "str.in_re", "str.to_re",
  "re.all", "re.allchar", "re.none", "re.range", "re.++", "re.union", "re.inter", "re.diff",
  "re.comp", "re.*", "re.+", "re.opt", "re.^", "re.loop",
]);

/** The characters of a term, if it is a string literal. */
export function textOf(term: Term): string | undefined {
  return term.kind === "literal" && typeof term.value === "string" ? term.value : undefined;
}

/** `undefined` for another operator. A regular expression over literals is its own value. */
export function foldString({ operator }: Operation, values: readonly Term[]): Term | undefined {
  if (!operator.startsWith("str.")) return undefined;
  const texts = values.map((value) => textOf(value) ?? "");
  const [first, second] = texts;

  switch (operator) {
    case "str.++":
      return string(texts.join(""));
    case "str.len":
      return integer([...first].length);
    case "str.prefixof":
      return boolean(second.startsWith(first));
    case "str.suffixof":
      return boolean(second.endsWith(first));
    case "str.contains":
      return boolean(first.includes(second));
    case "str.in_re":
      return boolean(new Matcher(first).ends(values[1], 0).includes([...first].length));
    default:
      return undefined;
  }
}

class Matcher {
  private readonly characters: readonly string[];
  private readonly known = new Map<Term, number[][]>();

  constructor(text: string) {
    this.characters = [...text];
  }

  /** The positions at which the words of the language end that begin at `start`. */
  ends(language: Term, start: number): number[] {
    return (entryOf(this.known, language, () => [])[start] ??= this.match(language, start));
  }

  private match(language: Term, start: number): number[] {
    if (language.kind !== "operation") return [];

    const { operator, operands, indices } = language;
    const { length } = this.characters;
    const all = Array.from({ length: length + 1 - start }, (_, offset) => start + offset);
    const reaches = (part: Term, end: number): boolean => this.ends(part, start).includes(end);

    switch (operator) {
      case "str.to_re": {
        const word = [...(textOf(operands[0]) ?? "")];
        const isThere = word.every((letter, at) => this.characters[start + at] === letter);
        return isThere ? [start + word.length] : [];
      }
      case "re.all":
        return all;
      case "re.allchar":
        return all.slice(1, 2);
      case "re.range":
        return isBetween(this.characters.at(start), operands) ? [start + 1] : [];
      case "re.++":
        return operands.reduce((starts, part) => this.step(part, starts), [start]);
      case "re.union":
        return all.filter((end) => operands.some((part) => reaches(part, end)));
      case "re.inter":
        return all.filter((end) => operands.every((part) => reaches(part, end)));
      case "re.diff":
        return all.filter((end) => reaches(operands[0], end) && !reaches(operands[1], end));
      case "re.comp":
        return all.filter((end) => !reaches(operands[0], end));
      case "re.*":
        return this.repeat(operands[0], start, 0, Infinity);
      case "re.+":
        return this.repeat(operands[0], start, 1, Infinity);
      case "re.opt":
        return this.repeat(operands[0], start, 0, 1);
      case "re.^":
      case "re.loop":
        return this.repeat(operands[0], start, Number(indices[0]), Number(indices.at(-1)));
      default:
        return [];
    }
  }

  private step(language: Term, starts: readonly number[]): number[] {
    return [...new Set(starts.flatMap((start) => this.ends(language, start)))];
  }

  /** After more steps than there are characters, a further one changes nothing. */
  private repeat(language: Term, start: number, least: number, most: number): number[] {
    const last = Math.min(most, this.characters.length + 1);
    const found = new Set<number>();

    for (let count = 0, ends = [start]; count <= last && least <= most; count++) {
      if (count >= Math.min(least, last)) for (const end of ends) found.add(end);
      ends = this.step(language, ends);
    }
    return [...found];
  }
}

function isBetween(character: string | undefined, bounds: readonly Term[]): boolean {
  const [low, high] = bounds.map((bound) => [...(textOf(bound) ?? "")]);
  if (character === undefined || low.length !== 1 || high.length !== 1) return false;
  return low[0] <= character && character <= high[0];
}
