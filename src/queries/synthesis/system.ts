/** The drafts of one derivation, seen together with the script's predicates. */
import { addressOf } from "../../heap/atoms.js";
import { instantiateHeap } from "../../heap/heap.js";
import { rulesOf } from "../../heap/rules.js";
import { equal } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { type Heap, isAbstractCall, isPointsTo, isPredicateCall } from "../../logic/heap.js";
import { pairUp } from "../../logic/substitution.js";
import { definitionOf, type FunctionSymbol } from "../../logic/symbols.js";
import { type Call, nil, type Term } from "../../logic/terms.js";
import type { Workspace } from "../workspace.js";
import { aliasesOf } from "./paths.js";
import type { Draft, Drafts } from "./problem.js";

/** Two positions of operands. The second is absent for nil. */
type Equation = readonly [number, number | undefined];

export function isCall(atom: Term): atom is Call {
  return isAbstractCall(atom) || isPredicateCall(atom);
}

export function unfoldDraft({ parameters, rules }: Draft, operands: readonly Term[]): Heap[] {
  return rules.map((rule) => instantiateHeap(rule, pairUp(parameters, operands)));
}

export class System {
  /** The predicates that may still get more rules. */
  readonly unfinished = new Set<FunctionSymbol>();

  constructor(
    readonly workspace: Workspace,
    readonly drafts: Drafts = new Map(),
  ) {}

  draftOf(symbol: FunctionSymbol): Draft | undefined {
    if (symbol.kind === "abstract") return this.drafts.get(symbol);
    if (symbol.kind !== "predicate") return undefined;
    return { parameters: definitionOf(symbol).parameters, rules: rulesOf(symbol, this.workspace) };
  }

  unfold({ symbol, operands }: Call): Heap[] | undefined {
    const draft = this.draftOf(symbol);
    return draft && unfoldDraft(draft, operands);
  }

  /** The symbol and all that it calls, as far as they have rules. */
  reachableFrom(symbols: readonly FunctionSymbol[]): Map<FunctionSymbol, Draft> {
    const found = new Map<FunctionSymbol, Draft>();
    const pending = new Set(symbols);

    for (const symbol of pending) {
      const draft = this.draftOf(symbol);
      if (draft === undefined) continue;

      found.set(symbol, draft);
      for (const { atoms } of draft.rules)
        for (const atom of atoms.filter(isCall)) pending.add(atom.symbol);
    }
    return found;
  }

  isFinished(symbol: FunctionSymbol): boolean {
    const callees = [...this.reachableFrom([symbol]).values()]
      .flatMap(({ rules }) => rules.flatMap(({ atoms }) => atoms.filter(isCall)))
      .map((callee) => callee.symbol);
    return ![symbol, ...callees].some((one) => this.unfinished.has(one));
  }

  /** The operands at which an atom may have a cell: the paper's instantiable parameters. */
  rootsOf(atom: Term): Term[] {
    if (isPointsTo(atom)) return [addressOf(atom)];
    if (!isCall(atom)) return [];

    const positions = this.rootPositions(atom.symbol);
    return atom.operands.filter((_, position) => positions.has(position));
  }

  /** A least fixed point: a parameter is a root if a rule has it as an address or as a callee's root. */
  rootPositions(symbol: FunctionSymbol): ReadonlySet<number> {
    const drafts = [...this.reachableFrom([symbol])].reverse();
    const roots = new Map(drafts.map(([one, draft]) => [one, new Set(startsOf(one, draft))]));
    const rootsIn = (atom: Term): readonly Term[] => {
      if (!isCall(atom)) return isPointsTo(atom) ? [addressOf(atom)] : [];
      return atom.operands.filter((_, position) => roots.get(atom.symbol)?.has(position));
    };

    for (let hasGrown = true; hasGrown;) {
      hasGrown = false;
      for (const [one, { parameters, rules }] of drafts) {
        const own = roots.get(one)!;
        const before = own.size;

        for (const { pure, atoms } of rules) {
          const aliases = aliasesOf(pure);
          const addresses = atoms.flatMap(rootsIn);
          parameters.forEach((parameter, position) => {
            if (addresses.some((address) => aliases.areEqual(address, parameter)))
              own.add(position);
          });
        }
        hasGrown ||= own.size > before;
      }
    }
    return roots.get(symbol) ?? new Set();
  }

  /** The equations between locations that a finished call implies, as a greatest fixed point. */
  equationsOf(atom: Term): Term[] {
    if (!isCall(atom) || !this.isFinished(atom.symbol)) return [];

    const drafts = this.reachableFrom([atom.symbol]);
    const kept = new Map([...drafts.keys()].map((one) => [one, this.possibleEquations(one)]));
    const implied = (call: Call): Term[] =>
      (kept.get(call.symbol) ?? []).map((one) => equal(...sidesOf(one, call.operands)));

    for (let hasShrunk = true; hasShrunk;) {
      hasShrunk = false;
      for (const [symbol, { parameters, rules }] of drafts) {
        for (const { pure, atoms } of rules) {
          const aliases = aliasesOf([...pure, ...atoms.filter(isCall).flatMap(implied)]);
          const before = kept.get(symbol)!;
          const after = before.filter((one) => aliases.areEqual(...sidesOf(one, parameters)));

          kept.set(symbol, after);
          hasShrunk ||= after.length < before.length;
        }
      }
    }
    return implied(atom);
  }

  private possibleEquations({ domain }: FunctionSymbol): Equation[] {
    const locations = [...domain.keys()].filter((at) =>
      this.workspace.addresses.sorts.has(domain[at]),
    );
    return [
      ...locations.map((at): Equation => [at, undefined]),
      ...[...pairsOf(locations)].filter(([one, other]) => domain[one] === domain[other]),
    ];
  }
}

/**
 * The first end of a segment that grows at its other end: a base case equates the two, and a step
 * passes the first on and has a cell at the other.
 */
function startsOf(symbol: FunctionSymbol, { parameters, rules }: Draft): number[] {
  const isStart = (start: number, end: number): boolean =>
    rules.some(({ pure }) => aliasesOf(pure).areEqual(parameters[start], parameters[end])) &&
    rules.some(({ atoms }) => {
      const addresses = atoms.filter(isPointsTo).map(addressOf);
      const steps = atoms.filter(isCall).filter((atom) => atom.symbol === symbol);
      return steps.some(
        ({ operands }) =>
          operands[start] === parameters[start] && addresses.includes(operands[end]),
      );
    });

  const positions = [...parameters.keys()];
  return positions.filter((start) => positions.some((end) => end !== start && isStart(start, end)));
}

function sidesOf([one, other]: Equation, operands: readonly Term[]): [Term, Term] {
  return [operands[one], other === undefined ? nil(operands[one].sort) : operands[other]];
}
