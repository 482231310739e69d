/**
 * Any part can forget its contents and become the range of its addresses. Unlike a block, a range may be
 * empty, and ranges are gathered and divided by arithmetic alone. So these steps need no case split.
 */
import type { Derivation, Image } from "../../../evidence/proof/proof.js";
import { EMPTY_HEAP } from "../../../heap/heap.js";
import {
  block,
  cellsOfBlock,
  isIteration,
  iteration,
  openIteration,
} from "../../../logic/blocks.js";
import { pointsTo } from "../../../logic/builders.js";
import type { PredicateCall } from "../../../logic/heap.js";
import { INT } from "../../../logic/sorts.js";
import { pairUp } from "../../../logic/substitution.js";
import { call, newVariable, type Term } from "../../../logic/terms.js";
import { type Segment, segmentOf } from "../memory.js";
import { type BlockSpan, cellAt, cover, type Span } from "../spans.js";
import { isBelow, plus } from "../sums.js";
import { applying, Branch, type Part, record, sequentOf } from "./branch.js";
import type { Claim, Setting } from "./setting.js";

/** Names that each step binds anew. */
const INDEX = newVariable("i", INT);

export function rangeOf({ start, end }: Span, { cellSort }: Setting): Term {
  return cellsOfBlock(block(start, end), cellSort);
}

/** The range of the addresses that any of the spans has. */
export function unionOf(spans: readonly Span[], { cellSort }: Setting): Term {
  const { variables, body } = openIteration(cellsOfBlock(block(INDEX, INDEX), cellSort));
  return iteration({
    variables,
    guard: cover(spans, variables[0]),
    body,
  });
}

function addRange(branch: Branch, { start, end }: Span): Part<BlockSpan> {
  return branch.add(rangeOf({ start, end }, branch.setting), { kind: "block", start, end });
}

export function toRange(branch: Branch, part: Part): Part {
  if (isIteration(part.atom)) return part;

  const { number, atom } = part;
  const range = addRange(branch, part);

  if (part.kind === "segment") {
    const values = pairUp(part.list.parameters, atom.operands);
    branch.write([number], applying(listIsRange(part, branch.setting), values, [number]));
  } else if (part.kind === "cell") {
    const instance = { terms: atom.operands, atoms: [number] };
    branch.write([number], (derivation) => {
      return { rule: "wrap", range: range.atom, case: 0, ...instance, derivation };
    });
  } else {
    branch.write([number], (derivation) => {
      return { rule: "recast", atom: number, result: range.atom, derivation };
    });
  }
  return range;
}

/** Precondition: the parts are disjoint, and have the addresses of the range. Gives its number. */
export function gather(branch: Branch, parts: readonly Part[], range: Term): number {
  const content = newVariable("v", branch.setting.cellSort);
  const derivation: Derivation = { rule: "close", disjunct: 0, terms: [content], atoms: [0] };
  const variables = [INDEX];

  const images = parts.map((part): Image => {
    const { number, atom } = toRange(branch, part);
    const cases = [{ variables: [content], derivation }];
    return { atom: number, range: atom, variables, forth: variables, back: variables, cases };
  });

  branch.write(
    images.map(({ atom }) => atom),
    (rest) => ({ rule: "gather", range, variables, images, derivation: rest }),
  );
  return branch.newNumber();
}

/** The next two numbers go to the addresses that satisfy the condition, and to the others. */
export function divide(branch: Branch, atom: number, holds: (address: Term) => Term): void {
  const condition = holds(INDEX);
  branch.write([atom], (derivation) => {
    return { rule: "divide", atom, variables: [INDEX], condition, derivation };
  });
}

/** Precondition: the part has the address. It becomes the cell there, and a range on either side. */
export function pickCell(branch: Branch, part: Part, address: Term): Part {
  const { cellSort } = branch.setting;
  const { number, atom: range } = toRange(branch, part);
  const content = newVariable("content", cellSort);

  branch.write([number], (derivation) => {
    const cases = [{ variables: [content], derivation }];
    return { rule: "pick", atom: number, range, terms: [address], cases };
  });
  const rest = branch.newNumber();
  const cell = branch.add(pointsTo(address, content), cellAt(address, content));

  divide(branch, rest, (other) => isBelow(other, address));
  addRange(branch, { start: part.start, end: address });
  addRange(branch, { start: plus(address, 1n), end: part.end });
  return cell;
}

/** list(x, …) ⊨ range(x, end), by induction: a chunk and the range after it are gathered. */
function listIsRange({ list, atom }: Part<Segment>, setting: Setting): Claim {
  const { lemmas } = setting;
  const whole = call((atom as PredicateCall).symbol, list.parameters);
  const key = `range ${whole.id}`;
  if (lemmas.known.has(key)) return lemmas.known.get(key)!;

  const range = rangeOf(segmentOf(list, list.parameters), setting);
  const premises = { pure: [], atoms: [whole] };
  const statement = sequentOf(premises, [{ ...EMPTY_HEAP, atoms: [range] }], setting);
  const lemma = lemmas.claim("range", statement);
  lemmas.known.set(key, lemma);

  const [start] = new Branch(setting).assume(premises);
  for (const { branch } of start.unfold(start.parts.get(0)!)) {
    const atoms = [gather(branch, branch.freeParts, range)];
    branch.end(() => ({ rule: "close", disjunct: 0, terms: [], atoms }));
  }
  record(lemma, start);
  return lemma;
}
