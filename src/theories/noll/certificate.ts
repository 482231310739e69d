/**
 * A proof for long lists, on which the prover's search would drown. Each path is joined from its end,
 * by a lemma for each stretch:  stretch ∗ P(next, target) ⊨ P(here, target).  Those lemmas are small
 * and nearly all alike, so the prover proves each form once. The checker sees to their premises.
 */
import { certificateOf, type Derivation, type Sequent } from "../../evidence/proof/proof.js";
import { EMPTY_HEAP } from "../../heap/heap.js";
import { distinct } from "../../logic/builders.js";
import { constantsOfDefinitions, reachableDefinitions } from "../../logic/call-graph.js";
import { entryOf, groupBy } from "../../logic/containers.js";
import { isPointsTo, isPredicateCall } from "../../logic/heap.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { isNil, isOperation, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { type Certificate, isRefusal } from "../../logic/verdict.js";
import { type Argument, type Conjecture, newConjecture } from "../../prover/conjecture.js";
import { establishInvariants } from "../../prover/invariants.js";
import { NO_LEMMAS } from "../../prover/known-lemmas.js";
import { predicatesIn } from "../../prover/predicates.js";
import { assemble, Prover, sequentsOf, settingOf } from "../../prover/prover.js";
import type { Context } from "../plugin.js";
import { Paths, type Stretch } from "./paths.js";

/** With fewer atoms on the left, the prover's own search is as fast. */
const LEAST_ATOMS = 6;
/** For one lemma. One that takes more is likely to be false. */
const LEMMA = { milliseconds: 500, effort: 1 };

/** Segments are contradictory only by what they allocate, and their invariants say that. */
const BY_ALLOCATION: Argument = { derivation: { rule: "absurd" }, uses: [] };

export async function proveByPaths(context: Context): Promise<Certificate | undefined> {
  const { problem, budget } = context;
  const entailment = problem.entailment(budget);
  if (isRefusal(entailment)) return undefined;

  const sequents = sequentsOf(entailment, problem.sides(budget).variables);
  if (!sequents.every(isLongAndPlain)) return undefined;

  establishInvariants(predicatesIn(sequents.flatMap(({ atoms }) => atoms)), settingOf(context));

  const found: Argument[] = [];
  for (const sequent of sequents) {
    const isDenied = sequent.conclusion.length === 0;
    const argument = isDenied ? BY_ALLOCATION : await new Joining(sequent, context).prove();
    if (argument === undefined) return undefined;
    found.push(argument);
  }
  return certificateOf(assemble(sequents, found, context));
}

function isLongAndPlain({ atoms, conclusion }: Sequent): boolean {
  if (atoms.length < LEAST_ATOMS || conclusion.length > 1) return false;

  const [right = EMPTY_HEAP] = conclusion;
  const isPlain = (atom: Term): boolean =>
    isPointsTo(atom) || isPredicateCall(atom) || atom === TRUE;
  return right.existentials.length === 0 && [...atoms, ...right.atoms].every(isPlain);
}

/** A lemma, the terms for its variables, and the numbers of the atoms that it takes. */
type Use = readonly [Conjecture, readonly Term[], readonly number[]];

class Joining {
  /** The atoms that the heap has by now, under their numbers. */
  private readonly heap: Map<number, Term>;
  private nextNumber: number;
  private readonly uses: Use[] = [];

  private readonly identify: (term: Term) => Term;
  private readonly factsAbout: ReadonlyMap<Term, readonly (readonly [Term, Term])[]>;
  /** The constants that a lemma may not generalise. */
  private readonly constants: ReadonlySet<Variable>;
  private readonly names = new Map<string, Variable>();
  private readonly lemmas = new Map<string, Conjecture>();

  constructor(
    private readonly sequent: Sequent,
    private readonly context: Context,
  ) {
    const atoms = [...sequent.atoms, ...sequent.conclusion[0].atoms];
    this.constants = constantsOfDefinitions(reachableDefinitions(atoms));
    this.identify = identifying(conjuncts(sequent.pure), (one) => !this.isGeneral(one));
    this.heap = new Map(sequent.atoms.map(this.identify).entries());
    this.nextNumber = this.heap.size;

    const mentions = conjuncts(sequent.pure.map(this.identify)).flatMap((fact) => {
      return this.variablesIn([fact]).map((variable) => [variable, fact] as const);
    });
    this.factsAbout = groupBy(mentions, ([variable]) => variable);
  }

  async prove(): Promise<Argument | undefined> {
    const { sequent, context } = this;
    const wanted = sequent.conclusion[0].atoms.map(this.identify);
    const paths = new Paths([...this.heap.values()], context);

    for (const segment of wanted.filter(isPredicateCall)) {
      if (!(await this.join(paths.take(segment) ?? []))) return undefined;
    }
    if (this.uses.length === 0) return undefined;

    const atoms = this.numbersOf(wanted) ?? (await this.proveRest());
    if (atoms === undefined) return undefined;

    const close: Derivation = { rule: "close", disjunct: 0, terms: [], atoms };
    const derivation = this.uses.reduceRight<Derivation>((then, [{ name }, terms, taken]) => {
      return {
        rule: "apply",
        lemma: name,
        terms,
        atoms: taken,
        cases: [{ variables: [], derivation: then }],
      };
    }, close);
    return { derivation, uses: this.uses.map(([lemma]) => lemma) };
  }

  private async join(path: readonly Stretch[]): Promise<boolean> {
    let joined: number[] = [];

    for (const { atoms, rest, avoided, avoidedLater } of path.toReversed()) {
      this.context.budget.check();
      const taken = [...atoms, ...joined];
      const premises = taken.map((number) => this.heap.get(number)!);
      if (premises.length === 1 && premises[0] === rest) {
        joined = taken;
        continue;
      }

      const outside = taken.flatMap((_, atom) => {
        const locations = atom < atoms.length ? avoided : avoidedLater;
        return locations.filter((one) => !isNil(one)).map((location) => ({ atom, location }));
      });
      const terms = this.variablesIn([...premises, rest, ...outside.map((one) => one.location)]);
      const lemma = await this.lemmaFor(premises, rest, outside, terms);
      if (lemma === undefined) return false;
      joined = this.apply([lemma, terms, taken], [rest]);
    }
    return true;
  }

  /** Gives the numbers of the new atoms. */
  private apply(use: Use, results: readonly Term[]): number[] {
    this.uses.push(use);
    for (const number of use[2]) this.heap.delete(number);

    return results.map((atom) => {
      this.heap.set(this.nextNumber, atom);
      return this.nextNumber++;
    });
  }

  /** The heap in the order of these atoms, if it has just those. */
  private numbersOf(wanted: readonly Term[]): number[] | undefined {
    const numbers = groupBy(this.heap.keys(), (number) => this.heap.get(number));
    const found = wanted.flatMap((atom) => (atom === TRUE ? [] : (numbers.get(atom)?.pop() ?? -1)));
    const spare = [...numbers.values()].flat();

    const isMatch = !found.includes(-1) && (spare.length === 0 || wanted.includes(TRUE));
    return isMatch ? [...found, ...spare] : undefined;
  }

  private async proveRest(): Promise<number[] | undefined> {
    const { sequent, heap } = this;
    const lemma = await this.proved({ ...sequent, atoms: [...heap.values()] });
    return (
      lemma && this.apply([lemma, sequent.variables, [...heap.keys()]], sequent.conclusion[0].atoms)
    );
  }

  private async lemmaFor(
    premises: readonly Term[],
    rest: Term,
    outside: Sequent["avoided"],
    terms: readonly Variable[],
  ): Promise<Conjecture | undefined> {
    const variables = terms.map(({ sort }, position) => {
      return entryOf(this.names, `${sort.id} ${position}`, () => newVariable("x", sort));
    });
    const general = substituter(pairUp(terms, variables));
    const [pure, atoms, results] = [this.factsAmong(terms), premises, [rest]].map((part) =>
      part.map(general),
    );
    const avoided = outside.map(({ atom, location }) => ({ atom, location: general(location) }));

    const ids = [pure, atoms, results].map((part) => part.map(({ id }) => id));
    const key = [...ids, avoided.map(({ atom, location }) => `${atom} ${location.id}`)].join(";");
    const known = this.lemmas.get(key);
    if (known !== undefined) return known;

    const conclusion = [{ existentials: [], pure: [], atoms: results }];
    const lemma = await this.proved({ variables, pure, atoms, avoided, conclusion });
    if (lemma !== undefined) this.lemmas.set(key, lemma);
    return lemma;
  }

  private async proved(statement: Sequent): Promise<Conjecture | undefined> {
    const prover = Prover.ofSequents([statement], this.context, NO_LEMMAS);
    if (isRefusal(prover)) return undefined;

    const { budget } = this.context;
    const isProved = await budget.turn(LEMMA.milliseconds, (turn) =>
      prover.search(turn, LEMMA.effort),
    );
    return isProved ? { ...newConjecture("join", statement), proof: prover.found[0] } : undefined;
  }

  /** What the facts say of these variables alone. */
  private factsAmong(variables: readonly Variable[]): Term[] {
    const isAmong = (term: Term): boolean =>
      this.variablesIn([term]).every((one) => variables.includes(one));
    const mentions = variables.flatMap((variable) => this.factsAbout.get(variable) ?? []);

    return [...new Set(mentions.map(([, fact]) => fact))]
      .map((fact) =>
        isOperation(fact, "distinct") ? distinct(fact.operands.filter(isAmong)) : fact,
      )
      .filter((fact) => fact !== TRUE && isAmong(fact));
  }

  private variablesIn(terms: readonly Term[]): Variable[] {
    return [...freeVariables(terms)].filter((variable) => this.isGeneral(variable));
  }

  private isGeneral(variable: Variable): boolean {
    return !isNil(variable) && !this.constants.has(variable);
  }
}

/** Puts one variable for all that the facts equate with it, a fixed one if there is any. */
function identifying(
  facts: readonly Term[],
  isFixed: (variable: Variable) => boolean,
): (term: Term) => Term {
  const parents = new Map<Variable, Variable>();
  const rootOf = (variable: Variable): Variable => {
    while (parents.has(variable)) variable = parents.get(variable)!;
    return variable;
  };

  for (const { operands } of facts.filter((fact) => isOperation(fact, "="))) {
    const roots = new Set(operands.filter((one) => one.kind === "variable").map(rootOf));
    const [chosen, ...others] = [...roots].sort((one, other) => +isFixed(other) - +isFixed(one));
    for (const other of others) parents.set(other, chosen);
  }
  return substituter(new Map([...parents.keys()].map((variable) => [variable, rootOf(variable)])));
}
