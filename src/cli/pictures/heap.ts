/**
 * A model as boxes and arrows. A location is a box, headed by the variables that point to it, with
 * a row for each field in its layer's colour. Nil is written in its field, since arrows to one node
 * from all over the heap would hide its shape.
 */
import { type Cell, type Layer, type Model, valueOfConstant } from "../../logic/model.js";
import { elementName, printSort, printTerm } from "../../logic/printer.js";
import { printSymbol } from "../../logic/s-expression.js";
import { isBagSort, isSetSort } from "../../logic/sorts.js";
import { instantiate } from "../../logic/substitution.js";
import { type Constructor, constructorsOf } from "../../logic/symbols.js";
import { newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { integerOf, isValue } from "../../logic/values.js";
import {
  type Colour,
  coloured,
  colourOf,
  digraph,
  GREY,
  refuseBeyond,
  shorten,
  showShare,
  table,
  text,
} from "./dot.js";

/** Beyond these nobody can read the picture, and its layout takes many seconds. */
const MOST_CELLS = 300;
const MOST_ARROWS = 300;
const MOST_LISTED = 30;

const BOX = `border="0" cellborder="1" color="${GREY.line}"`;

export function drawHeap(
  model: Model,
  layers: readonly Layer[],
  variables: readonly Variable[],
): string {
  refuseBeyond(MOST_CELLS, model.heap.length, "cells");
  const userNames = new Set(variables.map(({ name }) => name));
  return new HeapPicture(model, layers, userNames).draw(variables);
}

interface Box {
  readonly id: string;
  readonly names: string[];
  readonly rows: string[];
}

class HeapPicture {
  private readonly boxes = new Map<Term, Box>();
  private readonly arrows: string[] = [];
  private readonly nils: ReadonlySet<Term>;
  private readonly allocated: ReadonlySet<Term>;

  constructor(
    private readonly model: Model,
    private readonly layers: readonly Layer[],
    private readonly userNames: ReadonlySet<string>,
  ) {
    this.nils = new Set(layers.map(({ location }) => valueOfConstant(model, nil(location))));
    this.allocated = new Set(model.heap.map(({ location }) => location));
  }

  draw(variables: readonly Variable[]): string {
    const listed: string[] = [];

    // The layout starts from the first boxes, so those of variables come first.
    for (const variable of variables) {
      const value = valueOfConstant(this.model, variable);
      if (this.isPointer(value)) this.boxOf(value).names.push(variable.name);
      else listed.push(`${shorten(variable.name)} = ${this.show(value)}`);
    }

    listed.push(...this.meanings());

    this.layers.forEach((layer, index) => {
      for (const cell of this.model.heap) {
        if (cell.location.sort === layer.location && cell.content.sort === layer.cell) {
          this.addCell(cell, colourOf(index));
        }
      }
    });
    refuseBeyond(MOST_ARROWS, this.arrows.length, "pointers");

    const boxes = [...this.boxes].map(([location, box]) => this.drawBox(location, box));
    return digraph([`label=<${this.caption(listed)}>`, ...boxes, ...this.arrows]);
  }

  /** Which cells an abstract predicate has is part of the model, so the caption defines each. */
  private meanings(): string[] {
    return [...this.model.functions].flatMap(([{ kind, name }, { parameters, body }]) => {
      if (kind !== "abstract") return [];

      const operands = parameters.map(({ sort }, index) => newVariable(`a${index + 1}`, sort));
      const head = `${shorten(name)}(${operands.map((operand) => operand.name).join(", ")})`;
      return `${head} = ${printTerm(instantiate({ parameters, body }, operands))}`;
    });
  }

  /** An integer may be data as well, so it counts only as the address of a cell. */
  private isPointer(value: Term): boolean {
    if (this.allocated.has(value)) return true;
    if (value.kind !== "element" || this.nils.has(value)) return false;
    return this.layers.some(({ location }) => location === value.sort);
  }

  private boxOf(location: Term): Box {
    const box = this.boxes.get(location) ?? { id: `n${this.boxes.size}`, names: [], rows: [] };
    this.boxes.set(location, box);
    return box;
  }

  private addCell({ location, content, share }: Cell, colour: Colour): void {
    if (share !== undefined) {
      const label = coloured(`<i>${text(showShare(share))}</i>`, colour);
      this.boxOf(location).rows.push(`<td bgcolor="${colour.fill}">${label}</td>`);
    }
    if (content.kind !== "call") return this.addField(location, "value", content, colour);

    const { name, selectors } = content.symbol as Constructor;
    if (constructorsOf(content.sort).length > 1 || selectors.length === 0) {
      this.boxOf(location).rows.push(`<td bgcolor="${colour.fill}"><i>${text(name)}</i></td>`);
    }
    content.operands.forEach((value, position) => {
      this.addField(location, selectors[position].name, value, colour);
    });
  }

  /** A row is as wide as its box, so an arrow can leave on either side. Loops would cross the box. */
  private addField(location: Term, name: string, value: Term, { line, fill }: Colour): void {
    const { id, rows } = this.boxOf(location);
    const port = `f${rows.length}`;

    let label = `${text(name)} = ${text(this.show(value))}`;
    if (value.kind === "element" && this.isPointer(value)) label = text(name);
    if (value === location) label += " (itself)";
    rows.push(`<td bgcolor="${fill}" port="${port}">${label}</td>`);

    for (const target of subterms([value])) {
      if (target === location || !this.isPointer(target)) continue;
      this.arrows.push(`${id}:${port} -> ${this.boxOf(target).id}:head [color="${line}"]`);
    }
  }

  /** Each part is shortened in turn, because a value that shares its parts may be vast as text. */
  private show(value: Term): string {
    if (!isValue(value)) return "…";

    return foldTerm(value, (node, parts: readonly string[]) => {
      if (node.kind === "element") {
        if (this.nils.has(node)) return "nil";
        return printSymbol(elementName(node, (name) => this.userNames.has(name)));
      }
      if (node.kind === "literal") {
        const literal = integerOf(node)?.toString() ?? printTerm(node);
        return this.nils.has(node) ? `${literal} (nil)` : literal;
      }
      return shorten(showCompound(node, parts));
    });
  }

  private drawBox(location: Term, { id, names, rows }: Box): string {
    const address = coloured(`<font point-size="9">${text(this.show(location))}</font>`, GREY);
    const lines = [...names.slice(0, MOST_LISTED).map((name) => `<b>${text(name)}</b>`), address];
    if (names.length > MOST_LISTED) lines.splice(-1, 0, `and ${names.length - MOST_LISTED} more`);

    if (rows.length > 0) {
      const head = `<td port="head" width="72">${lines.join("<br/>")}</td>`;
      return `${id} [label=<${table([head, ...rows], BOX)}>]`;
    }

    const label = [...lines, coloured("<i>dangling</i>", GREY)].join("<br/>");
    return `${id} [label=<${table([`<td port="head" style="dashed">${label}</td>`], BOX)}>]`;
  }

  /** The key to the colours, and the variables that have no box. */
  private caption(listed: readonly string[]): string {
    const keys = this.layers.map(({ location, cell }, index) => {
      const label = text(`${printSort(location)} → ${printSort(cell)}`);
      const colour = colourOf(index);
      return `<td bgcolor="${colour.fill}">${coloured(label, colour)}</td>`;
    });

    const lines = listed.slice(0, MOST_LISTED);
    if (listed.length > MOST_LISTED) lines.push(`and ${listed.length - MOST_LISTED} more`);
    if (this.model.heap.length === 0) lines.unshift("the heap is empty");

    const wide = `colspan="${keys.length}" cellpadding="2"`;
    const rows = lines.map((line) => `<td ${wide}>${text(line)}</td>`);
    return table([`<td ${wide}> </td>`, keys.join(""), ...rows], 'border="0"');
  }
}

/** Sets and bags in braces, and constructors as functions. */
function showCompound(value: Term, parts: readonly string[]): string {
  if (value.kind === "call") {
    return parts.length === 0 ? value.symbol.name : `${value.symbol.name}(${parts.join(", ")})`;
  }
  if (!isSetSort(value.sort) && !isBagSort(value.sort)) return parts[0] ?? printTerm(value);

  const operator = value.kind === "operation" ? value.operator : undefined;
  if (operator === "set.singleton") return `{${parts[0]}}`;
  if (operator === "bag") {
    const count = integerOf(value.operands[1]);
    return count === 1n ? `{${parts[0]}}` : `{${parts[0]} ×${count}}`;
  }
  return `{${parts.map((part) => part.replace(/^\{|\}$/g, "")).join(", ")}}`;
}
