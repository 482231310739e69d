/** Steps that turn a given call into wanted ones: splits by size, conversions and hypotheses. */
import { leavesOf } from "../heap/atoms.js";
import { type Scope } from "../heap/definitions.js";
import { callsOf } from "../heap/heap.js";
import { and, equal, exists, not, sum } from "../logic/builders.js";
import { type Heap, isPointsTo, isPredicateCall, type PredicateCall } from "../logic/heap.js";
import { INT } from "../logic/sorts.js";
import { isOperation, operation, type Term } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { haveOneHead } from "./atoms.js";
import { type Conjecture } from "./conjecture.js";
import { contentsOf } from "./contents.js";
import { type Demand } from "./demands.js";
import { type Goal, numberedCalls } from "./goal.js";
import { invariantOf } from "./invariants.js";
import { sizeOf } from "./lemmas/fitting.js";
import { compositionsWith, splits } from "./lemmas/library.js";
import { updates } from "./lemmas/members.js";
import type { OpenLemmas } from "./lemmas/open-lemmas.js";
import { normalise } from "./normal-form.js";
import { type Rule, ruleOf } from "./rules.js";
import { type Setting } from "./setting.js";
import { apply, choose, type Hint, split, type Step } from "./steps.js";
import { mentions } from "./variables.js";
import { startsOf } from "./predicates.js";

type Steps = AsyncGenerator<Step | undefined>;

/** Before a call can be split, the sizes of the pieces have to be fixed, so that they add up. */
export async function chooseSizes(
  goal: Goal,
  openLemmas: OpenLemmas,
  setting: Setting,
): Promise<Step | undefined> {
  const [heap, another] = goal.conclusion;
  if (heap === undefined || another !== undefined || callsOf(heap).length < 2) return undefined;

  if (!heap.existentials.some(({ sort }) => sort === INT)) return undefined;

  const given = [...goal.parts.values()].map(({ atom }) => sizeOf(atom, setting));
  const wanted = heap.atoms.map((atom) => sizeOf(atom, setting));
  if (given.includes(undefined) || wanted.includes(undefined)) return undefined;

  // Other integers, such as keys, are for the split to determine.
  const inSizes = freeVariables(wanted as Term[]);
  const integers = heap.existentials.filter((variable) => inSizes.has(variable));
  if (integers.length === 0 || !(await canSplit(goal, heap, openLemmas, setting))) return undefined;

  const others = new Set(heap.existentials.filter((variable) => !inSizes.has(variable)));
  const required = [...heap.pure, ...heap.atoms.flatMap((atom) => invariantOf(atom, setting))];
  const requirement = and([
    equal(sum(given as Term[]), sum(wanted as Term[])),
    ...required.filter((formula) => !mentions(formula, (variable) => others.has(variable))),
  ]);

  const isPossible = await goal.facts.imply(exists(integers, requirement));
  return isPossible ? choose(goal, integers, requirement, setting) : undefined;
}

/** A list can be split at any size, but a tree cannot, and fixing sizes would then lose the proof. */
async function canSplit(
  goal: Goal,
  heap: Heap,
  openLemmas: OpenLemmas,
  setting: Setting,
): Promise<boolean> {
  for (const [, whole] of numberedCalls(goal)) {
    for (const part of callsOf(heap)) {
      const lemmas = await splits(part.symbol, whole.symbol, setting);
      if (lemmas.some((lemma) => openLemmas.isUsable(lemma))) return true;
    }
  }
  return false;
}

/** Splits a call, or else converts it by a lemma that makes up some operands. */
export async function* reshapings(
  goal: Goal,
  demands: readonly Demand[],
  openLemmas: OpenLemmas,
  setting: Setting,
): Steps {
  const tried = new Set<string>();

  for (const lemmasFor of [splitsFor, conversionsFor]) {
    for (const demand of demands.filter(({ atom }) => isPredicateCall(atom))) {
      for (const [first, given] of demand.nearCalls()) {
        for (const lemma of await lemmasFor(given, demand, setting)) {
          const hints = hintsFor(lemma, 0, demand.atom, (term) => demand.isKnown(term), setting);
          const key = [lemma.name, first, ...hints.map(([, value]) => value.id)].join();
          if (tried.has(key) || !openLemmas.isUsable(lemma)) continue;

          tried.add(key);
          yield await apply(goal, lemma, { first, hints }, setting);
        }
      }
    }
  }

  for (const demand of demands.filter(({ isOutermost }) => isOutermost)) {
    for (const [first, given] of demand.nearCalls()) {
      for (const [lemma, hints] of await cutsFor(given, demand, setting)) {
        if (openLemmas.isUsable(lemma)) yield await apply(goal, lemma, { first, hints }, setting);
      }
    }
  }
}

/** Cuts a piece of the wanted size off either end of a call. The piece may still need converting. */
async function cutsFor(
  given: PredicateCall,
  demand: Demand,
  setting: Setting,
): Promise<[Conjecture, Hint[]][]> {
  const size = isPredicateCall(demand.atom) && sizeToSplitOff(given, demand, setting);
  if (!size) return [];

  const anchors = demand.anchors.map(([, anchor]) => anchor);
  return (await splits(given.symbol, given.symbol, setting)).flatMap((lemma) => {
    const { atoms, conclusion } = lemma.statement;
    const ends = atoms[0].operands.filter((_, at) => anchors.includes(given.operands[at]));
    const piece = conclusion[0].atoms.find(({ operands }) =>
      ends.every((end) => operands.includes(end)),
    );
    const own = piece && sizeOf(piece, setting);
    return own && ends.length > 0 ? [[lemma, [[own, size]]]] : [];
  });
}

/** The size of the wanted atom, if it is known and is not that of the whole call. */
function sizeToSplitOff(given: PredicateCall, demand: Demand, setting: Setting): Term | undefined {
  const [piece, whole] = [sizeOf(demand.atom, setting), sizeOf(given, setting)];
  if (piece === undefined || whole === undefined || !demand.isKnown(piece)) return undefined;
  return normalise(equal(piece, whole)) === TRUE ? undefined : piece;
}

/** The wanted piece has a known size, is tied down, and is open where the split makes up locations. */
async function splitsFor(
  given: PredicateCall,
  demand: Demand,
  setting: Setting,
): Promise<Conjecture[]> {
  const wanted = demand.atom as PredicateCall;
  if (!sizeToSplitOff(given, demand, setting) || demand.anchors.length === 0) return [];

  return (await splits(wanted.symbol, given.symbol, setting)).filter(({ statement }) => {
    const [{ existentials, atoms }] = statement.conclusion;
    return !demand.anchors.some(([position]) =>
      existentials.some((one) => one === atoms[0].operands[position]),
    );
  });
}

async function conversionsFor(
  given: PredicateCall,
  { atom }: Demand,
  setting: Setting,
): Promise<Conjecture[]> {
  const { symbol } = atom as PredicateCall;
  const lemmas = await compositionsWith(given.symbol, undefined, symbol, setting);
  return lemmas.filter((lemma) => !ruleOf(lemma));
}

/** Gives a call the map that is wanted, one entry at a time, where the call does not read that entry. */
export async function* updateMaps(
  goal: Goal,
  demands: readonly Demand[],
  openLemmas: OpenLemmas,
  setting: Setting,
): Steps {
  const tried = new Set<string>();

  for (const [first, given] of numberedCalls(goal)) {
    for (const [position, lemma] of updates(given.symbol, setting)) {
      const map = given.operands[position];

      for (const demand of demands.filter(({ atom }) => isPredicateCall(atom))) {
        const wanted = demand.atom.operands.find(({ sort }) => sort === map.sort);
        const entry = wanted && demand.isKnown(wanted) ? nextEntry(map, wanted) : undefined;
        const key = `${first} ${position} ${wanted?.id}`;
        if (!entry || tried.has(key) || !openLemmas.isUsable(lemma) || openLemmas.has(lemma))
          continue;

        tried.add(key);
        const hints = lemma.statement.variables.slice(-2).map((own, at): Hint => [own, entry[at]]);
        const step = await apply(goal, lemma, { first, hints }, setting);
        // A call that may read the entry is no case to split on: some other step has to take it apart.
        if (step?.uses.length) yield step;
      }
    }
  }
}

/** The index and the value that bring a map one `store` nearer to the wanted one. */
function nextEntry(map: Term, wanted: Term): readonly Term[] | undefined {
  for (let later = wanted; isOperation(later, "store"); later = later.operands[0]) {
    if (later.operands[0] === map) return later.operands.slice(1);
  }
  if (map === wanted || !isOperation(map, "store")) return undefined;

  const [earlier, index, value] = map.operands;
  const restored = operation("select", [earlier, index], value.sort);
  const isRestored = isOperation(value, "select") && value.operands[1] === index;
  return isRestored ? undefined : [index, restored];
}

/** Where the premises leave variables open, the last atom of the conclusion shows their values. */
export async function* applyHypothesis(
  goal: Goal,
  lemma: Conjecture,
  lemmas: readonly Rule[],
  setting: Setting,
): Steps {
  const { atoms, conclusion } = lemma.statement;
  const position = (conclusion.at(0)?.atoms.length ?? 0) - 1;
  const wanted = goal.conclusion.at(0)?.atoms[position];
  const isKnown = (term: Term): boolean =>
    !mentions(term, (one) => goal.conclusion[0].existentials.includes(one));

  const { values = [], endsIf } = lemma.induction ?? {};
  if (endsIf !== undefined && !goal.assumed.includes(not(endsIf))) {
    if (!goal.assumed.includes(endsIf)) yield split(goal, endsIf, setting);
    return;
  }

  for (const [first, call] of numberedCalls(goal)) {
    if (!haveOneHead(leavesOf(atoms)[0], call)) continue;
    if (lemma.induction !== undefined && goal.parts.get(first)?.descent?.from !== 0) continue;

    const step = await apply(goal, lemma, { first, hints: values, lemmas }, setting);
    if (step !== undefined || lemma.induction !== undefined) {
      yield step;
    } else if (wanted !== undefined && haveOneHead(conclusion[0].atoms[position], wanted)) {
      const hints = hintsFor(lemma, position, wanted, isKnown, setting);
      yield await apply(goal, lemma, { first, hints, lemmas }, setting);
    } else if (lemma.proof === undefined) {
      const hints = soughtMembers(lemma, setting).map((member): Hint => [member, member]);
      if (hints.length > 0) yield await apply(goal, lemma, { first, hints, lemmas }, setting);
    }
  }
}

/** The variables that only the facts have, as members of some contents. An induction keeps them. */
function soughtMembers({ statement: { variables, atoms } }: Conjecture, setting: Setting): Term[] {
  const shown = freeVariables(atoms);
  const elements = [...shown].map(({ sort }) => contentsOf(sort, setting)?.element);
  return variables.filter((variable) => !shown.has(variable) && elements.includes(variable.sort));
}

/** Applies a proved lemma so that an atom of its conclusion is a wanted one, or starts at a wanted cell. */
export async function* aimLemma(
  goal: Goal,
  lemma: Conjecture,
  demand: Demand,
  setting: Setting,
): Steps {
  for (const [first, call] of demand.nearCalls()) {
    if (!haveOneHead(lemma.statement.atoms[0], call)) continue;
    for (const hints of aimsOf(lemma, demand, setting))
      yield await apply(goal, lemma, { first, hints }, setting);
  }
}

/** For each atom of a lemma's conclusion that could meet a demand, the hints under which it does. */
export function aimsOf(lemma: Conjecture, demand: Demand, setting: Setting): Hint[][] {
  const { atoms, conclusion } = lemma.statement;
  const [address] = demand.atom.operands;
  const isKnown = (term: Term): boolean => demand.isKnown(term);

  return (conclusion.at(0)?.atoms ?? []).flatMap((target, position): Hint[][] => {
    if (haveOneHead(target, demand.atom))
      return [hintsFor(lemma, position, demand.atom, isKnown, setting)];

    const [start] = isPointsTo(demand.atom) && isKnown(address) ? startsOf(target, setting) : [];
    const isOpen = start !== undefined && !atoms.at(0)?.operands.includes(start);
    return isOpen && start.sort === address.sort ? [[[start, address]]] : [];
  });
}

/** The known operands of a wanted atom, against those of an atom of the lemma's conclusion. */
function hintsFor(
  { statement }: Conjecture,
  position: number,
  wanted: Term,
  isKnown: (term: Term) => boolean,
  setting: Scope,
): Hint[] {
  const [{ existentials, atoms }] = statement.conclusion;

  return atoms[position].operands.flatMap((own, index) => {
    const value = wanted.operands[index];
    const isMadeUp = mentions(own, (variable) => existentials.includes(variable));
    const isGivenData =
      !setting.addresses.isAddress(own) && statement.atoms.at(0)?.operands.includes(own);
    return isMadeUp || isGivenData || !isKnown(value) ? [] : [[own, value] as const];
  });
}
