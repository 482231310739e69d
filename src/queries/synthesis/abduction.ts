/**
 * Second-order bi-abduction: takes a right side out of a path, and has the preconditions provide what
 * the path lacks. Its steps are guesses, and the prover confirms the definitions that come of them.
 */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { and, equal, not, notEqual, pointsTo } from "../../logic/builders.js";
import { fieldPairs } from "../../logic/datatypes.js";
import { type Heap, isPointsTo, type PointsTo } from "../../logic/heap.js";
import { call, type Call, newVariable, nil, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { readComparison } from "../../pure/equalities.js";
import { project } from "../projection.js";
import { follows } from "../workspace.js";
import { cellAt, holderOf, reachedFrom } from "./ownership.js";
import {
  aliasesOf,
  assuming,
  factsWithSeparation,
  feasible,
  isFeasible,
  type Path,
  variablesIn,
  without,
} from "./paths.js";
import type { Preconditions } from "./preconditions.js";
import { anyContentLike, type Remainders } from "./remainders.js";
import { isCall, type System } from "./system.js";

/** Each unfolding should use up a cell or a guard, so few goals need as many. */
const MOST_UNFOLDINGS = 60;

/** What is still to be taken. Its existentials are those that have no value yet. */
interface Goal extends Heap {
  readonly unfoldings: number;
}

export class Abduction {
  constructor(
    private readonly system: System,
    private readonly preconditions: Preconditions,
    private readonly remainders: Remainders,
  ) {}

  /** The cases of what is left. Their facts say what the existentials became. */
  take(path: Path, wanted: Heap): Promise<Path[]> {
    const roots = wanted.atoms.filter(isCall).flatMap((atom) => this.system.rootsOf(atom));
    return this.meet(path, { ...wanted, unfoldings: 0 }).then((rests) =>
      rests.map((rest) => ({ ...rest, lent: [...rest.lent, ...roots] })),
    );
  }

  /** The cases of a path, each with the one of the heaps that suits it, and that one's guards assumed. */
  async choose(path: Path, heaps: readonly Heap[]): Promise<[Path, Heap][]> {
    if (heaps.length === 1) return [[path, heaps[0]]];

    const options: { guards: Term[]; heap: Heap; hasCell: boolean }[] = [];
    for (const heap of heaps) {
      const { guards, hasCell } = this.guardsOf(path, heap);
      const guarded = assuming(path, guards);
      const cells = heap.atoms.filter((one) => isPointsTo(one) && !cellAt(path, addressOf(one)));
      const whole = { ...guarded, atoms: [...guarded.atoms, ...cells] };
      if (await isFeasible(whole, this.system.workspace)) options.push({ guards, heap, hasCell });
    }

    const best = options.some(({ hasCell }) => hasCell)
      ? options.filter(({ hasCell }) => hasCell)
      : options;
    if (best.length === 0) await this.ruleOut(path);

    // Each heap gets the cases that no earlier one suits. The last has to suit all that are left.
    const chosen: [Path, Heap][] = [];
    let rest = path;
    for (const [position, { guards, heap }] of best.entries()) {
      const own = position < best.length - 1 ? assuming(rest, guards) : rest;
      if (await isFeasible(own, this.system.workspace)) chosen.push([own, heap]);

      const closed = project(guards, heap.existentials);
      const isClosed = !variablesIn(closed).some((one) => heap.existentials.includes(one));
      if (isClosed) rest = assuming(rest, [not(and(closed))]);
    }
    return chosen;
  }

  /** Has a precondition exclude the path. */
  async ruleOut(path: Path): Promise<Path[]> {
    const [one] = await this.preconditions.descend(path);
    const [site] = one === undefined ? [] : this.preconditions.sitesOf(one);
    if (site === undefined) return [];

    await this.preconditions.provide(site, undefined);
    return this.ruleOut(path);
  }

  /** The facts of a heap that the path's cells give a meaning to. */
  private guardsOf(path: Path, heap: Heap): { guards: Term[]; hasCell: boolean } {
    const equations: Term[] = [];
    let hasCell = false;

    for (const wanted of heap.atoms.filter(isPointsTo)) {
      const cell = cellAt(assuming(path, equations), addressOf(wanted));
      if (cell !== undefined) equations.push(...equationsBetween(wanted, cell));
      else equations.push(notEqual(addressOf(wanted), nil(addressOf(wanted).sort)));
      hasCell ||= cell !== undefined;
    }
    return { guards: [...equations, ...heap.pure], hasCell };
  }

  private async meet(path: Path, goal: Goal): Promise<Path[]> {
    this.system.workspace.budget.check();
    const isOpen = (term: Term): boolean =>
      variablesIn([term]).some((variable) => goal.existentials.includes(variable));

    for (const fact of goal.pure) {
      const rest = { ...goal, pure: goal.pure.filter((other) => other !== fact) };
      if (!isOpen(fact)) return this.meetAll(await this.demand(path, fact), rest);

      const { isEqual, left, right } = readComparison(fact) ?? {};
      if (!isEqual || (isOpen(left!) && isOpen(right!))) continue;

      const bound = variablesIn([fact]);
      const existentials = goal.existentials.filter((variable) => !bound.includes(variable));
      return this.meet(assuming(path, [fact]), { ...rest, existentials });
    }

    const isRooted = (one: Term): boolean => !this.system.rootsOf(one).some(isOpen);
    const atom =
      goal.atoms.find((one) => isPointsTo(one) && isRooted(one)) ??
      goal.atoms.find(isRooted) ??
      goal.atoms.at(0);
    if (atom === undefined) return [assuming(path, goal.pure)];

    if (isPointsTo(atom)) return this.meetCell(path, atom, goal);
    if (isCall(atom)) return this.meetCall(path, atom, goal);
    return this.meet(atom === TRUE ? path : without(path, [atom]), replacing(goal, atom));
  }

  private async meetAll(paths: readonly Path[], goal: Goal): Promise<Path[]> {
    const rests: Path[] = [];
    for (const path of paths) rests.push(...(await this.meet(path, goal)));
    return rests;
  }

  /** A fact that no precondition can speak of is left to the final proof. */
  private async demand(path: Path, fact: Term): Promise<Path[]> {
    const { workspace } = this.system;
    if (await follows(factsWithSeparation(path), fact, workspace)) return [path];

    const cases = await this.preconditions.descend(path);
    if (cases.length !== 1 || cases[0] !== path) {
      const found: Path[] = [];
      for (const one of cases) found.push(...(await this.demand(one, fact)));
      return found;
    }

    const site = this.preconditions.sitesOf(path).find((one) => one.express(fact));
    if (site === undefined) return feasible([assuming(path, [fact])], workspace);

    await this.preconditions.provide(site, {
      existentials: [],
      pure: [site.express(fact)!],
      atoms: [],
    });
    return this.preconditions.descend(path);
  }

  private async meetCell(path: Path, wanted: PointsTo, goal: Goal): Promise<Path[]> {
    const address = addressOf(wanted);
    const isAllocated = notEqual(address, nil(address.sort));
    const isOpen = goal.existentials.some((variable) => variable === address);

    const cell = isOpen ? path.atoms.find(isPointsTo) : cellAt(path, address);
    if (cell !== undefined) {
      const place = equal(address, addressOf(cell));
      const rest = replacing(goal, wanted, { pure: [place, ...equationsBetween(wanted, cell)] });
      return this.meet(assuming(without(path, [cell]), [isAllocated]), rest);
    }

    const cases = await this.preconditions.descend(path);
    if (cases.length !== 1 || cases[0] !== path) return this.meetAll(cases, goal);

    const site = this.preconditions.sitesOf(path).find((one) => one.express(address));
    const holder = holderOf(path, address, site !== undefined, this.system);
    const content = anyContentLike(contentOf(wanted));
    if (holder !== undefined && goal.unfoldings < MOST_UNFOLDINGS) {
      const opened: Path[] = [];
      for (const one of await this.demand(path, isAllocated))
        opened.push(...(await this.open(one, holder, pointsTo(address, content) as PointsTo)));
      return this.meetAll(opened, { ...goal, unfoldings: goal.unfoldings + 1 });
    }
    if (site === undefined) return this.ruleOut(path);

    const atoms = [pointsTo(site.express(address)!, content)];
    await this.preconditions.provide(site, {
      existentials: variablesIn([content]),
      pure: [],
      atoms,
    });
    return this.meet(path, goal);
  }

  /** Exposes a cell of a call: by its rules if they show the cell at once, and else as a remainder. */
  private async open(path: Path, holder: Call, cell: PointsTo): Promise<Path[]> {
    const { system } = this;
    const address = addressOf(cell);
    const rest = without(path, [holder]);

    const rules = system.isFinished(holder.symbol) ? system.unfold(holder) : undefined;
    const unfolded = (rules ?? []).map(({ pure, atoms }) => ({
      ...assuming(rest, pure),
      atoms: [...rest.atoms, ...atoms],
    }));
    const cases = await feasible(unfolded, system.workspace);
    const isDeeper = (one: Path): boolean =>
      !cellAt(one, address) && holderOf(one, address, true, system)?.symbol === holder.symbol;
    if (rules !== undefined && !cases.some(isDeeper)) return cases;

    const aliases = aliasesOf(path.facts);
    const position = holder.operands.findIndex((operand) => aliases.areEqual(operand, address));
    const remainder = this.remainders.of(holder, position, contentOf(cell));
    return [{ ...rest, atoms: [...rest.atoms, cell, remainder] }];
  }

  private async meetCall(path: Path, wanted: Call, goal: Goal): Promise<Path[]> {
    const { system, preconditions } = this;
    const aliases = aliasesOf(path.facts);
    const roots = system.rootsOf(wanted);
    const isOpen = (term: Term): boolean => goal.existentials.some((one) => one === term);
    const agrees = (atom: Term, matters: (operand: Term) => boolean): boolean =>
      isCall(atom) &&
      atom.symbol === wanted.symbol &&
      wanted.operands.every(
        (operand, at) =>
          isOpen(operand) || !matters(operand) || aliases.areEqual(operand, atom.operands[at]),
      );

    const same =
      [...path.atoms, ...path.untouched].find((atom) => agrees(atom, () => true)) ??
      path.atoms.find((atom) => roots.length > 0 && agrees(atom, (one) => roots.includes(one)));
    if (same !== undefined) {
      const isKnown = wanted.symbol.kind === "predicate";
      const pure = wanted.operands.flatMap((operand, at) =>
        isOpen(operand) || isKnown ? [equal(operand, same.operands[at])] : [],
      );
      const untouched = path.untouched.filter((part) => part !== same);
      return this.meet({ ...without(path, [same]), untouched }, replacing(goal, wanted, { pure }));
    }

    const cases = await preconditions.descend(path);
    if (cases.length !== 1 || cases[0] !== path) return this.meetAll(cases, goal);

    const sites = preconditions.sitesOf(path);
    const isProvidable = (root: Term): boolean => sites.some((site) => site.express(root));
    const holders = roots.map((root) => holderOf(path, root, isProvidable(root), system));
    const hasCell = roots.some((root) => cellAt(path, root));
    const isInside = (one: Call | undefined): boolean => !one || preconditions.isNode(one);

    const isUnfoldable = goal.unfoldings < MOST_UNFOLDINGS && holders.every(isInside);
    const isStarted = hasCell || holders.some((holder) => holder !== undefined);
    if (isStarted && isUnfoldable) return this.unfoldWanted(path, wanted, goal);

    const site =
      sites.find((one) => roots.length > 0 && roots.every((root) => one.express(root))) ??
      sites.find((one) => wanted.operands.some((operand) => one.express(operand))) ??
      sites.at(0);
    if (isStarted || site === undefined) {
      const taken = reachedFrom(path, wanted, system);
      return this.meet(without(path, taken), replacing(goal, wanted));
    }

    const operands = wanted.operands.map(
      (operand) => site.express(operand) ?? newVariable("u", operand.sort),
    );
    const existentials = variablesIn(operands).filter((one) => !site.node.parameters.includes(one));
    const atoms = [call(wanted.symbol, operands)];
    await preconditions.provide(site, { existentials, pure: [], atoms });
    return this.takeProvided(path, wanted, goal);
  }

  /** The call that was just provided is the last atom of each case. */
  private async takeProvided(path: Path, wanted: Call, goal: Goal): Promise<Path[]> {
    const rests: Path[] = [];
    for (const one of await this.preconditions.descend(path)) {
      const provided = one.atoms.findLast((atom) => isCall(atom) && atom.symbol === wanted.symbol);
      if (provided === undefined) continue;

      const pure = wanted.operands.flatMap((operand, at) =>
        goal.existentials.some((open) => open === operand)
          ? [equal(operand, provided.operands[at])]
          : [],
      );
      rests.push(...(await this.meet(without(one, [provided]), replacing(goal, wanted, { pure }))));
    }
    return rests;
  }

  private async unfoldWanted(path: Path, wanted: Call, goal: Goal): Promise<Path[]> {
    const rests: Path[] = [];
    for (const [guarded, rule] of await this.choose(path, this.system.unfold(wanted) ?? [])) {
      const rest = { ...replacing(goal, wanted, rule), unfoldings: goal.unfoldings + 1 };
      rests.push(...(await this.meet(guarded, rest)));
    }
    return rests;
  }
}

function replacing(goal: Goal, atom: Term, by: Partial<Heap> = {}): Goal {
  return {
    existentials: [...goal.existentials, ...(by.existentials ?? [])],
    pure: [...goal.pure, ...(by.pure ?? [])],
    atoms: goal.atoms.toSpliced(goal.atoms.indexOf(atom), 1, ...(by.atoms ?? [])),
    unfoldings: goal.unfoldings,
  };
}

function equationsBetween(wanted: PointsTo, cell: PointsTo): Term[] {
  const [one, other] = [contentOf(wanted), contentOf(cell)];
  const pairs = one.sort === other.sort ? fieldPairs(one, other) : undefined;
  return pairs?.map((pair) => equal(...pair)) ?? [FALSE];
}
