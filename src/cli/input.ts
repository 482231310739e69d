import { accessSync, constants, createReadStream, readFileSync, statSync } from "node:fs";
import { CommandReader, type CommandSource } from "../syntax/command-reader.js";
import { LineEnds } from "../syntax/line-ends.js";
import { Decoder } from "./decoder.js";
import { reading } from "./file-errors.js";
import type { RecentInput } from "./recent-input.js";
import { UsageError } from "./usage-error.js";

export const STANDARD_INPUT = "-";

const SLICE_BYTES = 1 << 17;
const LARGEST_READ_AT_ONCE = 1 << 24;

type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

export function requireReadable(path: string): void {
  if (path === STANDARD_INPUT) return;

  reading(path, () => accessSync(path, constants.R_OK));
  if (statSync(path).isDirectory()) throw new UsageError(`cannot read ${path}: it is a folder`);
}

/** Whether the file has an automaton in the format of JAltImpact, and not a script. */
export function isAda(path: string): boolean {
  return path.endsWith(".ada");
}

/** A regular file of modest size is read at once, which spares loading Node's streams. */
export function chunksOf(path: string): Chunks {
  if (path === STANDARD_INPUT) return process.stdin;

  const status = statSync(path);
  const isModest = status.isFile() && status.size <= LARGEST_READ_AT_ONCE;
  return isModest ? slicesOf(readFileSync(path)) : createReadStream(path);
}

/** The event loop turns between slices, since only then can popped terms be collected. */
async function* slicesOf(bytes: Buffer): AsyncGenerator<Buffer> {
  for (let from = 0; from < bytes.length; from += SLICE_BYTES) {
    if (from > 0) await new Promise((resolve) => setImmediate(resolve));
    yield bytes.subarray(from, from + SLICE_BYTES);
  }
}

export async function textOf(chunks: Chunks): Promise<string> {
  const decoder = new Decoder();
  let text = "";

  for await (const chunk of chunks) text += decoder.decode(chunk);
  return new LineEnds().normalize(text + decoder.decode());
}

/** Each command, as soon as its parentheses close. */
export async function* commandsIn(
  chunks: Chunks,
  recent?: RecentInput,
): AsyncGenerator<CommandSource> {
  const decoder = new Decoder();
  const reader = new CommandReader();
  const read = (chunk?: Buffer): CommandSource[] => {
    const text = decoder.decode(chunk);
    recent?.add(text);
    return reader.feed(text);
  };

  for await (const chunk of chunks) {
    const sources = read(chunk);
    for (const [index, { text, start }] of sources.entries()) {
      yield { text, start, hasSuccessor: index < sources.length - 1 };
    }
  }
  yield* read();

  const unfinished = reader.finish();
  if (unfinished !== undefined) yield unfinished;
}
