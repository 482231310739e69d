/**
 * Frames of a heap with several views. Each wanted cell is located in every view: a chain that has it is
 * cut at its node, and a view that lacks it stays whole. The result is a guess until it is proved.
 */
import { block, isAtMost, isBelow, isBlock } from "../logic/blocks.js";
import { and, EMP, equal, exists, ite, member, not, or, sep } from "../logic/builders.js";
import { singleton, union } from "../logic/builders.js";
import { equateFields } from "../logic/datatypes.js";
import { type Heap, isPointsTo, isPredicateCall } from "../logic/heap.js";
import { INT } from "../logic/sorts.js";
import { freshCopies, pairUp, substituter } from "../logic/substitution.js";
import { isConstruction, type Term, type Variable, withOperands } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import { GiveUp } from "../logic/verdict.js";
import { TUNING } from "../prover/tuning.js";
import { isBelow as isLess, isEqual, normal, plus, solveFor } from "../theories/blocks/sums.js";
import { type Chain, chainOf, type NodeRule } from "../theories/blocks/views/chains.js";
import {
  type Conjunction,
  needsViews,
  readConjunctions,
} from "../theories/blocks/views/conjunctions.js";
import { ownersOf } from "../theories/blocks/views/nodes.js";
import { isFilling } from "../theories/blocks/spans.js";
import { type FrameProblem, withFrame } from "./local-frames.js";
import { entails, type Workspace } from "./workspace.js";

/** Nothing unless the left side needs views, and the right side is cells and blocks. */
export async function frameOfViews(
  problem: FrameProblem,
  workspace: Workspace,
): Promise<Term | undefined> {
  const [left, right] = sidesOf(problem, workspace);
  if (right.length !== 1 || !left.some((one) => needsViews(one, workspace))) return undefined;

  const isKnown = (atom: Term): boolean =>
    !isPredicateCall(atom) || chainOf(atom.symbol, workspace) !== undefined;
  if (!left.every(({ views }) => views.flat().every(isKnown))) return undefined;

  const [{ views, existentials }] = right;
  if (problem.join === "wsep" || views.length > 1 || !views[0].every(isFilling)) return undefined;

  const cases: Term[] = [];
  for (const given of left) {
    const locator = new Locator([...problem.parameters, ...existentials], workspace);
    const rests = await locator.without({ ...given, existentials }, views[0]);
    const frame = rests && (await firstProved(given, rests, problem, workspace));
    if (frame === undefined) return undefined;

    cases.push(exists(given.existentials, frame));
  }
  return or(cases);
}

function sidesOf({ left, right }: FrameProblem, { budget }: Workspace): Conjunction[][] {
  try {
    return [readConjunctions(left, false, budget), readConjunctions(right, true, budget)];
  } catch (error) {
    if (error instanceof GiveUp) return [[], []];
    throw error;
  }
}

/** If a view may or may not have a wanted cell, only those that are exact can stay. */
async function firstProved(
  given: Conjunction,
  rests: readonly Conjunction[],
  problem: FrameProblem,
  workspace: Workspace,
): Promise<Term | undefined> {
  const exactParts = rests.map((rest) => {
    return { ...rest, views: rest.views.filter((view) => !view.includes(TRUE)) };
  });

  // With one view the prover may find the frame, so a guess must not use up its time.
  const time = given.views.length > 1 ? undefined : TUNING.confirmingTime;

  for (const frame of new Set([rests, exactParts].map((cases) => or(cases.map(tidied))))) {
    if (await entails(bodyOf(given), withFrame(problem, frame), workspace, time)) return frame;
  }
  return undefined;
}

function bodyOf({ pure, views }: Conjunction): Term {
  return and([...pure, ...views.map(sep)]);
}

function tidied(conjunction: Conjunction): Term {
  const { values, unsolved, rest } = solveFor(conjunction.existentials, conjunction.pure);
  const put = substituter(values);
  const views = conjunction.views.map((view) => view.map(put));

  const isRewritten = values.size > 0;
  const body = bodyOf({ ...conjunction, pure: isRewritten ? rest : conjunction.pure, views });
  const used = freeVariables([body]);
  return exists(
    unsolved.filter((one) => used.has(one)),
    body,
  );
}

class Locator {
  constructor(
    /** The variables of the wanted atoms that the contents of cells settle. */
    private readonly unknowns: readonly Variable[],
    private readonly workspace: Workspace,
  ) {}

  /** The cases of what is left. Cells come first, each once its address is known. */
  async without(state: Conjunction, wanted: readonly Term[]): Promise<Conjunction[] | undefined> {
    if (wanted.length === 0) return [state];

    const { values, unsolved } = solveFor(this.unknowns, state.pure);
    const put = substituter(values);
    const placeOf = (atom: Term): Term[] => atom.operands.slice(0, isBlock(atom) ? 2 : 1).map(put);
    const atom = [...wanted.filter(isPointsTo), ...wanted].find((one) => {
      const mentioned = freeVariables(placeOf(one));
      return !unsolved.some((unknown) => mentioned.has(unknown));
    });
    if (atom === undefined) return undefined;

    const placed = withOperands(atom, Object.assign([...atom.operands], placeOf(atom).map(normal)));
    let states = [state];
    for (const position of state.views.keys()) {
      const taken = [];
      for (const one of states) taken.push(...(await this.take(one, position, placed)));
      states = taken;
    }

    const results: Conjunction[] = [];
    for (const one of states) {
      const rests = await this.without(one, wanted.toSpliced(wanted.indexOf(atom), 1));
      if (rests === undefined) return undefined;
      results.push(...rests);
    }
    return results;
  }

  /** The state itself if the view is not found to have the atom. */
  private async take(state: Conjunction, position: number, wanted: Term): Promise<Conjunction[]> {
    const plain = await this.takeFilling(state, position, wanted, false);
    if (plain !== undefined) return [plain];

    for (const atom of state.views[position]) {
      const cuts = await this.cut(state, position, atom, wanted.operands[0]);
      if (cuts === undefined) continue;

      const results = [];
      for (const cut of cuts) {
        const taken =
          (await this.takeFilling(cut, position, wanted, false)) ??
          (await this.takeFilling(cut, position, wanted, true));
        results.push(taken ?? cut);
      }
      return results;
    }
    return [(await this.takeFilling(state, position, wanted, true)) ?? state];
  }

  private async takeFilling(
    state: Conjunction,
    position: number,
    wanted: Term,
    asksSolver: boolean,
  ): Promise<Conjunction | undefined> {
    for (const atom of state.views[position].filter(isFilling)) {
      const carving = carve(atom, wanted);
      if (carving === undefined || carving.condition === FALSE) continue;

      const isThere =
        carving.condition === TRUE || (asksSolver && (await this.holds(state, carving.condition)));
      if (isThere) return replaced(state, position, atom, { existentials: [], ...carving });
    }
    return undefined;
  }

  /** The cases of a chain around the node that has the address: its first, or a member of one of its sets. */
  private async cut(
    state: Conjunction,
    position: number,
    atom: Term,
    address: Term,
  ): Promise<Conjunction[] | undefined> {
    const chain = isPredicateCall(atom) ? chainOf(atom.symbol, this.workspace) : undefined;
    if (chain === undefined) return undefined;

    const put = substituter(pairUp(chain.parameters, atom.operands));
    const owners = new Set(ownersOf({ index: chain.start, rules: chain.rules }, address).map(put));
    const around = (node: Term, rules: readonly NodeRule[]): Conjunction[] =>
      rules.map((rule) => replaced(state, position, atom, openedAt(atom, chain, node, rule)));

    // A constant is a likelier node than a sum.
    for (const node of [...owners].sort(
      (one, other) => one.operands.length - other.operands.length,
    )) {
      const isFirst = node === normal(put(chain.start));
      const canStop = chain.state.length === 0 && chain.parameters.some((one) => one === chain.end);

      for (const [at, set] of chain.collected.entries()) {
        const rules = chain.rules.filter(({ adds }) => adds[at]);
        if ((isFirst || canStop) && (await this.holds(state, member(node, put(set)))))
          return around(node, rules);
      }
      if (isFirst && (await this.holds(state, not(equal(node, put(chain.end))))))
        return around(node, chain.rules);
    }
    return undefined;
  }

  private holds(state: Conjunction, fact: Term): Promise<boolean> {
    return entails(bodyOf(state), fact, this.workspace, TUNING.locatingTime);
  }
}

/** What is left of a cell or a block without the wanted one, and the condition that it has that. */
function carve(
  atom: Term,
  wanted: Term,
): { condition: Term; pure: Term[]; atoms: Term[] } | undefined {
  const [[start, second], [address, content]] = [atom.operands, wanted.operands];
  if (isPointsTo(atom)) {
    const pure = [equalContents(content, second)];
    return isPointsTo(wanted) ? { condition: isEqual(start, address), pure, atoms: [] } : undefined;
  }
  if (start.sort !== INT) return undefined;

  const end = isBlock(wanted) ? content : plus(address, 1n);
  const isSame = and([isEqual(start, address), isEqual(second, end)]) === TRUE;
  const rest = (low: Term, high: Term): Term => {
    const isOccupied = isLess(low, high);
    return ite(
      isOccupied.kind === "literal" ? isOccupied : isBelow(low, high),
      block(low, high),
      EMP,
    );
  };
  return {
    condition: isSame ? TRUE : and([isAtMost(start, address), isAtMost(end, second)]),
    pure: [],
    atoms: [rest(start, address), rest(end, second)],
  };
}

/** Field by field, so that the locals of a node can be solved for. */
function equalContents(one: Term, other: Term): Term {
  const areRecords = isConstruction(one) && isConstruction(other);
  return areRecords ? equateFields(one, other, equalContents) : equal(one, other);
}

/** The call as the segment before a node, the node by one rule, and the segment after it. */
function openedAt(atom: Term, chain: Chain, node: Term, rule: NodeRule): Heap {
  const { parameters, start, end, collected } = chain;
  const operands = pairUp(parameters, atom.operands);
  const isFirst = node === normal(operands.get(start)!);

  const locals = freshCopies(rule.existentials);
  const put = substituter(
    new Map([...operands, [start, node], ...pairUp(rule.existentials, locals)]),
  );
  const [before, after] = [isFirst ? [] : freshCopies(collected), freshCopies(collected)];
  const callWith = (changes: Iterable<readonly [Term, Term]>): Term => {
    const changed = new Map(changes);
    return withOperands(
      atom,
      parameters.map((one) => changed.get(one) ?? operands.get(one)!),
    );
  };

  const ties = collected.map((set, at) => {
    const own = rule.adds[at] ? [singleton(node)] : [];
    return equal(put(set), union(set.sort, [...before.slice(at, at + 1), ...own, after[at]]));
  });
  return {
    existentials: [...before, ...locals, ...after],
    pure: [...ties, ...rule.pure.map(put)],
    atoms: [
      ...(isFirst ? [] : [callWith([[end, node], ...pairUp(collected, before)])]),
      ...rule.atoms.map(put),
      callWith([
        [start, put(rule.next)],
        ...pairUp(chain.state, rule.nextState.map(put)),
        ...pairUp(collected, after),
      ]),
    ],
  };
}

function replaced(state: Conjunction, position: number, atom: Term, pieces: Heap): Conjunction {
  const view = state.views[position];
  return {
    existentials: [...state.existentials, ...pieces.existentials],
    pure: [...state.pure, ...pieces.pure],
    views: state.views.with(position, view.toSpliced(view.indexOf(atom), 1, ...pieces.atoms)),
  };
}
