/**
 * What a quantifier over one element says about cardinalities. Each pure atom p(x) of its body gets
 * a collection, its extension, of the elements in play that satisfy it. The quantifier is then an
 * inclusion, which the procedure for cardinalities applies to the unnamed elements too.
 */
import {
  and,
  atMost,
  difference,
  equal,
  implies,
  ite,
  lessThan,
  not,
} from "../../../logic/builders.js";
import { entryOf } from "../../../logic/containers.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import { BOOL, elementSort, INT, type Sort } from "../../../logic/sorts.js";
import { substitute } from "../../../logic/substitution.js";
import {
  hasCollections,
  isOperation,
  newVariable,
  operation,
  type Term,
  type Variable,
} from "../../../logic/terms.js";
import { foldTerm, subterms } from "../../../logic/traversal.js";
import { integerOf } from "../../../logic/values.js";
import {
  cardinalityOf,
  combinatorOf,
  included,
  combined,
  common,
  contains,
  emptyOf,
  excess,
  isLookup,
  singletonOf,
  supportOf,
  without,
} from "../vocabulary.js";
import { boundOf, equatedTerm, mentions, summandsOf, widthOf } from "./bounds.js";
import type { Grounding, Universal } from "./grounding.js";

/** A number that counts are compared with takes this many copies of a bag, at most. */
const LARGEST_COUNT = 32n;
const MOST_EXTENSIONS = 12;
const MOST_RELATED_CUTS = 8;

/** The collections that a quantifier over one element looks it up in. */
export function domainsOf({ variables, body }: Universal): Term[] {
  const lookups = subterms([body], (term) => term.kind !== "binder").filter(isLookup);
  const own = lookups.filter(({ operands }) => variables.includes(operands[0] as Variable));
  const collections = new Set(own.map(({ operands }) => operands[1]));
  return [...collections].filter((it) => !variables.some((variable) => mentions(it, variable)));
}

/** The closed collections in which it looks up any term that depends on its variables. */
export function collectionsIn({ variables, body }: Universal): Term[] {
  const isOpen = (term: Term): boolean => variables.some((variable) => mentions(term, variable));
  const lookups = subterms([body], (term) => term.kind !== "binder").filter(isLookup);
  const own = lookups.filter(({ operands }) => isOpen(operands[0]) && !isOpen(operands[1]));
  return [...new Set(own.map(({ operands }) => operands[1]))];
}

/** The properties of the elements of one sort of collections. */
export class Properties {
  readonly variable: Variable;
  /** For each atom over the variable, its extension. */
  readonly extensions = new Map<Term, Term>();
  /** The collections whose members have to have the properties that the extensions give them. */
  readonly domains = new Set<Term>();
  readonly cuts = new Map<Term, Term>();

  constructor(
    readonly sort: Sort,
    private readonly grounding: Grounding,
  ) {
    this.variable = newVariable("element", elementSort(sort));
  }

  /** Precondition: it has one variable, and its domains are of this sort. Tells whether it could. */
  state(universal: Universal, outside: Term): boolean {
    if (this.extensions.size >= MOST_EXTENSIONS) return false;

    const { guard, variables, body } = universal;
    const domains = domainsOf(universal);
    const whole = supportOf(combined(this.sort, domains));
    const shared = (formula: Term): Term =>
      substitute(formula, new Map([[variables[0], this.variable]]));

    const satisfying = this.selection(shared(body), whole);
    if (satisfying === undefined) return false;

    for (const domain of domains) this.domains.add(domain);
    const lemmas = [isEmpty(complement(whole, satisfying))];

    // What violates the body while it is in no collection has to be in one.
    const forced = not(shared(outside));
    const width = widthOf(forced, this.variable);
    const within = width && this.selection(forced, whole);
    if (width && within) lemmas.push(atMost(width, cardinalityOf(within)));

    this.grounding.addBare([implies(guard, and(lemmas))]);
    return true;
  }

  /** Makes the extensions right at the named elements. */
  link(): void {
    const { variable, grounding } = this;
    const elements = [...grounding.elementsOf(variable.sort)];

    const links = [...this.extensions].flatMap(([atom, extension]) => {
      return elements.map((element) => {
        return equal(
          contains(extension, element),
          substitute(atom, new Map([[variable, element]])),
        );
      });
    });
    grounding.add(links);
  }

  /** The members of `whole`, once each, that satisfy the formula. */
  private selection(formula: Term, whole: Term): Term | undefined {
    const memo = new Map<Term, Term | null>();
    const combine = (term: Term, parts: (Term | null)[]): Term | null => {
      return parts.includes(null) ? null : connect(term, parts as Term[], whole);
    };

    const selected = foldTerm<Term | null>(formula, combine, memo, (term) => {
      if (!mentions(term, this.variable)) {
        return operation("ite", [term, whole, emptyOf(this.sort)], this.sort);
      }
      return isConnective(term) ? undefined : (this.selectByAtom(term, whole) ?? null);
    });
    return selected ?? undefined;
  }

  private selectByAtom(atom: Term, whole: Term): Term | undefined {
    const { variable } = this;
    if (isLookup(atom) && this.isOwnLookup(atom)) return atom.operands[1];

    const other = equatedTerm(atom, variable);
    if (other !== undefined) {
      const point = common(whole, singletonOf(this.sort, other));
      return isOperation(atom, "=") ? point : complement(whole, point);
    }

    const isOpen = (term: Term): boolean => mentions(term, variable);
    const lookups = subterms([atom]).filter((term) => isLookup(term) && isOpen(term));
    const byCounts = lookups.length > 0 ? this.selectByCounts(atom, whole) : undefined;
    if (byCounts !== undefined || lookups.some((term) => this.isOwnLookup(term))) return byCounts;
    if (hasFeature(atom, Feature.quantifier) && hasCollections(atom)) return undefined;

    const bound = boundOf(atom, variable);
    if (bound === undefined) return common(whole, this.extensionOf(atom));

    const below = common(whole, this.upTo(bound.cut));
    return bound.isUpper ? below : complement(whole, below);
  }

  private isOwnLookup({ operands: [element, collection] }: Term): boolean {
    return element === this.variable && !mentions(collection, element);
  }

  /** One sum of counts exceeds another at the members of the difference of the sums of the bags. */
  private selectByCounts(atom: Term, whole: Term): Term | undefined {
    if (atom.kind !== "operation" || atom.operands.length !== 2) return undefined;
    if (atom.operands[0].sort !== INT) return undefined;

    const sides: Term[][] = [[], []];
    for (const [factor, term] of summandsOf(atom)) {
      const isCount = isLookup(term) && this.isOwnLookup(term);
      const copies = factor * (isCount ? 1n : (integerOf(term) ?? LARGEST_COUNT + 1n));
      if (copies > LARGEST_COUNT || copies < -LARGEST_COUNT) return undefined;

      const length = Math.abs(Number(copies));
      sides[copies > 0n ? 0 : 1].push(
        ...Array<Term>(length).fill(isCount ? term.operands[1] : whole),
      );
    }

    const [left, right] = sides.map((parts) => combined(this.sort, parts));
    const [above, below] = [supportOf(excess(left, right)), supportOf(excess(right, left))];
    if (atom.operator === "<") return below;
    if (atom.operator === "<=") return complement(whole, above);

    const same = complement(whole, supportOf(combined(this.sort, [above, below])));
    if (atom.operator === "=") return same;
    return atom.operator === "distinct" ? complement(whole, same) : undefined;
  }

  private extensionOf(atom: Term): Term {
    return entryOf(this.extensions, atom, () => supportOf(newVariable("extension", this.sort)));
  }

  /** No more elements lie between two cuts than there are integers between them. */
  private upTo(cut: Term): Term {
    const extension = this.extensionOf(atMost(this.variable, cut));
    if (this.cuts.has(cut)) return extension;

    const fits = (from: Term, lower: Term, to: Term, upper: Term): Term => {
      const [gap, room] = [without(upper, lower), difference(to, from)];
      return ite(lessThan(from, to), atMost(cardinalityOf(gap), room), isEmpty(gap));
    };
    for (const [other, known] of [...this.cuts].slice(-MOST_RELATED_CUTS)) {
      this.grounding.addBare([
        fits(other, known, cut, extension),
        fits(cut, extension, other, known),
      ]);
    }

    this.cuts.set(cut, extension);
    return extension;
  }
}

/** Precondition: the part is included in the whole. */
function complement(whole: Term, part: Term): Term {
  const isComplement = combinatorOf(part) === "remove" && part.operands[0] === whole;
  return isComplement ? part.operands[1] : without(whole, part);
}

/** As inclusions where possible, which need no table or case split. */
function isEmpty(collection: Term): Term {
  const [first, second] = collection.operands;

  switch (combinatorOf(collection)) {
    case "support":
      return isEmpty(first);
    case "sum":
    case "maximum":
      return and(collection.operands.map(isEmpty));
    case "subtract":
      return included(first, second);
    default:
      return equal(collection, emptyOf(collection.sort));
  }
}

function isConnective(term: Term): boolean {
  if (term.kind !== "operation" || term.operands.some(({ sort }) => sort !== BOOL)) return false;
  if (term.operator === "distinct") return term.operands.length === 2;
  return ["not", "and", "or", "=>", "xor", "=", "ite"].includes(term.operator);
}

function connect(connective: Term, parts: readonly Term[], whole: Term): Term {
  const [first, second, third] = parts;
  const unite = (sets: readonly Term[]): Term => supportOf(combined(whole.sort, sets));

  if (isOperation(connective, "not")) return complement(whole, first);
  if (isOperation(connective, "and")) return parts.reduce(common, whole);
  if (isOperation(connective, "or")) return unite(parts);
  if (isOperation(connective, "=>")) return complement(whole, without(first, second));
  if (isOperation(connective, "ite")) return unite([common(first, second), without(third, first)]);

  const differing = unite([without(first, second), without(second, first)]);
  return isOperation(connective, "=") ? complement(whole, differing) : differing;
}
