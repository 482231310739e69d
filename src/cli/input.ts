import { accessSync, constants, createReadStream, readFileSync, statSync } from "node:fs";
import { CommandReader, type CommandSource } from "../syntax/command-reader.js";
import { Decoder } from "./decoder.js";
import { fileCause, UsageError } from "./usage-error.js";

export const STANDARD_INPUT = "-";

const SLICE_BYTES = 1 << 17;

type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

export function requireReadable(path: string): void {
  if (path === STANDARD_INPUT) return;

  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${fileCause(error)}`);
  }
  if (statSync(path).isDirectory()) throw new UsageError(`cannot read ${path}: it is a folder`);
}

/** A regular file is read at once, which spares loading Node's streams. */
export function chunksOf(path: string): Chunks {
  if (path === STANDARD_INPUT) return process.stdin;
  return statSync(path).isFile() ? slicesOf(readFileSync(path)) : createReadStream(path);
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
  return text + decoder.decode();
}

/** Each command, as soon as its parentheses close. */
export async function* commandsIn(chunks: Chunks): AsyncGenerator<CommandSource> {
  const decoder = new Decoder();
  const reader = new CommandReader();

  for await (const chunk of chunks) {
    const sources = [...reader.feed(decoder.decode(chunk))];
    for (const [index, { text, start }] of sources.entries()) {
      yield { text, start, hasSuccessor: index < sources.length - 1 };
    }
  }
  yield* reader.feed(decoder.decode());

  const unfinished = reader.finish();
  if (unfinished !== undefined) yield unfinished;
}
