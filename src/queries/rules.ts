/** The cases of definitions, and the lemmas that build a call from pieces or take it apart. */
import { type Sequent } from "../evidence/proof/proof.js";
import type { Heap as FlatHeap } from "../logic/heap.js";
import { GiveUp } from "../logic/verdict.js";
import { isPredicateCall, type PredicateCall } from "../logic/heap.js";
import { instantiate } from "../evidence/proof/sequents.js";
import type { Budget } from "../logic/budget.js";
import { constantsOfDefinitions } from "../logic/call-graph.js";
import { freshCopies, pairUp, substituter } from "../logic/substitution.js";
import { definitionOf } from "../logic/symbols.js";
import type { Term } from "../logic/terms.js";
import { isPointsTo as isCell } from "../logic/heap.js";
import { parametersOf, predicatesIn } from "../prover/predicates.js";
import type { Predicate } from "../logic/heap.js";
import { entryOf } from "../logic/containers.js";
import { establishInvariants } from "../prover/invariants.js";
import type { Conjecture } from "../prover/conjecture.js";
import type { Setting } from "../prover/setting.js";
import { atomOf, formulasIn, group, type OverlaidHeap, rewriteHeap } from "./overlaid-heap.js";
import { readHeaps } from "./reading.js";
import type { Workspace } from "./workspace.js";

function perPredicate<Entry>(
  compute: (predicate: Predicate, budget: Budget) => Entry,
): typeof compute {
  const known = new WeakMap<Predicate, Entry>();
  return (predicate, budget) => entryOf(known, predicate, () => compute(predicate, budget));
}

const definingCases = perPredicate((predicate, budget: Budget): OverlaidHeap[] => {
  return readHeaps(definitionOf(predicate).body, budget);
});

/** The cases of the definition at the operands of a call, over fresh existentials. */
export function casesOfCall({ symbol, operands }: PredicateCall, budget: Budget): OverlaidHeap[] {
  return definingCases(symbol, budget).map((heap) => {
    const existentials = freshCopies(heap.existentials);
    const names = [...parametersOf(symbol), ...heap.existentials];
    const rename = substituter(pairUp(names, [...operands, ...existentials]));
    return { ...rewriteHeap(heap, rename), existentials };
  });
}

/** The parameters at which some case has a cell, or else at which a callee has one. */
const rootPositions = perPredicate((predicate, budget: Budget): number[] => {
  const own = cellPositions(predicate, budget);
  if (own.length > 0) return own;

  const inherited = formulasOf(predicate, budget)
    .filter(isPredicateCall)
    .flatMap((call) => {
      return cellPositions(call.symbol, budget).map((position) => call.operands[position]);
    });
  return positionsOf(inherited, predicate);
});

function cellPositions(predicate: Predicate, budget: Budget): number[] {
  const cells = formulasOf(predicate, budget).filter(isCell);
  return positionsOf(
    cells.map(({ operands }) => operands[0]),
    predicate,
  );
}

function positionsOf(terms: readonly Term[], predicate: Predicate): number[] {
  return parametersOf(predicate).flatMap((one, position) => (terms.includes(one) ? position : []));
}

function formulasOf(predicate: Predicate, budget: Budget): Term[] {
  return definingCases(predicate, budget).flatMap(({ layout }) => formulasIn(layout));
}

/** The locations at which an atom starts. */
export function rootsOf(formula: Term, budget: Budget): Term[] {
  if (isCell(formula)) return [formula.operands[0]];
  if (!isPredicateCall(formula)) return [];
  return rootPositions(formula.symbol, budget).map((position) => formula.operands[position]);
}

export function fromFlatHeap({ existentials, pure, atoms }: FlatHeap): OverlaidHeap {
  return { existentials, pure, layout: group("sep", atoms.map(atomOf)) };
}

/** A lemma over new variables, which a match may then take as its unknowns. */
export function freshInstance(lemma: Sequent): Sequent {
  const variables = freshCopies(lemma.variables);
  return { ...instantiate(lemma, variables), variables };
}

/** The atom that a lemma concludes, if it has one case with one atom and no existential. */
export function soleConclusion({ conclusion }: Sequent): Term | undefined {
  if (conclusion.length !== 1) return undefined;

  const [{ existentials, atoms }] = conclusion;
  return existentials.length === 0 && atoms.length === 1 ? atoms[0] : undefined;
}

type Conjecturing = (
  first: Predicate,
  second: Predicate,
  setting: Setting,
) => Promise<readonly Conjecture[]>;

/**
 * What the prover by induction conjectures about two predicates. A frame is proved as a whole, so
 * nothing rests on these.
 */
export async function conjectured(
  conjecture: Conjecturing,
  first: PredicateCall,
  second: PredicateCall,
  workspace: Workspace,
): Promise<Sequent[]> {
  if (!workspace.mayGuess) return [];

  const predicates = predicatesIn([first, second]);
  const constants = constantsOfDefinitions(predicates);
  const setting = { ...workspace, constants, effort: 0, pause: () => Promise.resolve() };

  try {
    establishInvariants(predicates, setting);
    const lemmas = await conjecture(first.symbol, second.symbol, setting);
    return lemmas.filter(({ isRefuted }) => !isRefuted).map(({ statement }) => statement);
  } catch (error) {
    if (error instanceof GiveUp) return [];
    throw error;
  }
}
