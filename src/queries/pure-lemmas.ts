/**
 * Lemmas that say nothing of the heap. A heap-free question gets the instances that its terms call
 * for, as in E-matching: a trigger is a call in the lemma, and it is matched modulo the equations that
 * occur in the question. An instance is true whatever led to it, so those equations need not hold.
 *
 * Every lemma with an instance in a refuted question counts as used.
 */
import type { Grant } from "../evidence/proof/proof.js";
import { forall } from "../logic/builders.js";
import { entryOf, groupBy } from "../logic/containers.js";
import { substitute, type Substitution } from "../logic/substitution.js";
import type { FunctionSymbol } from "../logic/symbols.js";
import { isOperation, type Term, type Variable } from "../logic/terms.js";
import { freeVariables, subterms } from "../logic/traversal.js";
import { file } from "../prover/lemmas/lemma-index.js";
import { TUNING } from "../prover/tuning.js";

/** For all values of the variables, the body holds. */
export interface PureLemma {
  readonly variables: readonly Variable[];
  readonly body: Term;
  readonly grant: Grant;
}

/** Terms that have all to occur in a question. */
interface Trigger {
  readonly lemma: PureLemma;
  readonly patterns: readonly Term[];
}

type Key = FunctionSymbol | Term | string;

/** These are in every question, so they trigger nothing. */
const COMMON = new Set("true false not and or => xor = distinct ite + - < <= > >= nil".split(" "));

export class PureLemmas {
  private readonly triggers = new Map<Key, Trigger[]>();

  get isEmpty(): boolean {
    return this.triggers.size === 0;
  }

  /** Gives a function that takes the lemma out. Lemmas have to leave in the reverse order. */
  add(lemma: PureLemma): () => void {
    const undo = triggersOf(lemma).map((patterns) =>
      file({ lemma, patterns }, keyOf(patterns[0]), this.triggers),
    );
    return () => undo.forEach((unfile) => unfile());
  }

  bearOn(formulas: readonly Term[]): boolean {
    return !this.isEmpty && subterms(formulas).some((term) => this.triggers.has(keyOf(term)));
  }

  /** Each with what it rests on. The terms of one round's instances trigger the next. */
  instancesFor(formulas: readonly Term[]): Map<Term, Grant> {
    const instances = new Map<Term, Grant>();

    for (
      let round = 0, count = -1;
      round < TUNING.instanceRounds && instances.size > count;
      round++
    ) {
      count = instances.size;
      const terms = new TermBank([...formulas, ...instances.keys()]);

      for (const { lemma, patterns } of [...terms.byKey.keys()].flatMap(
        (key) => this.triggers.get(key) ?? [],
      )) {
        for (const values of terms.occurrences(patterns, lemma.variables)) {
          if (instances.size === TUNING.instances) return instances;

          const open = lemma.variables.filter((variable) => !values.has(variable));
          instances.set(substitute(forall(open, lemma.body), values), lemma.grant);
        }
      }
    }
    return instances;
  }
}

function keyOf(term: Term): Key {
  if (term.kind === "call") return term.symbol;
  return term.kind === "operation" ? term.operator : term;
}

function groundTerms(formulas: readonly Term[]): Term[] {
  return subterms(formulas, ({ kind }) => kind !== "binder");
}

/** The least terms that have all the variables. Failing that, terms that have them between them. */
function triggersOf({ variables, body }: PureLemma): Term[][] {
  const countIn = (terms: readonly Term[]): number => {
    const free = freeVariables(terms);
    return variables.filter((variable) => free.has(variable)).length;
  };
  const terms = groundTerms([body]);
  const calls = terms.filter(
    (term) => term.kind === "call" || (term.kind === "operation" && !COMMON.has(term.operator)),
  );
  const needed = countIn(calls);

  const isConstant = (term: Term): boolean => term.kind === "variable" && countIn([term]) === 0;
  if (needed === 0) return [...calls, ...terms.filter(isConstant)].map((term) => [term]);

  const whole = calls.filter((term) => countIn([term]) === needed);
  const least = whole.filter(
    (term) => !subterms(term.operands).some((inner) => whole.includes(inner)),
  );
  if (least.length > 0) return least.map((term) => [term]);

  const patterns: Term[] = [];
  for (const term of calls)
    if (countIn([...patterns, term]) > countIn(patterns)) patterns.push(term);
  return [patterns];
}

/** The terms of a question that are under no binder. */
class TermBank {
  readonly byKey: ReadonlyMap<Key, readonly Term[]>;
  private readonly equals = new Map<Term, Term[]>();

  constructor(formulas: readonly Term[]) {
    const terms = groundTerms(formulas);
    this.byKey = groupBy(terms, keyOf);

    for (const { operands } of terms.filter((term) => isOperation(term, "="))) {
      for (const side of operands) entryOf(this.equals, side, () => []).push(...operands);
    }
  }

  *occurrences(
    patterns: readonly Term[],
    variables: readonly Variable[],
    values: Substitution = new Map(),
  ): Generator<Substitution> {
    const [pattern, ...others] = patterns;
    if (pattern === undefined) return yield values;

    for (const term of this.byKey.get(keyOf(pattern)) ?? []) {
      if (!haveOneForm(pattern, term)) continue;

      for (const more of this.matchAll(pattern.operands, term.operands, variables, values)) {
        yield* this.occurrences(others, variables, more);
      }
    }
  }

  private *matchAll(
    patterns: readonly Term[],
    terms: readonly Term[],
    variables: readonly Variable[],
    values: Substitution,
  ): Generator<Substitution> {
    if (patterns.length === 0) return yield values;

    for (const more of this.match(patterns[0], terms[0], variables, values)) {
      yield* this.matchAll(patterns.slice(1), terms.slice(1), variables, more);
    }
  }

  private *match(
    pattern: Term,
    term: Term,
    variables: readonly Variable[],
    values: Substitution,
  ): Generator<Substitution> {
    if (pattern.sort !== term.sort) return;

    const variable = variables.find((one) => one === pattern);
    if (variable !== undefined && !values.has(variable))
      return yield new Map(values).set(variable, term);

    const equals = this.classOf(term);
    if (variable !== undefined)
      return yield* equals.has(values.get(variable) as Term) ? [values] : [];

    for (const other of equals) {
      if (haveOneForm(pattern, other))
        yield* this.matchAll(pattern.operands, other.operands, variables, values);
    }
  }

  private classOf(term: Term): Set<Term> {
    const members = new Set([term]);
    for (const member of members)
      for (const other of this.equals.get(member) ?? []) members.add(other);
    return members;
  }
}

function haveOneForm(pattern: Term, term: Term): boolean {
  return keyOf(pattern) === keyOf(term) && pattern.operands.length === term.operands.length;
}
