/**
 * A growing set of quantifier-free formulas that the query implies, up to new symbols. A quantifier
 * becomes a Boolean guard. If it may have to fail, it does so at new constants. If it may have to
 * hold, its guard implies its instances.
 */
import type { Budget } from "../../../logic/budget.js";
import { and, atMost, equal, implies, lessThan, not, or } from "../../../logic/builders.js";
import { entryOf, pairsOf } from "../../../logic/containers.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import {
  BOOL,
  elementSort,
  INT,
  isCollectionSort,
  isSetSort,
  type Sort,
} from "../../../logic/sorts.js";
import { instantiate, openBinder } from "../../../logic/substitution.js";
import {
  type Binder,
  isOperation,
  newVariable,
  operation,
  type Term,
  type Variable,
  withOperands,
} from "../../../logic/terms.js";
import { foldTerm, subterms, variablesBoundIn } from "../../../logic/traversal.js";
import { TRUE } from "../../../logic/values.js";
import { touchesCollections } from "../fragment.js";
import { BOTH, NEGATIVE, polaritiesIn, POSITIVE } from "../polarity.js";
import {
  combinatorOf,
  contains,
  countIn,
  isInclusion,
  isLookup,
  isOrderAtom,
  isUniversalAtom,
  soleMember,
} from "../vocabulary.js";
import { decidedOperatorOf, expandOperators, nameOf, simplifyTuples } from "./operators.js";

/** If the guard holds, the body does for all values of the variables. */
export interface Universal {
  readonly guard: Term;
  readonly variables: readonly Variable[];
  readonly body: Term;
  readonly source: Binder;
}

export function isNested({ body }: Universal): boolean {
  return subterms([body]).some((term) => term.kind === "binder" && term.binder !== "lambda");
}

export class Grounding {
  readonly formulas = new Set<Term>();
  readonly universals: Universal[] = [];
  /** The subterms of the formulas, oldest first. */
  readonly terms = new Set<Term>();
  /** The element sorts of the collections whose cardinality the query mentions. */
  readonly countedSorts: ReadonlySet<Sort>;

  private readonly elements = new Map<Sort, Set<Term>>();
  private readonly names = new Map<Term, Term>();
  private readonly expansions = new Map<Term, Term>();
  private readonly grounded = new Map<Term, Term>();
  private readonly guards = new Map<Term, Term>();
  private readonly polarities = new Map<Term, number>();
  private readonly added = new Set<Term>();
  private readonly pending: Term[] = [];

  constructor(
    assertions: readonly Term[],
    private readonly budget: Budget,
  ) {
    const counted = countedIn(subterms(assertions));
    this.countedSorts = new Set(counted.map(({ sort }) => elementSort(sort)));
    this.add(assertions);
  }

  /** The named elements: those that a formula looks up or puts in a singleton. */
  elementsOf(sort: Sort): Set<Term> {
    return entryOf(this.elements, sort, () => new Set<Term>());
  }

  add(formulas: readonly Term[]): void {
    for (const formula of formulas) this.pending.push(formula);

    while (this.pending.length > 0) {
      const batch = this.pending.splice(0).filter((formula) => !this.added.has(formula));
      for (const formula of batch) this.added.add(formula);

      const expanded = batch.map((formula) => expandOperators(formula, this.expansions));
      const ground = expanded.map((formula) => this.ground(formula));
      this.record(ground);

      const polarities = polaritiesIn(ground, () => true);
      for (const [term, polarity] of polarities) this.use(term, polarity);
    }
  }

  /** Adds lemmas whose atoms over collections need no witnesses. */
  addBare(formulas: readonly Term[]): void {
    this.record(formulas.map((formula) => this.ground(expandOperators(formula, this.expansions))));
    for (const term of subterms(formulas)) {
      if (term.kind === "binder") this.use(this.ground(term), BOTH);
    }
    this.add([]);
  }

  /** Whether the instance is new. */
  instantiate({ guard, variables, body }: Universal, terms: readonly Term[]): boolean {
    this.budget.tick();
    const instance = implies(
      guard,
      simplifyTuples(instantiate({ parameters: variables, body }, terms)),
    );
    if (this.added.has(instance)) return false;

    this.add([instance]);
    return true;
  }

  private ground(root: Term): Term {
    const combine = (original: Term, operands: Term[]): Term => {
      const term = withOperands(original, operands);
      if (decidedOperatorOf(term) === undefined) return term;

      return entryOf(this.guards, term, () => {
        const isCounted =
          isCollectionSort(term.sort) && this.countedSorts.has(elementSort(term.sort));
        const { name, axioms } = nameOf(term, isCounted);
        this.pending.push(...axioms);
        return name;
      });
    };

    return foldTerm<Term>(root, combine, this.grounded, (term) => {
      this.budget.tick();
      if (!hasFeature(term, Feature.quantifier | Feature.cvc5)) return term;
      if (term.kind !== "binder") return undefined;
      if (term.binder === "lambda") return term;

      const guard = newVariable("holds", BOOL);
      this.guards.set(guard, term);
      return guard;
    });
  }

  private record(formulas: readonly Term[]): void {
    for (const formula of formulas) if (formula !== TRUE) this.formulas.add(formula);

    for (const term of subterms(
      formulas,
      (node) => !this.terms.has(node) && node.kind !== "binder",
    )) {
      this.terms.add(term);
      const element = elementNamedBy(term);
      if (element !== undefined) this.name(element);
    }
  }

  /** A model must show the element's value, so one that only a backend can compute gets a constant. */
  private name(element: Term): void {
    const name = entryOf(this.names, element, () => {
      if (subterms([element]).every(isComputable)) return element;

      const constant = newVariable("element", element.sort);
      this.pending.push(equal(constant, element));
      return constant;
    });
    this.elementsOf(element.sort).add(name);
  }

  /** States what a guard or an atom about all elements owes in the polarities that are new to it. */
  private use(term: Term, polarity: number): void {
    const quantifier = term.kind === "variable" ? this.guards.get(term) : undefined;
    if (quantifier === undefined && !isUniversalAtom(term) && !isDistinctness(term)) return;

    const known = this.polarities.get(term) ?? 0;
    const added = polarity & ~known;
    this.polarities.set(term, known | polarity);

    if (quantifier?.kind === "binder") this.open(term, quantifier, added);
    else if (isDistinctness(term) && (added & POSITIVE) !== 0) {
      for (const [left, right] of pairsOf(term.operands)) this.use(equal(left, right), NEGATIVE);
    } else if (isUniversalAtom(term) && (added & NEGATIVE) !== 0) {
      this.pending.push(or([term, failsAtWitness(term)]));
    }
  }

  /** ∃x. φ is ¬∀x. ¬φ. */
  private open(name: Term, source: Binder, polarity: number): void {
    const isUniversal = source.binder === "forall";
    const guard = isUniversal ? name : not(name);
    const claim = (body: Term): Term => (isUniversal ? body : not(body));
    const [holding, failing] = isUniversal ? [POSITIVE, NEGATIVE] : [NEGATIVE, POSITIVE];

    if ((polarity & failing) !== 0) {
      this.pending.push(or([guard, not(claim(openBinder(source).body))]));
    }
    if ((polarity & holding) !== 0) {
      const body = claim(source.operands[0]);
      this.universals.push({ guard, variables: source.variables, body, source });
      this.nameElementsIn(source);
    }
  }

  /** The closed elements of a body are in play before it has an instance. */
  private nameElementsIn(source: Binder): void {
    const terms = subterms([source]);
    const bound = new Set<Term>(variablesBoundIn(terms));

    for (const element of terms.flatMap((term) => elementNamedBy(term) ?? [])) {
      const isClosed = !subterms([element]).some((part) => bound.has(part));
      if (isClosed) this.name(element);
    }
  }
}

/** The collections whose cardinality is among the terms. */
export function countedIn(terms: readonly Term[]): Term[] {
  const sizes = terms.filter((it) => isOperation(it, "set.card") || isOperation(it, "bag.card"));
  return sizes.map(({ operands }) => operands[0]);
}

function isComputable(term: Term): boolean {
  if (term.kind !== "operation" || touchesCollections(term))
    return decidedOperatorOf(term) === undefined;
  return term.sort === INT && ["+", "-", "*", "div", "mod"].includes(term.operator);
}

function isDistinctness(term: Term): boolean {
  return isOperation(term, "distinct") && isCollectionSort(term.operands[0].sort);
}

function elementNamedBy(term: Term): Term | undefined {
  if (isLookup(term) || combinatorOf(term) === "singleton") return term.operands[0];

  const isExtremum = isOperation(term, "bag.min") || isOperation(term, "bag.max");
  return isExtremum ? operation("ext.int", [term], INT) : undefined;
}

function failsAtWitness(atom: Term): Term {
  const [left, right] = atom.operands;
  const witness = (): Term => newVariable("witness", elementSort(left.sort));

  if (isOrderAtom(atom)) {
    const [low, high] = atom.operands.map((side) => soleMember(side) ?? witness());
    const compare = isOperation(atom, "bag.<") ? atMost : lessThan;
    return and([contains(left, low), contains(right, high), compare(high, low)]);
  }

  const element = witness();
  const read = isSetSort(left.sort) ? contains : countIn;
  const [inLeft, inRight] = [read(left, element), read(right, element)];
  if (!isInclusion(atom)) return not(equal(inLeft, inRight));
  return isSetSort(left.sort) ? and([inLeft, not(inRight)]) : lessThan(inRight, inLeft);
}
