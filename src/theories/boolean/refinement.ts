/**
 * Quantifiers by counter-example-guided refinement. A block that is to hold is skolemised. One that
 * is to fail becomes a *claim*: a Boolean constant that says so. When a model makes a claim, the
 * block is solved at that model's values, by the same method. A solution refutes the claim, and
 * gives an instance of the block's body that the claim must exclude from then on. A block has
 * finitely many instances, and each is less deeply quantified, so this ends.
 */
import type { Valuation } from "../../pure/equality-solver.js";
import { PureSolver } from "../../pure/pure-solver.js";
import type { Budget } from "../../logic/budget.js";
import { and, implies, not, notEqual, or } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { BOOL } from "../../logic/sorts.js";
import { freshCopies, openBinder } from "../../logic/substitution.js";
import {
  binder,
  element,
  isExistential,
  isOperation,
  newVariable,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { FALSE, isValue, TRUE } from "../../logic/values.js";
import { type Decider, GiveUp, type Unknown, type Unsatisfiable } from "../../logic/verdict.js";
import { type QuantifierBlock, blockOf, replaceIn, tidied } from "./blocks.js";
import { isConnective } from "./formulas.js";
import type { ValueSpaces } from "./value-spaces.js";

type Outcome = Valuation | Unsatisfiable | Unknown;

export interface RefinementContext {
  readonly decide: Decider;
  readonly spaces: ValueSpaces;
  readonly budget: Budget;
}

interface Claim extends QuantifierBlock {
  readonly flag: Variable;
  /** For each variable, a constant that differs from the comparands and from the other ones. */
  readonly freshWitnesses: readonly Variable[];
  readonly instances: Set<Term>;
}

/** For each block at given values, the values of its variables that satisfy it, or `null`. */
type Solutions = Map<Term, readonly Term[] | null>;

export class Refinement {
  private readonly solver: PureSolver;
  private readonly claims: Claim[] = [];
  private readonly abstractions = new Map<Term, Term>();

  constructor(
    private readonly context: RefinementContext,
    private readonly solutions: Solutions = new Map(),
  ) {
    this.solver = new PureSolver(context.decide, context.budget);
  }

  assert(formula: Term): void {
    this.solver.assert(unwind(this.abstract(formula)));
  }

  /** Precondition: the term has no quantifier. */
  observe(term: Term): void {
    this.solver.observe(term);
  }

  /** Refines in process first, with the theories' atoms opaque: most refutations need no more. */
  async solve(): Promise<Outcome> {
    const outcome = await this.refine();
    if ("answer" in outcome || this.solver.isExact) return outcome;

    this.solver.becomeExact();
    return this.refine();
  }

  private async refine(): Promise<Outcome> {
    for (;;) {
      this.context.budget.check();
      const outcome = await this.solver.solve(this.claims.map((claim) => claim.flag));
      if ("answer" in outcome) return outcome;

      // A refuted claim whose instance is not new has a refuted claim inside that instance.
      let isRefined = false;
      for (const claim of this.claims.filter(({ flag }) => outcome.values.get(flag) === TRUE)) {
        const instance = await this.counterExample(claim, outcome.values);
        if (instance === undefined || claim.instances.has(instance)) continue;

        claim.instances.add(instance);
        this.assert(implies(claim.flag, not(instance)));
        isRefined = true;
      }
      if (!isRefined) return outcome;
    }
  }

  /** A formula with no block that implies this one, provided that its claims are true. */
  private *abstract(formula: Term): Recursion<Term> {
    if (!hasFeature(formula, Feature.quantifier)) return formula;
    this.context.budget.tick();

    const known = this.abstractions.get(formula) ?? (yield* descend(this.weaken(formula)));
    this.abstractions.set(formula, known);
    return known;
  }

  private *weaken(formula: Term): Recursion<Term> {
    const isNegated = isOperation(formula, "not");
    const subject = isNegated ? formula.operands[0] : formula;

    if (isExistential(subject)) {
      if (!isNegated) return yield* this.abstract(openBinder(subject).body);

      const tidy = tidied(subject);
      if (tidy !== subject) return yield* this.abstract(not(tidy));

      const block = blockOf(subject, this.context.spaces);
      return block === undefined ? formula : this.newClaim(block);
    }
    if (!isConnective(subject)) return formula;

    const parts: Term[] = [];
    for (const operand of subject.operands) {
      const isFlipped = isNegated !== isOperation(subject, "not");
      parts.push(yield* this.abstract(isFlipped ? not(operand) : operand));
    }
    return isOperation(subject, "and") !== isNegated ? and(parts) : or(parts);
  }

  private newClaim(block: QuantifierBlock): Variable {
    const flag = newVariable("claim", BOOL);
    const freshWitnesses = freshCopies(block.quantifier.variables);
    this.claims.push({ ...block, flag, freshWitnesses, instances: new Set() });

    for (const term of [flag, ...block.conditions, ...block.comparands]) this.solver.observe(term);
    return flag;
  }

  /** An instance of the block's body that is true at these values. */
  private async counterExample(
    claim: Claim,
    values: ReadonlyMap<Term, Term>,
  ): Promise<Term | undefined> {
    const { budget } = this.context;
    const { variables, operands } = claim.quantifier;
    const { replacements, terms } = tokensFor(claim, values);

    const solution = await this.solutionOf(variables, replaceIn(operands[0], replacements, budget));
    if (solution === null) return undefined;

    const witnesses = new Map<Term, Term>();
    variables.forEach((variable, position) => {
      const value = solution[position];
      if (!terms.has(value)) terms.set(value, this.freshWitness(claim, position));
      witnesses.set(variable, terms.get(value) as Term);
    });
    return replaceIn(operands[0], witnesses, budget);
  }

  private async solutionOf(
    variables: readonly Variable[],
    body: Term,
  ): Promise<readonly Term[] | null> {
    if (body === FALSE) return null;

    const key = binder("exists", variables, body);
    const known = this.solutions.get(key);
    if (known !== undefined) return known;

    const inner = new Refinement(this.context, this.solutions);
    inner.assert(body);
    for (const variable of variables) inner.observe(variable);

    const outcome = await inner.refine();
    const solution =
      "answer" in outcome ? null : variables.map((it) => outcome.values.get(it) as Term);
    this.solutions.set(key, solution);
    return solution;
  }

  /** The sort has values to spare, so what is asserted here excludes no model. */
  private freshWitness({ freshWitnesses, comparands }: Claim, position: number): Term {
    const witness = freshWitnesses[position];

    for (const other of [...comparands, ...freshWitnesses]) {
      if (other === witness || other.sort !== witness.sort) continue;
      this.solver.assert(notEqual(witness, other));
    }
    return witness;
  }
}

/**
 * Replaces each condition by its truth value, and each comparand by a token for its value. `terms`
 * leads from a truth value or a token back to a term that has it.
 */
function tokensFor(
  { conditions, comparands }: QuantifierBlock,
  values: ReadonlyMap<Term, Term>,
): { replacements: Map<Term, Term>; terms: Map<Term, Term> } {
  const replacements = new Map(conditions.map((it) => [it, values.get(it) as Term]));
  const terms = new Map<Term, Term>([TRUE, FALSE].map((truth) => [truth, truth]));
  const tokens = new Map<Term, Term>();

  for (const comparand of comparands) {
    const value = values.get(comparand) as Term;
    if (!isValue(value)) {
      throw new GiveUp({ kind: "incomplete", explanation: "a value has no canonical form" });
    }

    const token = tokens.get(value) ?? element(comparand.sort, tokens.size);
    if (!tokens.has(value)) terms.set(token, comparand);
    tokens.set(value, token);
    replacements.set(comparand, token);
  }
  return { replacements, terms };
}
