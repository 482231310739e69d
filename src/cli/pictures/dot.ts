/** The pieces of Graphviz's DOT language that pictures share. Input reaches DOT only through `text`. */
import { rationalOf } from "../../logic/numerals.js";
import type { Term } from "../../logic/terms.js";

export interface Colour {
  readonly line: string;
  readonly fill: string;
}

/** After Okabe and Ito's palette, which readers with colour blindness can tell apart. */
const PALETTE: readonly Colour[] = [
  { line: "#0072b2", fill: "#d9ebf7" },
  { line: "#d55e00", fill: "#fbe3d0" },
  { line: "#00805d", fill: "#d3f0e6" },
  { line: "#b0508a", fill: "#f5deeb" },
  { line: "#8f7a00", fill: "#f8f3c4" },
  { line: "#5b4bb7", fill: "#e3dff6" },
];

export const GREY: Colour = { line: "#6b7280", fill: "#f3f4f6" };

const LONGEST_TEXT = 60;

/** Why there is no picture, in a sentence with no capital and no full stop. */
export class NoPicture extends Error {}

export function refuseBeyond(limit: number, count: number, things: string): void {
  if (count <= limit) return;
  throw new NoPicture(`the model has ${count} ${things}, and a picture holds at most ${limit}`);
}

export function colourOf(index: number): Colour {
  return PALETTE[index % PALETTE.length];
}

export function shorten(characters: string): string {
  const kept = Array.from(characters.slice(0, 2 * LONGEST_TEXT + 1));
  return kept.length > LONGEST_TEXT ? `${kept.slice(0, LONGEST_TEXT - 1).join("")}…` : characters;
}

/**
 * Characters as text in an HTML-like label. XML cannot hold control characters, and Graphviz
 * expands escapes such as `\N` even there.
 */
export function text(characters: string): string {
  const escaped = shorten(characters)
    .replace(/[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu, "\ufffd")
    .replaceAll("\\", "\\\\")
    .replace(/[&<>"[\]]/g, (character) => `&#${character.charCodeAt(0)};`);

  // Graphviz refuses an element with nothing in it.
  return escaped || " ";
}

export function coloured(label: string, { line }: Colour): string {
  return `<font color="${line}">${label}</font>`;
}

export function table(rows: readonly string[], attributes = ""): string {
  const body = rows.map((row) => `\n    <tr>${row}</tr>`).join("");
  return `<table cellspacing="0" cellpadding="4" ${attributes}>${body}</table>`;
}

export function digraph(statements: readonly string[]): string {
  // Graphviz knows the widths of this font's letters without having the font.
  const font = "fontname=Arial";
  const settings = [
    `graph [rankdir=LR, pad=0.2, nodesep=0.3, ranksep=0.6, ${font}, fontsize=12]`,
    `node [shape=plain, ${font}, fontsize=12]`,
    `edge [penwidth=1.4, arrowsize=0.8, ${font}, fontsize=11]`,
  ];
  return `digraph slsmt {\n${[...settings, ...statements].map((line) => `  ${line}\n`).join("")}}\n`;
}

export function showShare(share: Term): string {
  const { numerator, denominator } = rationalOf(share)!;
  return shorten(`share ${numerator}/${denominator}`);
}
