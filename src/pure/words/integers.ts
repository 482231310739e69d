/**
 * Bit-vectors as integers from 0 up to 2ʷ. A sum is brought back into that range by a multiple of 2ʷ, and a
 * constant mask is a difference of remainders. So the cost of comparing addresses does not grow with their
 * width, as it does bit by bit. Any other word is some integer in the range, which keeps refutations sound.
 */
import { and, atMost, difference, distinct, equal, ite } from "../../logic/builders.js";
import { lessThan, not, scale, sum } from "../../logic/builders.js";
import { equateFields } from "../../logic/datatypes.js";
import type { Model } from "../../logic/model.js";
import { INT, type Sort } from "../../logic/sorts.js";
import { isConstruction, isOperation, newVariable, type Operation } from "../../logic/terms.js";
import { type Term, type Variable, withOperands } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { bitVector, integer, integerOf, ONE, ZERO } from "../../logic/values.js";
import { type Effort, TOO_HARD } from "../arithmetic/effort.js";
import { constantOf, floorDivide, type Linear, unknownsOf } from "../arithmetic/linear.js";
import { isWordArithmetic, isWordSort, termOfWordSum } from "./sums.js";
import { widthOf, wordOf, wordSumOf } from "./sums.js";

/** A sum that may wrap more often gets an unknown for how often, and no case for each. */
const MOST_WRAPS = 10n;

/** Each place at which a mask changes between 0 and 1 costs a division. */
const MOST_EDGES = 4;

const MOST_BITS = 256;

/** Steps that recurse are dear enough that the effort runs out long before the stack does. */
const DEPTH_COST = 20;

export class WordsAsIntegers {
  /** The formulas without words, and what the new unknowns satisfy. */
  readonly formulas: Term[] = [];
  private readonly unknowns = new Map<Term, Variable>();
  private readonly images = new Map<Term, Term>();
  private readonly quotients = new Map<string, Term>();

  constructor(
    formulas: readonly Term[],
    private readonly effort: Effort,
  ) {
    for (const formula of formulas) this.formulas.push(this.imageOf(formula));
  }

  /** The model of the words, or `undefined` if the integers do not say all about them. */
  modelFrom(model: Model): Model | undefined {
    if (subterms(this.formulas).some(({ sort }) => isWordSort(sort))) return undefined;

    const constants = new Map(model.constants);
    for (const [word, unknown] of this.unknowns) {
      if (word.kind !== "variable") return undefined;

      const value = integerOf(constants.get(unknown) ?? ZERO) as bigint;
      constants.set(word, bitVector(value, widthOf(word.sort)));
      constants.delete(unknown);
    }
    return { ...model, constants };
  }

  /** An integer for a word, and else a term of the same sort. */
  private imageOf(root: Term): Term {
    this.effort.spend(this.images.has(root) ? 0 : DEPTH_COST);

    return foldTerm(root, withOperands, this.images, (term) => {
      if (isWordSort(term.sort)) return this.word(term);
      if (term.kind !== "operation") return term;
      if (term.operands.some(({ sort }) => isWordSort(sort))) return this.observation(term);
      if (!isOperation(term, "=")) return undefined;

      const [left, right] = term.operands;
      if (!isConstruction(left) || !isConstruction(right)) return undefined;
      return equateFields(left, right, (one, other) => this.imageOf(equal(one, other)));
    });
  }

  private observation(term: Operation): Term {
    const values = (): Term[] => term.operands.map((operand) => this.imageOf(operand));
    const isLess = ([low, high]: Term[]): Term => lessThan(low, high);

    switch (term.operator) {
      case "=":
        return equal(...(values() as [Term, Term]));
      case "distinct":
        return distinct(values());
      case "bvult":
        return isLess(values());
      case "bvugt":
        return isLess(values().reverse());
      case "bvuge":
        return not(isLess(values()));
      case "bvule":
        return not(isLess(values().reverse()));
      case "bv2nat":
        return values()[0];
      default:
        return term;
    }
  }

  private word(term: Term): Term {
    if (widthOf(term.sort) > MOST_BITS) throw TOO_HARD;

    const value = wordOf(term);
    if (value !== undefined) return integer(value);

    if (isWordArithmetic(term)) {
      const form = wordSumOf(term);
      const normal = termOfWordSum(form, term.sort);
      if (normal !== term) return this.imageOf(normal);
      if (!form.has(term)) return this.wrapped(form, term.sort);
    }
    return (term.kind === "operation" ? this.operation(term) : undefined) ?? this.unknown(term);
  }

  private unknown(term: Term): Term {
    const unknown = newVariable("word", INT);
    this.unknowns.set(term, unknown);
    return this.below(unknown, modulusOf(term.sort));
  }

  private below(value: Term, limit: bigint): Term {
    this.formulas.push(and([atMost(ZERO, value), lessThan(value, integer(limit))]));
    return value;
  }

  private wrapped(form: Linear, sort: Sort): Term {
    const modulus = modulusOf(sort);
    const summands = [integer(constantOf(form)) as Term];
    let [least, most] = [constantOf(form), constantOf(form)];

    for (const atom of unknownsOf(form)) {
      const factor = form.get(atom) as bigint;
      summands.push(scale(factor, this.imageOf(atom)));
      if (factor < 0n) least += factor * (modulus - 1n);
      else most += factor * (modulus - 1n);
    }

    const total = sum(summands);
    const [first, last] = [least, most].map((bound) => floorDivide(bound, modulus));
    if (last - first > MOST_WRAPS) return this.remainder(total, modulus);

    let value = difference(total, integer(last * modulus));
    for (let wraps = last - 1n; wraps >= first; wraps--) {
      const fits = lessThan(total, integer((wraps + 1n) * modulus));
      value = ite(fits, difference(total, integer(wraps * modulus)), value);
    }
    return value;
  }

  private operation({ operator, operands, sort }: Operation): Term | undefined {
    const ones = modulusOf(sort) - 1n;
    const image = (position: number): Term => this.imageOf(operands[position]);

    if (operator === "ite") return ite(image(0), image(1), image(2));
    if (operator === "zero_extend") return image(0);
    if (operator === "bvnot") return difference(integer(ones), image(0));
    if (operands.length !== 2) return undefined;

    if (operator === "bvand" || operator === "bvor") {
      const position = operands.findIndex((operand) => constantWord(operand) !== undefined);
      if (position < 0) return undefined;

      const mask = constantWord(operands[position]) as bigint;
      const kept = this.masked(image(1 - position), operator === "bvor" ? ones ^ mask : mask, sort);
      return kept && operator === "bvor" ? sum([kept, integer(mask)]) : kept;
    }

    const constant = constantWord(operands[1]);
    if (!constant) return undefined;
    if (operator === "bvudiv") return this.quotient(image(0), constant);
    if (operator === "bvurem") return this.remainder(image(0), constant);
    if (operator !== "bvlshr") return undefined;
    return constant < widthOf(sort) ? this.quotient(image(0), 1n << constant) : ZERO;
  }

  /** The bits from k upwards are added where the mask turns to 1, and taken away where it turns to 0. */
  private masked(value: Term, mask: bigint, sort: Sort): Term | undefined {
    const bits = Array.from({ length: widthOf(sort) }, (_, place) => 1n << BigInt(place));
    const edges = bits.filter((bit) => (mask ^ (mask << 1n)) & bit);
    if (edges.length > MOST_EDGES) return undefined;

    const parts = edges.map((bit) => scale(mask & bit ? bit : -bit, this.quotient(value, bit)));
    return sum([ZERO, ...parts]);
  }

  private remainder(dividend: Term, divisor: bigint): Term {
    return difference(dividend, scale(divisor, this.quotient(dividend, divisor)));
  }

  private quotient(dividend: Term, divisor: bigint): Term {
    if (integer(divisor) === ONE) return dividend;

    const key = `${dividend.id}/${divisor}`;
    if (!this.quotients.has(key)) {
      const quotient = newVariable("quotient", INT);
      this.quotients.set(key, quotient);
      this.below(difference(dividend, scale(divisor, quotient)), divisor);
    }
    return this.quotients.get(key) as Term;
  }
}

function modulusOf(sort: Sort): bigint {
  return 1n << BigInt(widthOf(sort));
}

/** Masks are mostly written as `(bvnot 7)` or `(bvneg 8)`. */
function constantWord(term: Term): bigint | undefined {
  const isInverted = isOperation(term, "bvnot");
  const value = wordOf(termOfWordSum(wordSumOf(isInverted ? term.operands[0] : term), term.sort));
  return isInverted && value !== undefined ? modulusOf(term.sort) - 1n - value : value;
}
