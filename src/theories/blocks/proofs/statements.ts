/** The two lemmas by which a wanted list gets through a given one. `inductions.ts` proves them. */
import { unfoldCall } from "../../../heap/rules.js";
import { entryOf } from "../../../logic/containers.js";
import { type Heap, isPredicateCall, type PredicateCall } from "../../../logic/heap.js";
import { INT } from "../../../logic/sorts.js";
import { freshCopies, pairUp, type Substitution } from "../../../logic/substitution.js";
import { call, newVariable, type Term, type Variable } from "../../../logic/terms.js";
import type { HeapList } from "../lists.js";
import { type Segment, segmentOf } from "../memory.js";
import { contains } from "../spans.js";
import { isEqual, mentionsAny, normal } from "../sums.js";
import { noProof, type Setting } from "./setting.js";
import { linearSummaryOf } from "./summaries.js";

/** A segment with its call. */
export interface Called extends Segment {
  readonly atom: Term;
}

/** The call with other operands at some parameters. */
export function callWith(
  { list, atom, operands }: Called,
  parameters: readonly (Term | undefined)[],
  terms: readonly Term[],
): PredicateCall {
  const own = list.parameters.map((one, at) => terms[parameters.indexOf(one)] ?? operands[at]);
  return call((atom as PredicateCall).symbol, own) as PredicateCall;
}

/** The same list from another address and state. */
export function callFrom(segment: Called, start: Term, state: readonly Term[]): PredicateCall {
  const { list } = segment;
  return callWith(segment, [list.start, ...list.state], [start, ...state]);
}

function called(atom: PredicateCall, list: HeapList): Called {
  return { ...segmentOf(list, atom.operands), atom };
}

/** The empty rule of a list's call and its step, each with its position. */
export function rulesOfList(
  atom: PredicateCall,
  { context }: Setting,
): Record<"base" | "step", { position: number; heap: Heap }> {
  const rules = unfoldCall(atom, context).map((heap, position) => ({ position, heap }));
  const step = rules.find(({ heap }) => recursiveCallIn(heap, atom));
  const base = rules.find((rule) => rule !== step);
  if (rules.length !== 2 || !step || !base) throw noProof("a heap list has more than two rules");
  return { base, step };
}

export function recursiveCallIn(
  { atoms }: Heap,
  { symbol }: PredicateCall,
): PredicateCall | undefined {
  return atoms.filter(isPredicateCall).find((atom) => atom.symbol === symbol);
}

/**
 * given(x, s) ∗ wanted(end, final) ⊨ wanted(x, s), where `end` and `final` are those of the given list.
 * Where the two lists end together, there is no second premise.
 */
export interface Passage {
  readonly pure: readonly Term[];
  readonly given: Called;
  readonly tail?: PredicateCall;
  readonly wanted: Called;
  /** The variables x and s…, on which the induction goes. */
  readonly position: readonly Variable[];
  /** Makes the lemma one about the two calls. */
  readonly values: Substitution;
}

/** At the operands of the calls. It may use that the given list has chunks up to x. */
export function ownPassage(given: Called, wanted: Called, hasTail: boolean): Passage {
  const passage = passageOf(given, wanted, hasTail);
  const [end, ...finalState] = passage.position;
  return { ...passage, pure: [...passage.pure, linearSummaryOf({ ...given, end, finalState })] };
}

/** At any operands that are equal where those of the calls are. Calls alike in that have one key. */
export function generalPassage(
  given: Called,
  wanted: Called,
  hasTail: boolean,
): Passage & { key: string } {
  const variables = new Map<Term, Variable>();
  const pattern: (number | string)[] = [String(hasTail)];

  const [one, other] = [given, wanted].map(({ list, atom, operands }) => {
    pattern.push(`list ${list.start.id}`);
    const general = list.parameters.map((parameter, at) => {
      if (parameter === list.start || list.state.includes(parameter)) return parameter;

      const variable = entryOf(variables, operands[at], () => freshCopies([parameter])[0]);
      pattern.push([...variables.values()].indexOf(variable));
      return variable;
    });
    return called(call((atom as PredicateCall).symbol, general) as PredicateCall, list);
  });

  const passage = passageOf(one, other, hasTail);
  const values = pairUp(
    [...passage.position, ...variables.values()],
    [given.start, ...given.state, ...variables.keys()],
  );
  return { ...passage, values, key: pattern.join() };
}

function passageOf(given: Called, wanted: Called, hasTail: boolean): Passage {
  const position = freshCopies([given.list.start, ...given.list.state]);
  const [start, ...state] = position;

  return {
    pure: hasTail ? [] : [isEqual(given.end, wanted.end)],
    given: called(callFrom(given, start, state), given.list),
    tail: hasTail ? callFrom(wanted, given.end, given.finalState) : undefined,
    wanted: called(callFrom(wanted, start, state), wanted.list),
    position,
    values: pairUp(position, [given.start, ...given.state]),
  };
}

/** Whether each first part of the list is a call too: its end and final state are parameters of their own. */
export function hasPrefixes({ parameters, end, finalState, chunk }: HeapList): boolean {
  const ends = [end, ...finalState.filter((final) => final !== undefined)];
  const own = parameters.filter((parameter) => ends.includes(parameter));
  const contents = chunk.fillings.flatMap((one) =>
    one.kind === "cell" ? [one.end, one.content] : one.end,
  );
  const terms = [...chunk.guard, ...contents, ...chunk.nextState];
  return own.length === ends.length && !mentionsAny(terms, own);
}

/** list(x, s) ∧ x ≤ address < end ⊨ ∃ c t. list from x to c ∗ the step at (c, t), whose chunk has the address. */
export interface Opening {
  readonly given: Called;
  readonly address: Variable;
  readonly conclusion: Heap;
}

/** Precondition: `hasPrefixes`. The lemma is over the parameters of the list. */
export function openingOf({ list, atom }: Called, setting: Setting): Opening {
  const given = called(
    call((atom as PredicateCall).symbol, list.parameters) as PredicateCall,
    list,
  );
  const address = newVariable("address", INT);
  const position = [newVariable("chunk", INT), ...freshCopies(list.state)];
  const [start, ...state] = position;

  const before = callWith(given, [list.end, ...list.finalState], position);
  const rest = callFrom(given, start, state);
  const { heap } = rulesOfList(rest, setting).step;
  const end = normal(segmentOf(list, recursiveCallIn(heap, rest)!.operands).start);

  const conclusion = {
    existentials: [...position, ...heap.existentials],
    pure: [...heap.pure, contains({ start, end }, address)],
    atoms: [before, ...heap.atoms],
  };
  return { given, address, conclusion };
}
