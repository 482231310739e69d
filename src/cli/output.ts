/** Unbuffered output, so that a client has each response before the next command is read. */
import { openSync, writeSync } from "node:fs";
import { InputError } from "../logic/diagnostics.js";
import { fileCause } from "./file-errors.js";

/** The exit code of a program that SIGPIPE ends. */
export const BROKEN_PIPE = 141;

/** The reader has gone: from a pipe, or from a socket in which it left output unread. */
const CLOSED = ["EPIPE", "ECONNRESET"];

const descriptors = new Map([
  ["stdout", 1],
  ["stderr", 2],
]);

export function openChannel(channel: string): number {
  try {
    const descriptor = descriptors.get(channel) ?? openSync(channel, "a");
    descriptors.set(channel, descriptor);
    return descriptor;
  } catch (error) {
    throw new InputError("bad-option", `cannot write to ${channel}: ${fileCause(error)}`);
  }
}

export function writesToFiles(): boolean {
  return descriptors.size > 2;
}

export function isClosed(error: unknown): boolean {
  return CLOSED.includes((error as NodeJS.ErrnoException).code ?? "");
}

export function writeLine(channel: string, line: string): void {
  writeAll(openChannel(channel), `${line}\n`);
}

export function writeAll(descriptor: number, text: string | Buffer): void {
  const bytes = typeof text === "string" ? Buffer.from(text) : text;

  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (isClosed(error)) process.exit(BROKEN_PIPE);
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;

      // The pipe does not block and is full: give its reader a millisecond.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
