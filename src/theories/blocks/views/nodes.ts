/** What it means, on the one heap, that a location is a node of a chain or an index of a `sep.each`. */
import type { Scope } from "../../../heap/definitions.js";
import { type Iteration, openIteration } from "../../../logic/blocks.js";
import { and, ite, not, or } from "../../../logic/builders.js";
import { entryOf, groupBy } from "../../../logic/containers.js";
import { isPredicateCall } from "../../../logic/heap.js";
import { BOOL } from "../../../logic/sorts.js";
import { pairUp, substituter } from "../../../logic/substitution.js";
import { isSpatial, type Term, type Variable } from "../../../logic/terms.js";
import { freeVariables } from "../../../logic/traversal.js";
import { TRUE } from "../../../logic/values.js";
import { isRefusal } from "../../../logic/verdict.js";
import { mapStep, readInlined } from "../shapes.js";
import { areDisjoint, isFilling, type Region, regionOf } from "../spans.js";
import { isEqual, normal, solveFor } from "../sums.js";
import { chainOf, type NodeRule } from "./chains.js";
import { refuse } from "./conjunctions.js";
import type { Encoding, Test } from "./encoding.js";
import { conditionOf, witnessesOf } from "./witnesses.js";

/** The rules for the nodes of one atom, over the location `index`. */
export interface Pattern {
  readonly index: Variable;
  readonly rules: readonly NodeRule[];
  readonly state?: readonly Variable[];
  readonly isTiling?: boolean;
}

/** A call of a chain. */
export interface Call extends Pattern {
  readonly start: Term;
  readonly end: Term;
  readonly firstState: readonly Term[];
  readonly finalState: readonly (Term | undefined)[];
  readonly ending: readonly Term[];
  /** The sets that it collects, and their positions among the operands. */
  readonly sets: readonly Term[];
  readonly collecting: readonly number[];
}

export interface Node {
  /** The contents of the heap fit a rule. It does not say that the regions are allocated. */
  readonly isWellFormed: Term;
  readonly regions: readonly Region[];
  readonly next: Term;
  readonly nextState: readonly Term[];
  readonly adds: readonly Term[];
}

/** The node at a location, if it is reached in this state. */
export type NodeAt = (location: Term, state?: readonly Term[]) => Node;

export function callOf(atom: Term, { layer }: Encoding, scope: Scope): Call {
  const isPlainCall = isPredicateCall(atom) && !atom.operands.some(isSpatial);
  const chain = isPlainCall ? chainOf(atom.symbol, scope) : undefined;
  if (chain?.start.sort !== layer.location) refuse("an atom is no cell, block, range or chain");

  const operands = pairUp(chain.parameters, atom.operands);
  const start = normal(operands.get(chain.start)!);
  const firstState = chain.state.map((one) => operands.get(one)!);
  for (const one of [chain.start, ...chain.state]) operands.delete(one);

  const put = substituter(operands);
  return {
    index: chain.start,
    rules: chain.rules.map((rule) => mapStep(rule, put)),
    state: chain.state,
    firstState,
    finalState: chain.finalState.map((one) => one && put(one)),
    isTiling: chain.isTiling,
    start,
    end: normal(put(chain.end)),
    ending: chain.ending.map(put),
    sets: chain.collected.map(put),
    collecting: chain.collected.map((set) => chain.parameters.indexOf(set)),
  };
}

export function rangeOf(
  atom: Iteration,
  encoding: Encoding,
  { budget }: Scope,
): Pattern & { has: Test } {
  const { variables, guard, body } = openIteration(atom);
  const [index] = variables;
  const heaps = readInlined(body, budget);

  const isPlainRange = variables.length === 1 && !isSpatial(guard) && !isRefusal(heaps);
  if (!isPlainRange || index.sort !== encoding.layer.location || heaps.length === 0)
    refuse("a range is not over locations");
  if (!heaps.every(({ atoms }) => atoms.length > 0 && atoms.every(isFilling)))
    refuse("a member of a range is not made of cells and blocks");

  return {
    index,
    rules: heaps.map((heap) => ({ ...heap, next: index, nextState: [], adds: [] })),
    has: (location) => encoding.ground(substituter(new Map([[index, location]]))(guard)),
  };
}

/** The nodes that would have a cell or the start of a block at this address. */
export function ownersOf({ index, rules }: Pattern, address: Term): Term[] {
  return rules.flatMap(({ atoms, existentials }) => {
    return atoms.flatMap(({ operands: [own] }) => {
      const owner = solveFor([index], [isEqual(own, address)]).values.get(index);
      const isKnown = owner && !existentials.some((one) => freeVariables([owner]).has(one));
      return isKnown ? [owner] : [];
    });
  });
}

/**
 * An asserted node follows some rule, with some values of the locals that the heap leaves open. A wanted
 * node takes the first rule that fits, and the heap must fix all its locals.
 */
export function nodesOf(
  { index, rules, state = [] }: Pattern,
  isAsserted: boolean,
  encoding: Encoding,
): NodeAt {
  const { read, layer } = encoding;
  const choices = rules.map(() => encoding.newFunction("rule", layer.location, BOOL));

  const solved = rules.map((rule) => {
    const { put, unsolved } = witnessesOf(rule.existentials, rule.pure, rule.atoms, read);
    const mentioned = freeVariables(
      [...rule.pure, ...rule.atoms, rule.next, ...rule.nextState].map(put),
    );
    const open = unsolved.filter((one) => mentioned.has(one));
    if (open.length > 0 && !isAsserted) refuse("the heap does not fix the locals of a wanted node");

    const locals = open.map(({ name, sort }) => encoding.newFunction(name, layer.location, sort));
    return { ...mapStep(rule, put), existentials: open, locals };
  });

  const nodeAt = (location: Term, entry: readonly Term[]): Node => {
    const instances = solved.map(({ existentials, locals, pure, atoms, next, nextState }) => {
      const values = [location, ...entry, ...locals.map((local) => local(location))];
      const place = substituter(pairUp([index, ...state, ...existentials], values));
      const put = (term: Term): Term => encoding.reread(place(term));
      const own = atoms.map(put);
      const regions = own.map(regionOf);

      const conditions = [...pure.map(put), ...own.map((atom) => conditionOf(atom, read))];
      const fits = encoding.ground(and([...conditions, areDisjoint(regions)]));
      return { fits, regions, next: normal(put(next)), nextState: nextState.map(put) };
    });

    const wishes = instances.map(({ fits }, at) => (isAsserted ? choices[at](location) : fits));
    const chosen = firstOf(wishes.with(-1, TRUE));
    const regions = instances.flatMap((one, at) => {
      return one.regions.map((region) => ({ ...region, when: chosen[at] }));
    });

    const select = (terms: readonly Term[]): Term =>
      terms.reduceRight((later, own, at) => ite(chosen[at], own, later));

    return {
      isWellFormed: or(instances.map(({ fits }, at) => and([chosen[at], fits]))),
      regions: merged(regions, chosen),
      next: select(instances.map(({ next }) => next)),
      nextState: state.map((_, at) => select(instances.map(({ nextState }) => nextState[at]))),
      adds: rules[0].adds.map((_, set) => or(chosen.filter((__, at) => rules[at].adds[set]))),
    };
  };

  const known = new Map<Term, Node>();
  return (location, entry = []) => {
    return state.length > 0
      ? nodeAt(location, entry)
      : entryOf(known, location, () => nodeAt(location, []));
  };
}

/** For each condition, that it is the first to hold. */
export function firstOf(conditions: readonly Term[]): Term[] {
  return conditions.map((one, at) => and([...conditions.slice(0, at).map(not), one]));
}

/** A region that every rule has is there unconditionally. */
function merged(regions: readonly Region[], chosen: readonly Term[]): Region[] {
  const groups = groupBy(regions, ({ start, end }) => `${start.id} ${end?.id}`);

  return [...groups.values()].map((group) => {
    const conditions = group.map(({ when = TRUE }) => when);
    const isAlways = chosen.every((one) => conditions.includes(one));
    return { ...group[0], when: isAlways ? TRUE : or(conditions) };
  });
}
