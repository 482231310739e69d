/**
 * Satisfiability and entailment of symbolic heaps with cells, blocks and heap lists at integer addresses,
 * after Su, Wu and Sighireanu. Each atom fills one span of addresses, so the right side holds exactly if
 * its pure part does, its spans tile those of the left, and each cell and list finds its contents. These
 * are refuted one by one, so that their cases add up and do not multiply.
 */
import { addressOf } from "../../heap/atoms.js";
import { isExact, mapTerms } from "../../heap/heap.js";
import { block } from "../../logic/blocks.js";
import { and, implies, or } from "../../logic/builders.js";
import { type Heap, isPointsTo, isPredicateCall, type Predicate } from "../../logic/heap.js";
import { INT, isSetSort } from "../../logic/sorts.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { isNil, isSpatial, newVariable, type Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { CertificateOffer, Satisfiable, Unknown, Verdict } from "../../logic/verdict.js";
import { isRefusal, outsideFragment, REFUTED, solveCases } from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { Cases } from "./cases.js";
import { type HeapList, heapListOf } from "./lists.js";
import { match } from "./matching.js";
import { assuming, type Memory, type Piece, segmentOf, summaryOf } from "./memory.js";
import { Placement } from "./placement.js";
import { readInlined } from "./shapes.js";
import type { CellSpan, Span } from "./spans.js";
import { cancelled, cover, disjointness, fillingOf, isInOrder, joined, NIL_SPAN } from "./spans.js";
import { mentionsAny, plus, solveFor } from "./sums.js";
import { type Vocabulary, vocabularyOf } from "./vocabulary.js";
import { Walk } from "./walk.js";

type Lists = Vocabulary["lists"];

export const blocksPlugin: Plugin = { solve };

async function solve(query: Query, context: Context): Promise<Verdict> {
  const { budget, problem } = context;
  if (query.layers.filter(({ location }) => location === INT).length !== 1) {
    return outsideFragment("blocks are decided only at integer addresses with one layer");
  }

  const { asserted, denied } = problem.sides(budget);
  const [left, right] = [and(asserted), or(denied)].map((side) => readInlined(side, budget));
  if (isRefusal(left)) return left;
  if (isRefusal(right)) return right;
  if (right.length > 1)
    return outsideFragment("the right side is a disjunction of heaps with blocks");
  if (right.some(hasOpenSet)) return outsideFragment("a set of a wanted heap list is unknown");

  const lists = await listsIn([...left, ...right], context);
  if (isRefusal(lists)) return lists;

  const vocabulary = vocabularyOf(query, lists);
  const verdict = await solveCases(left.flatMap(withoutTrue), (heap) => {
    return decideEntailment(heap, right.at(0), vocabulary, query, context);
  });
  if (verdict.answer !== "unsat") return verdict;

  const certificate: CertificateOffer = async (turn) => {
    const { proveEntailment } = await import("./proofs/proof.js");
    return proveEntailment(vocabulary, { ...context, budget: turn });
  };
  return { ...verdict, certificate };
}

/** No cell or equation settles it, so matching cannot. The procedure for views collects it. */
function hasOpenSet({ existentials, pure, atoms }: Heap): boolean {
  const sets = existentials.filter(({ sort }) => isSetSort(sort));
  if (sets.length === 0) return false;

  const { values, unsolved } = solveFor(sets, pure);
  const open = unsolved.filter((set) => !mentionsAny(atoms.filter(isPointsTo), [set]));
  return mentionsAny(atoms.filter(isPredicateCall).map(substituter(values)), open);
}

async function listsIn(heaps: readonly Heap[], context: Context): Promise<Lists | Unknown> {
  const lists = new Map<Predicate, HeapList>();

  for (const atom of heaps.flatMap(({ atoms }) => atoms)) {
    if (atom === TRUE || fillingOf(atom) !== undefined) continue;
    if (!isPredicateCall(atom) || atom.operands.some(isSpatial)) {
      return outsideFragment("an atom is no cell, block or heap list at integer addresses");
    }

    const list = lists.get(atom.symbol) ?? (await heapListOf(atom.symbol, context));
    if (list === undefined) return outsideFragment(`${atom.symbol.name} is not a heap list`);
    lists.set(atom.symbol, list);
  }
  return lists;
}

/**
 * `true` is no cell or one. A right side with `true` that fails on a heap fails on each part of it, and
 * one without cannot hold both with and without a further cell.
 */
function withoutTrue(heap: Heap): Heap[] {
  if (isExact(heap)) return [heap];

  const atoms = heap.atoms.filter((atom) => atom !== TRUE);
  const spare = newVariable("spare", INT);
  return [atoms, [...atoms, block(spare, plus(spare, 1n))]].map((own) => ({ ...heap, atoms: own }));
}

function piecesOf(atoms: readonly Term[], lists: Lists): Piece[] {
  return atoms.map((atom) => {
    return isPredicateCall(atom)
      ? segmentOf(lists.get(atom.symbol)!, atom.operands)
      : fillingOf(atom)!;
  });
}

async function decideEntailment(
  left: Heap,
  right: Heap | undefined,
  vocabulary: Vocabulary,
  query: Query,
  context: Context,
): Promise<Verdict> {
  const { lists, cellSort, kept, isNilMentioned } = vocabulary;
  const solvable = [...freeVariables(left.pure)].filter((one) => !isNil(one) && !kept.has(one));
  const { values, rest } = solveFor(solvable, left.pure);
  const put = substituter(values);

  const pieces = piecesOf(left.atoms.map(put), lists);
  const facts = [
    ...rest,
    ...pieces.map((piece) => (piece.kind === "segment" ? summaryOf(piece) : isInOrder(piece))),
  ];
  const memory = assuming({ facts: [], pieces, openings: 0 }, ...facts);

  const setting = { cellSort, solved: values, isNilMentioned };
  const placement = new Placement(isNilMentioned ? [...pieces, NIL_SPAN] : pieces, context);
  const cases = new Cases(query, context, setting, placement);

  const found = await (right
    ? refuteHeap(mapTerms(right, put), memory, lists, cases)
    : cases.refute(memory, FALSE));
  return found ?? cases.shortfall ?? REFUTED;
}

/** A model of the memory in which the heap is false. */
async function refuteHeap(
  heap: Heap,
  whole: Memory,
  lists: Lists,
  cases: Cases,
): Promise<Satisfiable | undefined> {
  const { existentials, pure } = heap;
  const atoms = heap.atoms.filter((atom) => atom !== TRUE);
  const binding = atoms.filter((atom) => isPointsTo(atom) && mentionsAny([atom], existentials));
  const cells = binding.map((atom) => fillingOf(atom) as CellSpan);

  const mentioned = freeVariables(atoms.flatMap(neededOperands));
  const needed = existentials.filter((variable) => mentioned.has(variable));

  for await (const found of match({ existentials, pure, cells, wanted: needed }, whole, cases)) {
    const put = substituter(pairUp(needed, found.wanted));
    const pieces = piecesOf(atoms.map(put), lists);
    const holds = and([found.condition, ...pieces.map(isInOrder)]);
    const memory = assuming(found.memory, holds);
    const unread = pieces.filter((_, position) => !binding.includes(atoms[position]));

    const model =
      (await cases.refute(found.memory, holds)) ??
      (holds === FALSE
        ? undefined
        : ((await refuteTiling(pieces, isExact(heap), memory, cases)) ??
          (await refuteContents(unread, memory, cases))));
    if (model !== undefined) return model;
  }
  return undefined;
}

/** The content of a cell is settled by reading it. */
function neededOperands(atom: Term): readonly Term[] {
  return isPointsTo(atom) ? [addressOf(atom)] : atom.operands;
}

async function refuteTiling(
  spans: readonly Span[],
  isWhole: boolean,
  memory: Memory,
  cases: Cases,
): Promise<Satisfiable | undefined> {
  const [given, wanted] = cancelled(cancelled([memory.pieces, spans]).map(joined));
  const address = newVariable("address", INT);
  const [isGiven, isWanted] = [given, wanted].map((side) => cover(side, address));

  return (
    (await cases.refute(memory, implies(isWanted, isGiven))) ??
    (await cases.refute(memory, isWhole ? implies(isGiven, isWanted) : TRUE)) ??
    cases.refute(memory, and(disjointness(wanted)))
  );
}

async function refuteContents(
  pieces: readonly Piece[],
  whole: Memory,
  cases: Cases,
): Promise<Satisfiable | undefined> {
  for (const cell of pieces.filter((piece) => piece.kind === "cell")) {
    const pattern = { existentials: [], pure: [], cells: [cell], wanted: [] };

    for await (const { memory, condition } of match(pattern, whole, cases)) {
      const model = await cases.refute(memory, condition);
      if (model !== undefined) return model;
    }
  }

  for (const segment of pieces.filter((piece) => piece.kind === "segment")) {
    const model = await new Walk(segment, cases).refute(whole);
    if (model !== undefined) return model;
  }
  return undefined;
}
