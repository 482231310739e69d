/**
 * A client that has closed its end of our output will never read the answer, so a long check should
 * not go on. Node has no way to poll a descriptor. A socket tells at an empty write, and about a pipe
 * we ask bash, where there is one: its writing end counts as readable once the reader is gone.
 */
import type Children from "node:child_process";
import { fstatSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { BROKEN_PIPE, isClosed, writesToFiles } from "./output.js";

export const MILLISECONDS_BETWEEN_PROBES = 1000;

export function exitIfClientHasGone(): void {
  if (!writesToFiles() && hasReaderGone()) process.exit(BROKEN_PIPE);
}

function hasReaderGone(): boolean {
  try {
    const status = fstatSync(1);
    if (status.isSocket()) writeSync(1, Buffer.alloc(0));
    if (!status.isFIFO() || process.platform === "win32") return false;
  } catch (error) {
    return isClosed(error);
  }

  const { spawnSync } = createRequire(import.meta.url)("node:child_process") as typeof Children;
  const probe = spawnSync("/bin/bash", ["--norc", "-c", "read -t 0 <&3"], {
    env: {},
    stdio: ["ignore", "ignore", "ignore", 1],
  });
  return probe.status === 0;
}
