/**
 * Sharing constraints as Boolean formulas over equalities. "t is in the set variable S" becomes a
 * Boolean constant. An inclusion or equation of sets is stated at each *point*, and its negation at
 * a witness, which is a point too. Any model of the constraints satisfies the result, whichever
 * terms are points, so the search starts with few and takes the rest only if it must.
 */
import type { Budget } from "../../../logic/budget.js";
import { and, equal, implies, ite, not, or } from "../../../logic/builders.js";
import { entryOf } from "../../../logic/containers.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import { hasFreshValues } from "../../../logic/fresh-values.js";
import { BOOL, elementSort, isSetSort } from "../../../logic/sorts.js";
import { isOperation, newVariable, type Term, withOperands } from "../../../logic/terms.js";
import { conjuncts, foldTerm } from "../../../logic/traversal.js";
import { FALSE, TRUE } from "../../../logic/values.js";
import type { PureSolver } from "../../../pure/pure-solver.js";

export interface Membership {
  readonly point: Term;
  /** A variable, or another term that is not built from sets by the operators known here. */
  readonly set: Term;
  readonly literal: Term;
}

/** An inclusion or an equation, which holds at all points if the guard does. */
interface Statement {
  readonly guard: Term;
  readonly relation: Term;
}

const SET_BUILDERS = new Set(["set.union", "set.inter", "set.minus"]);

export class Sharing {
  readonly memberships: Membership[] = [];
  private readonly statements: Statement[] = [];
  private readonly points = new Set<Term>();
  private readonly mentioned = new Set<Term>();
  private readonly translations = new Map<Term, Term>();
  private readonly membershipsAt = new Map<Term, Map<Term, Term>>();

  constructor(
    private readonly solver: PureSolver,
    /** What else is known of a new membership. */
    private readonly factsOf: (membership: Membership) => Term,
    private readonly budget: Budget,
  ) {}

  assert(formula: Term): void {
    for (const conjunct of conjuncts([formula])) {
      this.budget.tick();
      if (isRelation(conjunct)) this.state({ guard: TRUE, relation: conjunct });
      else this.solver.assert(this.translate(conjunct));
    }
  }

  translate(formula: Term): Term {
    return foldTerm(formula, withOperands, this.translations, (term) => {
      if (!hasFeature(term, Feature.set)) return term;

      const isConnective = term.operands.every(({ sort }) => sort === BOOL);
      return term.kind === "operation" && isConnective ? undefined : this.translateAtom(term);
    });
  }

  /** Makes points of the terms and of the members of singletons. False if that says nothing new. */
  addPoints(terms: Iterable<Term>): boolean {
    const sorts = new Set(
      this.statements.map(({ relation }) => elementSort(relation.operands[0].sort)),
    );
    const added = [...terms, ...this.mentioned].filter((term) => {
      return sorts.has(term.sort) && !this.points.has(term);
    });

    for (const point of added) this.addPoint(point);
    return added.length > 0;
  }

  private translateAtom(atom: Term): Term {
    const [first, second] = atom.operands;

    if (isOperation(atom, "set.member") && isSetOfLocations(second)) {
      this.addPoint(first);
      return this.contains(second, first);
    }
    if (isOperation(atom, "distinct") && atom.operands.length === 2 && isSetOfLocations(first)) {
      return not(this.translate(equal(first, second)));
    }
    if (!isRelation(atom)) return atom;
    if (first === second) return TRUE;

    const guard = newVariable("relation", BOOL);
    const witness = newVariable("witness", elementSort(first.sort));
    this.state({ guard, relation: atom });
    this.addPoint(witness);
    this.solver.assert(implies(this.holdsAt(atom, witness), guard));
    return guard;
  }

  private state(statement: Statement): void {
    this.statements.push(statement);
    for (const point of [...this.points]) this.instantiate(statement, point);
  }

  private addPoint(point: Term): void {
    if (this.points.has(point)) return;

    this.points.add(point);
    this.solver.observe(point);
    for (const statement of [...this.statements]) this.instantiate(statement, point);
  }

  private instantiate({ guard, relation }: Statement, point: Term): void {
    if (elementSort(relation.operands[0].sort) !== point.sort) return;
    this.solver.assert(implies(guard, this.holdsAt(relation, point)));
  }

  private holdsAt(relation: Term, point: Term): Term {
    const [first, second] = relation.operands.map((set) => this.contains(set, point));
    return isOperation(relation, "=") ? equal(first, second) : implies(first, second);
  }

  private contains(set: Term, point: Term): Term {
    const memo = entryOf(this.membershipsAt, point, () => new Map<Term, Term>());

    return foldTerm(set, combineMemberships, memo, (term) => {
      this.budget.tick();
      if (term.sort === BOOL) return this.translate(term);
      if (isOperation(term, "set.empty")) return FALSE;
      if (isOperation(term, "set.singleton")) {
        this.mentioned.add(term.operands[0]);
        return equal(point, term.operands[0]);
      }

      const isBuilt = term.kind === "operation" && SET_BUILDERS.has(term.operator);
      return isBuilt || isOperation(term, "ite") ? undefined : this.newMembership(term, point);
    });
  }

  private newMembership(set: Term, point: Term): Term {
    const membership = { point, set, literal: newVariable("member", BOOL) };
    this.memberships.push(membership);
    this.solver.observe(membership.literal);
    this.solver.assert(this.factsOf(membership));
    return membership.literal;
  }
}

function combineMemberships(set: Term, parts: Term[]): Term {
  if (isOperation(set, "set.union")) return or(parts);
  if (isOperation(set, "set.inter")) return and(parts);
  if (isOperation(set, "ite")) return ite(parts[0], parts[1], parts[2]);
  return and([parts[0], ...parts.slice(1).map(not)]);
}

function isSetOfLocations({ sort }: Term): boolean {
  return isSetSort(sort) && hasFreshValues(elementSort(sort));
}

function isRelation(formula: Term): boolean {
  const isComparison = isOperation(formula, "=") || isOperation(formula, "set.subset");
  return isComparison && isSetOfLocations(formula.operands[0]);
}
