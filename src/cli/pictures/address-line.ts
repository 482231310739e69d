/** A model with blocks: cells, runs and gaps side by side along the address line, and links as arcs. */
import { addressOfValue } from "../../logic/blocks.js";
import { innermostFields } from "../../logic/datatypes.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { printTerm } from "../../logic/printer.js";
import type { Sort } from "../../logic/sorts.js";
import type { Term, Variable } from "../../logic/terms.js";
import { coloured, colourOf, digraph, GREY, refuseBeyond, showShare, table, text } from "./dot.js";

const MOST_STRETCHES = 300;
const MOST_LISTED = 30;

/** In points. A stretch of more addresses than `MOST_TO_SCALE` is drawn as if it had that many. */
const CELL_WIDTH = 36;
const MOST_TO_SCALE = 8n;

interface Stretch {
  readonly kind: "cell" | "run" | "block" | "gap";
  readonly start: bigint;
  readonly end: bigint;
  readonly content?: Term;
  readonly share?: Term;
}

/** Precondition: the heap is not empty, and has one layer, at locations of this sort. */
export function drawAddressLine(model: Model, sort: Sort, variables: readonly Variable[]): string {
  const stretches = withGaps(stretchesOf(model));
  refuseBeyond(MOST_STRETCHES, stretches.length, "cells, runs and gaps");

  const addressOf = (value: Term): bigint | undefined => {
    return value.sort === sort ? addressOfValue(value) : undefined;
  };
  const positionOf = (value: Term): number => {
    return stretches.findIndex(({ kind, start }) => kind !== "gap" && start === addressOf(value));
  };

  const nodes = stretches.map((stretch, position) => {
    const here = variables.filter(
      (one) => addressOf(valueOfConstant(model, one)) === stretch.start,
    );
    return `n${position} [margin=0 label=<${drawStretch(stretch, here)}>]`;
  });
  const arcs = stretches.flatMap(({ content }, position) => {
    const targets = content ? innermostFields(content).map(positionOf) : [];
    return targets
      .filter((target) => target >= 0 && target !== position)
      .map((target) => drawArc(position, target));
  });

  const order = stretches.slice(1).map((_, at) => `n${at} -> n${at + 1} [style=invis weight=1000]`);
  const values = variables.slice(0, MOST_LISTED).map((variable) => {
    return `<td>${text(`${variable.name} = ${show(valueOfConstant(model, variable))}`)}</td>`;
  });
  const caption = `label=<${table(["<td> </td>", ...values], 'border="0"')}>`;

  return digraph([
    caption,
    "ranksep=0.7",
    "rankdir=TB",
    "nodesep=0.02",
    "{ rank=same",
    ...nodes,
    ...order,
    "}",
    ...arcs,
  ]);
}

/** Graphviz draws an edge within a rank straight, so an arc is two halves that meet a rank above. */
function drawArc(source: number, target: number): string {
  const top = `top${source}_${target}`;
  const [back, forth] = source < target ? ["w", "e"] : ["e", "w"];
  const colour = `color="${colourOf(1).line}"`;

  return [
    `${top} [shape=point width=0.01 ${colour}]`,
    `${top}:${back} -> n${source}:n [dir=none ${colour}]`,
    `${top}:${forth} -> n${target}:n [${colour}]`,
  ].join("; ");
}

function stretchesOf({ heap, runs = [] }: Model): Stretch[] {
  const cells = heap.map(({ location, content, share }): Stretch => {
    const start = addressOfValue(location)!;
    return { kind: "cell", start, end: start + 1n, content, share };
  });
  const long = runs.map(({ start, end, content, share, isArbitrary }): Stretch => {
    return isArbitrary
      ? { kind: "block", start, end, share }
      : { kind: "run", start, end, content, share };
  });
  return [...cells, ...long].sort((one, other) => (one.start < other.start ? -1 : 1));
}

/** The last gap shows where the heap ends. */
function withGaps(stretches: readonly Stretch[]): Stretch[] {
  return stretches.flatMap((stretch, position): Stretch[] => {
    const end = stretches.at(position + 1)?.start ?? stretch.end + 1n;
    return end === stretch.end ? [stretch] : [stretch, { kind: "gap", start: stretch.end, end }];
  });
}

function drawStretch(
  { kind, start, end, content, share }: Stretch,
  here: readonly Variable[],
): string {
  const length = end - start;
  const isToScale = length <= MOST_TO_SCALE;
  const width = CELL_WIDTH * Number(isToScale ? length : MOST_TO_SCALE);

  const contents = content ? innermostFields(content).map(show).join(", ") : "";
  const size = isToScale ? `${length}` : `… ${length} …`;
  const label = {
    cell: contents,
    run: `${size} × ${contents}`,
    block: isToScale ? `${length} cells` : `… ${length} cells …`,
    gap: isToScale ? "" : size,
  }[kind];
  const fill = kind === "block" ? GREY.fill : colourOf(0).fill;
  const style = kind === "gap" ? 'sides="b"' : `bgcolor="${fill}"`;

  const part = share ? `<br/><font point-size="9"><i>${text(showShare(share))}</i></font>` : "";
  const names = here.slice(0, MOST_LISTED).map(({ name }) => name);
  const rows = [
    `<td border="1" color="${GREY.line}" width="${width}" height="30" ${style}>${text(label)}${part}</td>`,
    `<td align="left" cellpadding="1">${coloured(`<font point-size="9">${start}</font>`, GREY)}</td>`,
    `<td align="left" cellpadding="1" height="18"><b>${text(names.join(" "))}</b></td>`,
  ];
  return table(rows, 'border="0"');
}

function show(value: Term): string {
  return (
    addressOfValue(value)?.toString() ?? (value.operands.length === 0 ? printTerm(value) : "…")
  );
}
