/** The calls of other predicates that a draft might be equivalent to. */
import { addressOf } from "../../heap/atoms.js";
import { instantiateHeap, separate } from "../../heap/heap.js";
import { readRules } from "../../heap/rules.js";
import { notEqual } from "../../logic/builders.js";
import { constantsOfDefinitions } from "../../logic/call-graph.js";
import { pairsOf, tuplesOf } from "../../logic/containers.js";
import { type Heap, isPointsTo } from "../../logic/heap.js";
import type { AbstractPredicate, FunctionSymbol } from "../../logic/symbols.js";
import { call, isNil, newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { isRefusal } from "../../logic/verdict.js";
import { calleesOf, usefulPositions } from "./normalisation.js";
import { aliasesOf, variablesIn } from "./paths.js";
import type { Draft } from "./problem.js";
import type { System } from "./system.js";

const MOST_TUPLES = 600;
const MOST_CALLS = 8;
const MOST_PAIRS = 4;
/** With more calls than this, too few of their pairs could be tried to be worth it. */
const MOST_PAIRED = 24;

export class Candidates {
  private readonly draft: Draft;
  private readonly useful: ReadonlyMap<FunctionSymbol, ReadonlySet<number>>;
  private readonly equations: readonly Term[];
  private readonly roots: readonly Term[];
  /** One of each class of equal parameters. */
  private readonly parameters: readonly Variable[];

  constructor(
    private readonly symbol: AbstractPredicate,
    private readonly system: System,
  ) {
    this.draft = system.drafts.get(symbol)!;
    this.useful = usefulPositions(system.drafts);

    const all = this.draft.parameters;
    this.roots = system.rootsOf(call(symbol, all));
    this.equations = system.equationsOf(call(symbol, all));

    const aliases = aliasesOf(this.equations);
    this.parameters = all.filter((one, at) =>
      [nil(one.sort), ...all.slice(0, at)].every((other) => !aliases.areEqual(one, other)),
    );
  }

  /** One call, or two of the script's at different roots. `others` are drafts that may be called. */
  heaps(others: readonly AbstractPredicate[]): Heap[] {
    const known = this.scriptPredicates().flatMap((predicate) => this.callsOf(predicate));
    const inferred = others.filter((one) => this.isApart(one)).flatMap((one) => this.callsOf(one));

    const closed = known.filter(
      ({ existentials, atoms: [{ operands }] }) =>
        new Set(operands).size === operands.length &&
        !existentials.some((one) => this.isLocation(one)),
    );
    const rootOf = ({ atoms }: Heap): Term => this.system.rootsOf(atoms[0])[0];
    const pairs = [...pairsOf(closed.length > MOST_PAIRED ? [] : closed)]
      .filter(([one, other]) => rootOf(one) !== rootOf(other))
      .map((pair) => separate(pair.map((heap) => instantiateHeap(heap))));

    return [...this.best([...known, ...inferred], MOST_CALLS), ...this.best(pairs, MOST_PAIRS)];
  }

  /** It mentions each parameter that matters. */
  isComplete({ pure, atoms }: Heap): boolean {
    const used = variablesIn([...pure, ...atoms]);
    return this.draft.parameters.every(
      (one, at) => used.includes(one) || this.isUseless(this.symbol, at),
    );
  }

  /** All its data operands are open, and there are parameters to express them by. */
  hasMeasures({ existentials, atoms }: Heap): boolean {
    const data = atoms.flatMap(({ operands }) => operands).filter((one) => !this.isLocation(one));
    return (
      data.length > 0 &&
      data.length === existentials.length &&
      data.every((operand) => existentials.includes(operand as Variable)) &&
      this.parameters.some((parameter) => !this.isLocation(parameter))
    );
  }

  /** The parameters that are locations of the heap. */
  locationsIn({ atoms }: Heap): Variable[] {
    return variablesIn(atoms).filter(
      (one) => this.parameters.includes(one) && this.isLocation(one),
    );
  }

  /** Those that use more parameters come first. */
  private best(heaps: readonly Heap[], most: number): Heap[] {
    return heaps
      .map((heap) => ({ ...heap, pure: [...this.equations, ...heap.pure] }))
      .filter((heap) => this.isComplete(heap) || this.hasMeasures(heap))
      .sort((one, other) => this.locationsIn(other).length - this.locationsIn(one).length)
      .slice(0, most);
  }

  private scriptPredicates(): FunctionSymbol[] {
    const { workspace } = this.system;

    return (workspace.vocabulary ?? []).filter((predicate) => {
      if (predicate.kind !== "predicate") return false;
      if (isRefusal(readRules(predicate, workspace))) return false;
      if ([...constantsOfDefinitions([predicate])].some((one) => !isNil(one))) return false;

      const drafts = [...this.system.reachableFrom([predicate]).values()];
      return drafts.every((draft) => calleesOf(draft).size === 0);
    });
  }

  /** A predicate that leads back to this one would make the definition circular. */
  private isApart(other: AbstractPredicate): boolean {
    const reached = this.system.reachableFrom([other]);
    const isRecursive = [...reached.values()].some((draft) => calleesOf(draft).has(other));
    return isRecursive && !reached.has(this.symbol);
  }

  /** The ways to call a predicate with its roots at the draft's. */
  private callsOf(predicate: FunctionSymbol): Heap[] {
    const positions = this.system.rootPositions(predicate);
    if (positions.size === 0) return [];

    const choices = predicate.domain.map((sort, at): Term[] => {
      const own = this.parameters.filter((parameter) => parameter.sort === sort);
      const open = newVariable("k", sort);
      if (positions.has(at)) return own.filter((parameter) => this.roots.includes(parameter));
      if (this.isUseless(predicate, at)) return [own[0] ?? open];
      if (this.isLocation(open)) return [...own, nil(sort), open];
      return predicate.kind === "predicate" ? [open, ...own] : own;
    });

    const tuples = tuplesOf(choices, MOST_TUPLES) ?? [];
    return tuples.map((operands) => {
      const root = operands[Math.min(...positions)];
      return {
        existentials: variablesIn(operands).filter((one) => !this.parameters.includes(one)),
        pure: this.hasCellAt(root) ? [notEqual(root, nil(root.sort))] : [],
        atoms: [call(predicate, operands)],
      };
    });
  }

  private isLocation({ sort }: Term): boolean {
    return this.system.workspace.addresses.sorts.has(sort);
  }

  private isUseless(predicate: FunctionSymbol, position: number): boolean {
    return this.useful.get(predicate)?.has(position) === false;
  }

  private hasCellAt(root: Term): boolean {
    return this.draft.rules.every(({ pure, atoms }) => {
      const aliases = aliasesOf(pure);
      return atoms.some((atom) => isPointsTo(atom) && aliases.areEqual(addressOf(atom), root));
    });
  }
}
