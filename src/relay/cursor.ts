import type { TextCommand } from "./command.js";
import type { Entry, Journal } from "./journal.js";

/** What brings a reader up to date: to pop levels or to start afresh, and then to read commands. */
export interface Changes {
  readonly popped: number | "all";
  readonly added: readonly TextCommand[];
}

/** How far one reader of a journal has come. A new one starts afresh. */
export class Cursor {
  private seen: Entry[] | undefined;

  constructor(private readonly journal: Journal) {}

  advance(): Changes {
    const { entries } = this.journal;
    const { seen = [] } = this;

    let common = Math.min(seen.length, entries.length);
    while (common > 0 && seen[common - 1] !== entries[common - 1]) common--;

    const popped = this.seen === undefined ? "all" : levelsFrom(seen, common);
    seen.length = popped === "all" ? 0 : common;

    const added = entries.slice(seen.length);
    for (const entry of added) seen.push(entry);
    this.seen = seen;
    return { popped, added: added.map(({ command }) => command) };
  }
}

/** The levels to pop so that the entries from this position on are undone. Options need no undoing. */
function levelsFrom(entries: readonly Entry[], position: number): number | "all" {
  const first = entries.slice(position).find(({ command }) => command.kind !== "option");
  if (first === undefined) return 0;
  if (first.command.kind !== "push") return "all";
  return entries.at(-1)!.depth - (entries[position - 1]?.depth ?? 0);
}
