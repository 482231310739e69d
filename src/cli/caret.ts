/** A line of the input with a caret under one place, for a person at a terminal. */
import stringWidth from "string-width";
import { codePointName, type Position } from "../logic/diagnostics.js";
import type { SourceLine } from "./recent-input.js";

const USUAL_COLUMNS = 80;
const LEAST_ROOM = 16;
const TAB = "    ";
const CUT = "...";

/** These would move the cursor, reorder the line or not be seen at all. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;
const COMBINING = /[\p{Mn}\p{Me}]/gu;

/** No row of a terminal holds more characters than this, even with marks on them. */
const LONGEST_SIDE = 2000;

const segmenter = new Intl.Segmenter();

/** Two rows, neither of which wraps. A terminal that does not tell its width has 0 columns. */
export function showCaret({ text, start }: SourceLine, place: Position, columns: number): string {
  const margin = ` ${place.line} | `;
  const room = Math.max(LEAST_ROOM, (columns || USUAL_COLUMNS) - margin.length - 1);

  const offset = place.column - start.column;
  const before = glyphsOf(text.slice(Math.max(0, offset - LONGEST_SIDE), offset));
  const after = glyphsOf(text.slice(offset, offset + LONGEST_SIDE));

  const leftRoom = Math.max(Math.floor(room / 2), room - widthOf(after.join("")));
  const left = fit(before.reverse(), leftRoom).reverse().join("");
  const right = fit(after, room - widthOf(left)).join("");
  return `${margin}${left}${right}\n${"| ".padStart(margin.length)}${" ".repeat(widthOf(left))}^`;
}

function glyphsOf(text: string): string[] {
  return Array.from(segmenter.segment(text), ({ segment }) => {
    if (segment === "\t") return TAB;
    return segment.replace(UNPRINTABLE, (character) => `<${codePointName(character)}>`);
  });
}

function widthOf(text: string): number {
  return stringWidth(text.replace(COMBINING, ""));
}

/** The glyphs, or as many of the first as leave room for a mark of the cut. */
function fit(glyphs: string[], room: number): string[] {
  if (widthOf(glyphs.join("")) <= room) return glyphs;

  let used = CUT.length;
  const end = glyphs.findIndex((glyph) => (used += widthOf(glyph)) > room);
  return [...glyphs.slice(0, end), CUT];
}
