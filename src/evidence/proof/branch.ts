/** What is known at one point of a derivation: pure facts, and the atoms that make up the heap. */
import type { Budget } from "../../logic/budget.js";
import { and, distinct, equal, implies, notEqual, or } from "../../logic/builders.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import type { RecursiveFunction } from "../../logic/symbols.js";
import { isOperation, nil, type Term, type Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import type { Trace } from "./descent.js";
import { type Allocation, type Heap, type Invariant, Refusal, type Sequent } from "./proof.js";
import { isHeapFree, isPredicateAtom } from "./reading.js";

/** A part of the heap, and the atom that holds of it. */
export interface Part {
  readonly atom: Term;
  readonly allocations: readonly Allocation[];
  /** Locations that the part does not allocate. */
  readonly avoided: readonly Term[];
  readonly trace?: Trace;
}

/** What a new part inherits from the premise or the call that it comes from. */
export type Origin = Pick<Part, "avoided" | "trace">;

export function originOfPremise({ avoided }: Sequent, position: number): Origin {
  return {
    avoided: avoided.filter(({ atom }) => atom === position).map(({ location }) => location),
    trace: { from: position, isStrict: false },
  };
}

export function originByUnfolding({ avoided, trace }: Part): Origin {
  return { avoided, trace: trace && { ...trace, isStrict: true } };
}

export type Invariants = Pick<ReadonlyMap<RecursiveFunction, Invariant>, "get">;

/** What an atom implies by itself. */
export function consequencesOf(
  atom: Term,
  invariants: Invariants,
): Pick<Invariant, "pure" | "allocations"> {
  if (isOperation(atom, "pto")) {
    return { pure: [], allocations: [{ condition: TRUE, location: atom.operands[0] }] };
  }

  const invariant = isPredicateAtom(atom) ? invariants.get(atom.symbol) : undefined;
  if (invariant === undefined) return { pure: [], allocations: [] };

  const atOperands = substituter(pairUp(invariant.parameters, atom.operands));
  return {
    pure: invariant.pure.map(atOperands),
    allocations: invariant.allocations.map(({ condition, location }) => {
      return { condition: atOperands(condition), location: atOperands(location) };
    }),
  };
}

/** The location is one of those that are allocated. */
export function isAmong(location: Term, allocations: readonly Allocation[]): Term {
  const comparable = allocations.filter((other) => other.location.sort === location.sort);
  return or(comparable.map((other) => and([other.condition, equal(location, other.location)])));
}

/** The part does not allocate the location: it is said not to, or nil is there, or another part. */
export function avoids(part: Part, location: Term, parts: Iterable<Part>): Term {
  const known = [nil(location.sort), ...part.avoided];
  return isAmong(location, [
    ...known.map((other) => ({ condition: TRUE, location: other })),
    ...[...parts].flatMap((other) => (other === part ? [] : other.allocations)),
  ]);
}

export function surelyAllocates({ allocations }: Pick<Part, "allocations">): boolean {
  return allocations.some(({ condition }) => condition === TRUE);
}

/** No part allocates nil, what it avoids, or what another part allocates. */
export function separationFacts(parts: readonly Part[], budget: Budget): Term[] {
  const facts: Term[] = [];
  const keepApart = ({ condition, location }: Allocation, other: Term, when: Term = TRUE): void => {
    budget.tick();
    if (location.sort !== other.sort) return;
    facts.push(implies(and([condition, when]), notEqual(location, other)));
  };

  // Cells may be many, so one `distinct` for each sort stands for their pairs.
  const cells = parts.filter(({ atom }) => isOperation(atom, "pto"));
  const addresses = cells.map(({ atom }) => atom.operands[0]);
  for (const sort of new Set(addresses.map((address) => address.sort))) {
    facts.push(distinct(addresses.filter((address) => address.sort === sort)));
  }

  for (const { allocations, avoided } of parts) {
    for (const one of allocations) {
      for (const other of [nil(one.location.sort), ...avoided]) keepApart(one, other);
    }
  }

  const earlier = cells.flatMap((cell) => cell.allocations);
  for (const { allocations } of parts.filter(({ atom }) => !isOperation(atom, "pto"))) {
    for (const one of allocations) {
      for (const other of earlier) keepApart(one, other.location, other.condition);
    }
    for (const one of allocations) earlier.push(one);
  }
  return facts;
}

export class Branch {
  constructor(
    private readonly invariants: Invariants,
    private readonly budget: Budget,
    readonly facts = new Set<Term>(),
    /** By the number of the atom. */
    readonly parts = new Map<number, Part>(),
    private nextNumber = 0,
    /** The checker's variable for each name of the proof. */
    private readonly names = new Map<Variable, Term>(),
  ) {}

  fork(): Branch {
    const { invariants, budget, facts, parts, nextNumber, names } = this;
    return new Branch(
      invariants,
      budget,
      new Set(facts),
      new Map(parts),
      nextNumber,
      new Map(names),
    );
  }

  name(names: readonly Variable[], variables: readonly Variable[]): void {
    requireSorts(names, variables);
    names.forEach((name, index) => this.names.set(name, variables[index]));
  }

  /** A term of the proof, over the checker's variables. */
  translate(term: Term): Term {
    return substituter(this.names)(term);
  }

  /** Heap-free terms of the proof that are to replace these variables. */
  translateFor(variables: readonly Term[], terms: readonly Term[]): Term[] {
    requireSorts(terms, variables);
    return terms.map(substituter(this.names));
  }

  /** Removes an atom, so that none is used twice. */
  take(number: number): Part {
    const part = this.parts.get(number);
    if (part === undefined) throw new Refusal(`there is no atom ${number}`);

    this.parts.delete(number);
    return part;
  }

  put(part: Part): void {
    this.parts.set(this.nextNumber++, part);
  }

  /** Adds a heap, with all that its atoms imply. `origin` tells what else is known of each. */
  assume(heap: Pick<Heap, "pure" | "atoms">, origin: (position: number) => Origin): void {
    for (const fact of heap.pure) this.facts.add(fact);

    heap.atoms.forEach((atom, position) => {
      const { pure, allocations } = consequencesOf(atom, this.invariants);
      const { avoided, trace } = origin(position);
      for (const fact of pure) this.facts.add(fact);
      this.put({ atom, allocations, avoided, trace: isPredicateAtom(atom) ? trace : undefined });
    });

    for (const fact of separationFacts([...this.parts.values()], this.budget)) this.facts.add(fact);
  }
}

export function requireSorts(
  terms: readonly Term[],
  expected: readonly Pick<Term, "sort">[],
): void {
  const fits = (term: Term, index: number): boolean => {
    return term.sort === expected[index].sort && isHeapFree(term);
  };
  if (terms.length !== expected.length || !terms.every(fits)) {
    throw new Refusal("a list of terms has the wrong length or sorts, or speaks of the heap");
  }
}

/** One call for the union of some parts. It allocates what they do. */
export function joined(atom: Term, parts: readonly Part[]): Part {
  const allocations = parts.flatMap((part) => part.allocations);
  return { atom, allocations, avoided: avoidedByAll(parts) };
}

export function avoidedByAll(parts: readonly Part[]): Term[] {
  const candidates = parts.at(0)?.avoided ?? [];
  return candidates.filter((location) => parts.every((part) => part.avoided.includes(location)));
}
