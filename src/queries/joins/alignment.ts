/**
 * One shape for two states. Regions are paired by the names of their roots and exits, and folded until
 * they are alike. A region with no partner becomes a call that is empty in the other state.
 */
import { rulesOf, unfoldCall } from "../../heap/rules.js";
import { isIteration } from "../../logic/blocks.js";
import { and, equal } from "../../logic/builders.js";
import { isPointsTo, isPredicateCall, type PredicateCall } from "../../logic/heap.js";
import { substitute } from "../../logic/substitution.js";
import { isNil, type Term } from "../../logic/terms.js";
import { callOf, freshParameters, parametersOf } from "../../prover/predicates.js";
import { mentions } from "../../prover/variables.js";
import { definitionsIn } from "../projection.js";
import { fold, type Located, predicatesFor } from "./folding.js";
import { counterparts, exitsOf, regionsOf } from "./regions.js";
import { addRanges } from "./ranges.js";
import { type Pair, Shape } from "./shape.js";
import { State } from "./state.js";
import { emptyRules, headOf, predicatesOf, rolesOf, rootOfAtom, slotsOf } from "./vocabulary.js";

/** `undefined` if the states are better kept apart. */
export async function commonShape(states: Pair<State>): Promise<Shape | undefined> {
  const hasRange = states.some(({ heap }) => heap.atoms.some(isIteration));
  const hasPredicates = predicatesOf(states[0].workspace).length > 0;
  const ways =
    hasRange || !hasPredicates
      ? [shapeWithRanges, shapeOfRegions]
      : [shapeOfRegions, shapeWithRanges];
  return (await ways[0](states)) ?? ways[1](states);
}

async function shapeWithRanges(states: Pair<State>): Promise<Shape | undefined> {
  const shape = new Shape(states);
  const taken = addRanges(shape);
  if (taken === undefined) return undefined;

  const [first, second] = states.map(({ heap, parameters, workspace }) => {
    const atoms = heap.atoms.filter((atom) => !taken.includes(atom));
    return new State({ ...heap, atoms }, parameters, workspace);
  });
  return (await addRegions(shape, [first, second], [])) ? shape : undefined;
}

async function shapeOfRegions(states: Pair<State>): Promise<Shape | undefined> {
  const rooted = states.map((state) => {
    return regionsOf(state).flatMap(({ root }) => (root === undefined ? [] : state.namesOf(root)));
  });
  const lopsided = rooted.flat().filter((name) => !rooted.every((names) => names.includes(name)));

  // A pointer that is nil at first and trails another later needs a case for each.
  const nils = lopsided.filter((name) => states.some((state) => state.isNil(name)));
  if (nils.some((name) => isTrailing(name, states))) return undefined;

  const shape = await shapeOf(states, []);
  if (shape !== undefined) return nils.every((name) => shape.keeps(name)) ? shape : undefined;

  // But a predicate may have an operand for such a pointer, as for the last cell of a segment.
  const inner = lopsided.filter((name) => {
    return states.some((state, side) => !rooted[side].includes(name) && isOperand(name, state));
  });
  const coarse = inner.length > 0 ? await shapeOf(states, inner) : undefined;
  return inner.every((name) => coarse?.keeps(name)) ? coarse : undefined;
}

/** Tells before any folding that no call can start at the name in one state and be empty in the other. */
function isTrailing(name: Term, states: Pair<State>): boolean {
  const [state, other] = states[0].isNil(name) ? states.toReversed() : states;
  const { workspace } = state;
  const predicates = predicatesOf(workspace);
  const hasInnerOperand = predicates.some((predicate) => {
    return parametersOf(predicate).filter((one) => workspace.addresses.isAddress(one)).length > 2;
  });

  const region = regionsOf(state).find(({ root }) => root && state.areEqual(root, name));
  if (hasInnerOperand || region === undefined || state.isNil(name)) return false;

  const ends = exitsOf(region, predicates, state).flatMap((exit) => state.namesOf(exit));
  return ends.length > 0 && !ends.some((end) => other.isNil(end));
}

function isOperand(name: Term, state: State): boolean {
  const operands = state.heap.atoms.filter(isPredicateCall).flatMap((call) => call.operands);
  return operands.some((operand) => state.areEqual(operand, name));
}

async function shapeOf(states: Pair<State>, ignored: readonly Term[]): Promise<Shape | undefined> {
  const shape = new Shape(states);
  return (await addRegions(shape, states, ignored)) ? shape : undefined;
}

async function addRegions(
  shape: Shape,
  states: Pair<State>,
  ignored: readonly Term[],
): Promise<boolean> {
  const [firsts, seconds] = states.map((state) => {
    return regionsOf(state, ignored).map((region) => ({ region, state }));
  });
  const pairs = pairUpRegions(firsts, seconds);

  for (const pair of pairs) if (!(await addPair(shape, pair))) return false;

  for (const [side, parts] of [firsts, seconds].entries()) {
    for (const part of parts.filter((one) => !pairs.flat().includes(one))) {
      if (!(await addSingle(shape, part, side))) return false;
    }
  }
  return true;
}

/** The pairs that are most alike are chosen first. */
function pairUpRegions(firsts: readonly Located[], seconds: readonly Located[]): Pair<Located>[] {
  const ranked = firsts
    .flatMap((first) => seconds.map((second): Pair<Located> => [first, second]))
    .map((pair) => ({ pair, likeness: likenessOf(pair) }))
    .filter(({ likeness }) => likeness > 0)
    .sort((one, other) => other.likeness - one.likeness);

  const pairs: Pair<Located>[] = [];
  for (const { pair } of ranked) {
    if (!pair.some((part) => pairs.flat().includes(part))) pairs.push(pair);
  }
  return pairs.sort(([one], [other]) => firsts.indexOf(one) - firsts.indexOf(other));
}

function likenessOf(pair: Pair<Located>): number {
  const [first, second] = pair;
  const areAlike = counterparts(first.region, second.region) !== undefined;
  if (first.region.root === undefined || second.region.root === undefined) {
    return Number(areAlike && first.region.atoms.every((atom) => first.state.isVisible(atom)));
  }

  const roots = pair.map(({ region, state }) => state.namesOf(region.root as Term));
  const exits = pair.map(({ region, state }) => {
    const all = exitsOf(region, predicatesOf(state.workspace), state);
    return all.map((exit) => state.namesOf(exit));
  });
  const goals = exits.map((all) => {
    const proper = all.filter((names) => !names.some(isNil));
    return proper.length > 0 ? proper.flat() : ["none"];
  });
  const meet = ([one, other]: unknown[][]): boolean => one.some((name) => other.includes(name));

  // One call for both would forget where each of them ends.
  const ends = exits.map((all) => all.flat());
  if (ends.every((names) => names.length > 0) && !meet(ends)) return 0;

  if (!meet(roots) && roots.flat().length > 0) return 0;
  return 1 + 4 * Number(meet(roots)) + 2 * Number(meet(goals)) + Number(areAlike);
}

async function addPair(shape: Shape, [first, second]: Pair<Located>): Promise<boolean> {
  const likes = counterparts(first.region, second.region);
  if (likes !== undefined) {
    for (const [position, like] of likes.entries()) shape.add([first.region.atoms[position], like]);
    return true;
  }

  if (areHeadsTelling([first, second]) && (await addBehindHeads(shape, [first, second])))
    return true;

  for (const predicate of predicatesFor([first, second], shape.states)) {
    const later = await fold(second, predicate, first.state);
    const earlier =
      later &&
      (first.region === second.region ? later : await fold(first, predicate, second.state));
    if (earlier === undefined || later === undefined) continue;

    shape.add([earlier.call, later.call]);
    shape.learnt[0].push(...earlier.facts);
    shape.learnt[1].push(...later.facts);
    return true;
  }
  return false;
}

/** A call would forget that a cycle has a cell, or that the first cell holds a parameter. */
function areHeadsTelling(pair: Pair<Located>): boolean {
  const heads = pair.map(({ region }) => region.atoms[0]);
  if (!heads.every(isPointsTo) || headOf(heads[0]) !== headOf(heads[1])) return false;

  const areCycles = pair.every(({ region, state }) => {
    const exits = exitsOf(region, predicatesOf(state.workspace), state);
    return exits.some((exit) => state.areEqual(exit, region.root as Term));
  });
  const { parameters, workspace } = pair[0].state;
  const holds = (datum: Term): boolean => {
    return pair.every(({ state }, side) => {
      return slotsOf(heads[side]).some((field, slot) => slot > 0 && state.areEqual(field, datum));
    });
  };
  return areCycles || parameters.some((one) => !workspace.addresses.isAddress(one) && holds(one));
}

async function addBehindHeads(shape: Shape, pair: Pair<Located>): Promise<boolean> {
  if (pair.some(({ region }) => region.attached.length > 0)) return false;

  const [first, second] = pair.map(({ region, state }): Located | undefined => {
    const atoms = region.atoms.slice(1);
    if (atoms.length === 0) return undefined;
    return { state, region: { ...region, atoms, root: rootOfAtom(atoms[0], state.workspace) } };
  });

  const undo = shape.mark();
  shape.add([pair[0].region.atoms[0], pair[1].region.atoms[0]]);
  const isAdded =
    first && second
      ? await addPair(shape, [first, second])
      : await addSingle(shape, (first ?? second) as Located, first ? 0 : 1);
  if (!isAdded) undo();
  return isAdded;
}

async function addSingle(shape: Shape, part: Located, side: number): Promise<boolean> {
  const other = shape.states[1 - side];
  if (!mayVanish(shape, part, side)) return false;

  for (const predicate of predicatesFor([part], shape.states)) {
    if (emptyRules(rulesOf(predicate, other.workspace)).length === 0) continue;

    const folded = await fold(part, predicate, other);
    const empty = folded && (await emptyCall(shape, folded.call, side));
    if (folded === undefined || empty === undefined) continue;

    shape.add(side === 0 ? [folded.call, empty] : [empty, folded.call]);
    shape.learnt[side].push(...folded.facts);
    return true;
  }
  return false;
}

/** In the other state, the root of the region is nil or one of its exits. */
function mayVanish(shape: Shape, { region, state }: Located, side: number): boolean {
  if (region.root === undefined) return false;

  const other = shape.states[1 - side];
  const exits = exitsOf(region, predicatesOf(state.workspace), state);
  const ends = exits.flatMap((exit) => imagesOf(shape, exit, side));
  return imagesOf(shape, region.root, side).some((root) => {
    return other.isNil(root) || ends.some((end) => other.areEqual(root, end));
  });
}

/** What stands in the other state for a term of the state on this side. */
function imagesOf(shape: Shape, term: Term, side: number): Term[] {
  const state = shape.states[side];
  const names = state.isLocation(term) ? state.namesOf(term) : [];
  const slots = shape.slots.filter(({ values }) => state.areEqual(values[side], term));
  const images = slots.map(({ values }) => values[1 - side]);
  return [...new Set([...names, ...images, ...(state.isVisible(term) ? [term] : [])])];
}

/** A call like this one that holds of the empty heap in the other state. */
async function emptyCall(
  shape: Shape,
  { symbol, operands }: PredicateCall,
  side: number,
): Promise<Term | undefined> {
  const other = shape.states[1 - side];
  const { root, end } = rolesOf(symbol, other.workspace);
  const unknowns = freshParameters(symbol);
  const call = callOf(symbol, unknowns);
  const images = operands.map((operand) => imagesOf(shape, operand, side));

  for (const { pure, existentials } of emptyRules(unfoldCall(call, other.workspace))) {
    const open = [...existentials, ...unknowns];

    for (const start of images[root]) {
      const equations = [equal(unknowns[root], start), ...pure];
      const valueOf = (term: Term): Term => substitute(term, definitionsIn(equations, open));

      for (const [position, unknown] of unknowns.entries()) {
        const isOpen = mentions(valueOf(unknown), (variable) => open.includes(variable));
        if (isOpen && images[position].length > 0)
          equations.push(equal(unknown, images[position][0]));
      }

      const ends = end < 0 ? [] : images[end];
      if (ends.length > 0 && !ends.some((image) => other.areEqual(image, start))) continue;
      if (await other.facts.imply(valueOf(and(equations)))) return valueOf(call);
    }
  }
  return undefined;
}
