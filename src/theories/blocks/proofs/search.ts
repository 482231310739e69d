/**
 * Finds a plan for each wanted atom, by the cases that the decision procedure has: a cell is located
 * and read, and a list is followed. Each generator writes the splits that it needs, finishes the branches
 * that have no heap, and yields the others. It gives up where the entailment fails.
 */
import { mapTerms } from "../../../heap/heap.js";
import { and } from "../../../logic/builders.js";
import { type Heap, isPointsTo, type PredicateCall } from "../../../logic/heap.js";
import { pairUp, substituter } from "../../../logic/substitution.js";
import type { Term, Variable } from "../../../logic/terms.js";
import { FALSE, TRUE } from "../../../logic/values.js";
import { pieceAt } from "../cases.js";
import { quantified, readCells } from "../matching.js";
import type { Segment } from "../memory.js";
import { type BlockSpan, type CellSpan, contains, cover, isInOrder } from "../spans.js";
import { areEqual, isAtMost, isBelow, isEqual, mentionsAny } from "../sums.js";
import { isInStep, MOST_OPENINGS } from "../walk.js";
import { applying, Branch, type Part } from "./branch.js";
import { type Found, Inductions, type Search } from "./inductions.js";
import { folding, outlineOf } from "./outlines.js";
import { close, type Instance, type Plan } from "./plans.js";
import { casesOf, entails, refute, require, staysOpen, valuationOf } from "./questions.js";
import { pickCell } from "./ranges.js";
import { noProof } from "./setting.js";
import { type Called, callFrom, hasPrefixes, rulesOfList } from "./statements.js";

const SEARCH: Search = { conclude, findHeap, findByRule };

/** Finishes a branch whose conclusion is the heap. `terms` are for its existentials, if they are known. */
export async function conclude(start: Branch, heap: Heap, terms?: readonly Term[]): Promise<void> {
  for await (const [branch, instance] of findHeap(start, heap, terms)) {
    await close(branch, heap, instance);
  }
}

/** The cells that a pattern has taken, by their addresses. */
interface Progress {
  readonly branch: Branch;
  readonly cells: ReadonlyMap<Term, number>;
}

async function* findHeap(start: Branch, heap: Heap, terms?: readonly Term[]): Found<Instance> {
  if (terms !== undefined) {
    const known = mapTerms(heap, substituter(pairUp(heap.existentials, terms)));
    for await (const [branch, { premises }] of findHeap(start, { ...known, existentials: [] })) {
      yield [branch, { terms, premises }];
    }
    return;
  }

  const outline = outlineOf(heap, start);
  const { existentials, pure, atoms } = mapTerms(outline.flat, start.put);
  const cells = atoms.filter(isPointsTo).map((atom) => start.pieceOf(atom) as CellSpan);
  const wanted = [...existentials, ...cells.map((cell) => cell.start)];
  const progress: Progress = { branch: start, cells: new Map() };

  for await (const found of readCells({ existentials, pure, cells, wanted }, progress, takeCell)) {
    const { branch } = found.state;
    if (found.rest.includes(FALSE)) {
      await refute(branch);
      continue;
    }
    await choose(branch, found.unsolved, found.rest);

    const put = substituter(pairUp(existentials, found.wanted.slice(0, existentials.length)));
    const taken = found.wanted.slice(existentials.length).map((at) => found.state.cells.get(at)!);
    const leaves = outline.flat.atoms.map((atom) =>
      isPointsTo(atom) ? taken.shift()! : put(atom),
    );
    for await (const [next, plans] of findAll(branch, leaves)) {
      yield [next, outline.instance(plans, put)];
    }
  }
}

async function choose(
  branch: Branch,
  variables: readonly Variable[],
  conditions: readonly Term[],
): Promise<void> {
  const condition = and(conditions.filter((one) => mentionsAny([one], variables)));
  await require(branch, and(conditions.filter((one) => !mentionsAny([one], variables))));
  if (variables.length === 0) return;

  await require(branch, quantified(variables, condition));
  branch.facts.push(condition);
  branch.write([], (derivation) => ({ rule: "choose", variables, condition, derivation }));
}

/** A leaf is a block, a list, or the number of a cell. */
async function* findAll(start: Branch, leaves: readonly (Term | number)[]): Found<Plan[]> {
  if (leaves.length === 0) return yield [start, []];

  const { openings } = start;
  for await (const [branch, plan] of findLeaf(start, leaves[0])) {
    // The limit is on the walk of one list.
    branch.openings = openings;
    for await (const [next, plans] of findAll(branch, leaves.slice(1)))
      yield [next, [plan, ...plans]];
  }
}

async function* findLeaf(branch: Branch, leaf: Term | number): Found<Plan> {
  if (typeof leaf === "number") return yield [branch, leaf];

  const piece = branch.pieceOf(leaf);
  if (piece.kind === "segment") return yield* findList(branch, { ...piece, atom: leaf });

  const block = { ...(piece as BlockSpan), atom: leaf };
  const isThere = branch.freeParts.some(({ atom }) => atom === leaf);
  if (!isThere) await require(branch, isInOrder(block));
  yield [branch, block];
}

async function* takeCell(progress: Progress, address: Term): AsyncGenerator<[Progress, Term]> {
  for await (const [branch, part] of locate(progress.branch, address)) {
    if (part.kind === "segment") {
      for await (const opened of open(branch, part, address)) {
        yield* takeCell({ ...progress, branch: opened }, address);
      }
    } else {
      const cell = part.kind === "cell" ? part : pickCell(branch, part, address);
      branch.taken.add(cell.number);
      const cells = new Map(progress.cells).set(address, cell.number);
      yield [{ branch, cells }, cell.atom.operands[1]];
    }
  }
}

/** Each free part that may have the address. */
async function* locate(branch: Branch, address: Term): Found<Part> {
  const parts = branch.freeParts;
  const first = parts.find(({ start, isOccupied }) => isOccupied && start === address);
  if (first !== undefined) return yield [branch, first];

  const valuation = await valuationOf(branch);
  const part = valuation && (await pieceAt(address, parts, valuation));
  if (part === undefined) return yield* locateInUnfolded(branch, address);

  for await (const [next, isThere] of casesOf(branch, contains(part, address))) {
    if (isThere) yield [next, part];
    else yield* locate(next, address);
  }
}

/** By the facts, the address may be in no part. Unfolding may still show that it is in one. */
async function* locateInUnfolded(branch: Branch, address: Term): Found<Part> {
  if (!(await staysOpen(branch))) return;

  await require(branch, cover(branch.freeParts, address));
  yield* locate(branch, address);
}

/** Precondition: the segment has the address. Spells out the chunk there, or else the first chunk. */
async function* open(
  branch: Branch,
  segment: Part<Segment>,
  address: Term,
): AsyncGenerator<Branch> {
  countOpening(branch);

  let cases;
  if (address === segment.start || !hasPrefixes(segment.list)) {
    cases = branch.unfold(segment);
  } else {
    const lemma = await new Inductions(branch.setting, SEARCH).opening(segment);
    const values = pairUp(lemma.statement.variables, [...segment.atom.operands, address]);
    cases = branch.apply(lemma, values, [segment.number]);
  }
  for (const opened of cases) if (await staysOpen(opened.branch)) yield opened.branch;
}

function countOpening(branch: Branch): void {
  if (branch.openings++ >= MOST_OPENINGS) throw noProof("a heap list runs out of step");
}

async function* findList(start: Branch, wanted: Called): Found<Plan> {
  const segments = start.freeParts.filter((part) => part.kind === "segment");
  const same = segments.find((one) => isSameCall(one, wanted) === TRUE);
  if (same !== undefined) return yield* pass(start, same, wanted);
  if (wanted.start === wanted.end) return yield* findByRule(start, wanted, "base");

  const segment = await segmentInStep(start, segments, wanted);
  if (segment !== undefined) return yield* pass(start, segment, wanted);

  const shortened = await cutAtEnd(start, segments, wanted);
  if (shortened !== undefined) return yield* findList(shortened, wanted);

  const first = start.freeParts.find((one) => one.isOccupied && one.start === wanted.start);
  if (first !== undefined && (await entails(start, isBelow(wanted.start, wanted.end)))) {
    return yield* enter(start, first, wanted);
  }

  await require(start, isAtMost(wanted.start, wanted.end));
  for await (const [branch, isEmpty] of casesOf(start, isEqual(wanted.start, wanted.end))) {
    if (isEmpty) yield* findByRule(branch, wanted, "base");
    else
      for await (const [next, part] of locate(branch, wanted.start))
        yield* enter(next, part, wanted);
  }
}

function isSameCall(given: Segment, wanted: Segment): Term {
  return given.list === wanted.list ? areEqual(given.operands, wanted.operands) : FALSE;
}

/** One that surely can be passed. It may be empty, which spares a case. */
async function segmentInStep(
  branch: Branch,
  segments: readonly Part<Segment>[],
  wanted: Segment,
): Promise<Part<Segment> | undefined> {
  const fits = (segment: Segment): Promise<boolean> =>
    entails(branch, isInStep(segment, wanted.start, wanted.state, wanted.end));

  for (const segment of segments) {
    if (segment.start === wanted.start && (await fits(segment))) return segment;
  }

  // Equations may follow from other facts, and one model shows which can.
  const hasStart = branch.freeParts.some(({ start }) => start === wanted.start);
  const valuation = hasStart || segments.length === 0 ? undefined : await valuationOf(branch);
  if (valuation === undefined) return undefined;

  const address = await valuation.number(wanted.start);
  for (const segment of segments) {
    if ((await valuation.number(segment.start)) === address && (await fits(segment)))
      return segment;
  }
  return undefined;
}

/** The branch in which a segment that starts with the wanted list also ends with it, if one surely can. */
async function cutAtEnd(
  branch: Branch,
  segments: readonly Part<Segment>[],
  { start, end }: Segment,
): Promise<Branch | undefined> {
  const segment = segments.find((one) => {
    return (
      one.start === start && one.end !== end && one.state.length === 0 && hasPrefixes(one.list)
    );
  });
  if (segment === undefined || branch.outer !== undefined) return undefined;
  if (!(await entails(branch, and([isAtMost(start, end), isAtMost(end, segment.end)]))))
    return undefined;

  const lemma = await new Inductions(branch.setting, SEARCH).cut(branch, segment, end);
  return lemma && branch.apply(lemma, new Map(), [segment.number])[0].branch;
}

/** Precondition: the wanted list is not empty, and starts in the part. */
async function* enter(start: Branch, part: Part, wanted: Called): Found<Plan> {
  if (part.kind === "block") countOpening(start);
  if (part.kind !== "segment") return yield* findByRule(start, wanted, "step");

  const fits = isInStep(part, wanted.start, wanted.state, wanted.end);
  const endsInside = and([isEqual(wanted.start, part.start), isBelow(wanted.end, part.end)]);

  for await (const [branch, isPassed] of casesOf(start, fits)) {
    if (isPassed) {
      yield* pass(branch, part, wanted);
      continue;
    }
    for await (const [next, isShorter] of casesOf(branch, endsInside)) {
      // A prefix that may end in any state would not tell the wanted list how to go on.
      const isFollowed = !part.list.finalState.includes(undefined);
      const address = isFollowed ? (isShorter ? wanted.end : wanted.start) : part.start;
      for await (const opened of open(next, part, address)) yield* findList(opened, wanted);
    }
  }
}

async function* findByRule(
  start: Branch,
  { atom }: Called,
  rule: "base" | "step",
  terms?: readonly Term[],
): Found<Plan> {
  const { position, heap } = rulesOfList(atom as PredicateCall, start.setting)[rule];
  for await (const [branch, instance] of findHeap(start, heap, terms)) {
    yield [branch, folding(atom, position, instance)];
  }
}

/** Precondition: the segment is in step. It is the wanted list, or a lemma puts it before the rest. */
async function* pass(start: Branch, segment: Part<Segment>, wanted: Called): Found<Plan> {
  start.taken.add(segment.number);

  const hasTail = !(await entails(start, isEqual(segment.end, wanted.end)));
  const isSame = isSameCall(segment, wanted);
  if (!hasTail && isSame !== FALSE && (await entails(start, isSame))) {
    return yield [start, segment.number];
  }

  const found = await new Inductions(start.setting, SEARCH).passage(
    start,
    segment,
    wanted,
    hasTail,
  );
  if (found === undefined) return await refute(start);

  const { lemma, values } = found;
  const tail = hasTail ? [callFrom(wanted, segment.end, segment.finalState)] : [];
  for await (const [branch, plans] of findAll(start, tail)) {
    const premises = [segment.number, ...plans];
    yield [branch, { kind: "step", premises, rule: (atoms) => applying(lemma, values, atoms) }];
  }
}
