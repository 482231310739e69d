/** Shows the place of each error on standard error, if a person reads that. */
import { fstatSync } from "node:fs";
import type { Position } from "../logic/diagnostics.js";
import { writeLine } from "./output.js";
import { RecentInput } from "./recent-input.js";

interface ErrorDisplay {
  /** Must be given the script's text as it arrives. */
  readonly recent: RecentInput;
  readonly showPlace: (place: Position) => Promise<void>;
}

/** Whether a device is a terminal takes Node's streams to tell, so that waits for the first error. */
export function errorDisplay(): ErrorDisplay | undefined {
  if (!fstatSync(2).isCharacterDevice()) return undefined;

  const recent = new RecentInput();
  const showPlace = async (place: Position): Promise<void> => {
    const line = process.stderr.isTTY ? recent.lineOf(place) : undefined;
    if (line === undefined) return;

    const { showCaret } = await import("./caret.js");
    writeLine("stderr", showCaret(line, place, process.stderr.columns));
  };
  return { recent, showPlace };
}
