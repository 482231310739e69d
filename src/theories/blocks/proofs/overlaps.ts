/**
 * The checker knows only that atoms start at different addresses. That two spans do not overlap is a
 * lemma for each two kinds of atom: both would have a cell at the later start.
 */
import { block, isIteration } from "../../../logic/blocks.js";
import { and, ite, not, pointsTo } from "../../../logic/builders.js";
import type { PredicateCall } from "../../../logic/heap.js";
import { INT } from "../../../logic/sorts.js";
import { freshCopies, pairUp, substituter } from "../../../logic/substitution.js";
import { call, newVariable, nil, type Term, type Variable } from "../../../logic/terms.js";
import { type Piece, segmentOf } from "../memory.js";
import { contains, fillingOf, overlap, type Span } from "../spans.js";
import { isBelow } from "../sums.js";
import { application, Branch, type Part, record, sequentOf } from "./branch.js";
import { pickCell, rangeOf } from "./ranges.js";
import type { Claim, Setting } from "./setting.js";

/** An atom like that of a part, over new variables. */
interface Pattern {
  readonly variables: readonly Variable[];
  readonly atom: Term;
  readonly piece: Piece;
}

/** Adds the fact that two parts have no address in common, or that one part does not have nil. */
export function separate(branch: Branch, parts: readonly Part[]): Term {
  const sorted = parts.toSorted((one, other) => (kindOf(one) < kindOf(other) ? -1 : 1));
  const lemma = overlapIsAbsurd(sorted, branch.setting);
  const values = pairUp(lemma.statement.variables, sorted.flatMap(operandsOf));
  const atoms = sorted.map(({ number }) => number);

  const fact = not(and(lemma.statement.pure.map(substituter(values))));
  branch.establish(fact, () => application(lemma, values, atoms, []));
  return fact;
}

function kindOf(part: Part): string {
  if (part.kind !== "segment") return isIteration(part.atom) ? "range" : part.kind;
  return `list ${part.list.start.id}`;
}

function operandsOf({ atom, start, end }: Part): readonly Term[] {
  return isIteration(atom) ? [start, end] : atom.operands;
}

function patternOf(part: Part, setting: Setting): Pattern {
  if (part.kind === "segment") {
    const variables = freshCopies(part.list.parameters);
    const atom = call((part.atom as PredicateCall).symbol, variables);
    return { variables, atom, piece: segmentOf(part.list, variables) };
  }

  const isCell = part.kind === "cell";
  const start = newVariable("a", INT);
  const second = isCell ? newVariable("v", setting.cellSort) : newVariable("b", INT);
  const variables = [start, second];
  if (isIteration(part.atom)) {
    const piece = { kind: "block", start, end: second } as const;
    return { variables, atom: rangeOf(piece, setting), piece };
  }

  const atom = isCell ? pointsTo(start, second) : block(start, second);
  return { variables, atom, piece: fillingOf(atom)! };
}

/** The conditions under which the spans have an address in common, and that address. */
function overlapOf([one, other]: readonly Span[]): { pure: Term[]; address: Term } {
  if (other === undefined) return { pure: [contains(one, nil(INT))], address: nil(INT) };

  const pure = [overlap(one, other)];
  return { pure, address: ite(isBelow(one.start, other.start), other.start, one.start) };
}

function overlapIsAbsurd(parts: readonly Part[], setting: Setting): Claim {
  const { lemmas } = setting;
  const key = `overlap ${parts.map(kindOf).join()}`;
  if (lemmas.known.has(key)) return lemmas.known.get(key)!;

  const patterns = parts.map((part) => patternOf(part, setting));
  const { pure, address } = overlapOf(patterns.map(({ piece }) => piece));
  const lemma = lemmas.claim(parts.length === 1 ? "has-nil" : "overlap", {
    ...sequentOf({ pure, atoms: patterns.map(({ atom }) => atom) }, [], setting),
    variables: patterns.flatMap(({ variables }) => variables),
  });
  lemmas.known.set(key, lemma);

  const branch = new Branch(setting);
  for (const part of patterns.map(({ atom, piece }) => branch.add(atom, piece))) {
    if (part.kind !== "cell") pickCell(branch, part, address);
  }
  branch.end(() => ({ rule: "absurd" }));
  record(lemma, branch);
  return lemma;
}
