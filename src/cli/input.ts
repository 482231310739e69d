import { accessSync, constants, createReadStream, readFileSync, statSync } from "node:fs";
import { CommandReader, type CommandSource } from "../syntax/command-reader.js";
import { Decoder } from "./decoder.js";
import { fileCause, UsageError } from "./usage-error.js";

export const STANDARD_INPUT = "-";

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
  return statSync(path).isFile() ? [readFileSync(path)] : createReadStream(path);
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

  for await (const chunk of chunks) yield* reader.feed(decoder.decode(chunk));
  yield* reader.feed(decoder.decode());

  const unfinished = reader.finish();
  if (unfinished !== undefined) yield unfinished;
}
