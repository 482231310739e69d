/** Tells when this thread's JavaScript heap is near its cap. */
import { createRequire } from "node:module";
import type V8 from "node:v8";
import { runInNewContext } from "node:vm";

/** V8 aborts the process at its own limit, and crawls just below it. */
const SHARE_OF_ENGINE_LIMIT = 0.7;

/** With more than this share alive, a search would spend its time collecting garbage. */
const LARGEST_LIVE_SHARE = 0.8;

/** Below any limit of the engine's that slsmt can start under. */
const SMALL_MEGABYTES = 24;

let engine: typeof V8 | undefined;

export function isHeapFull(megabytes: number): boolean {
  // The module loads Node's streams, which a small run does without.
  if (engine === undefined && isHeapSmall(megabytes)) return false;
  engine ??= createRequire(import.meta.url)("node:v8") as typeof V8;

  const engineLimit = SHARE_OF_ENGINE_LIMIT * engine.getHeapStatistics().heap_size_limit;
  const cap = Math.min(megabytes * 2 ** 20, engineLimit);
  if (bytesInUse(engine) < cap) return false;

  collectGarbage(engine);
  return bytesInUse(engine) > LARGEST_LIVE_SHARE * cap;
}

function isHeapSmall(megabytes: number): boolean {
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external < Math.min(megabytes, SMALL_MEGABYTES) * 2 ** 20;
}

function bytesInUse({ getHeapStatistics }: typeof V8): number {
  const statistics = getHeapStatistics();
  return statistics.used_heap_size + statistics.external_memory;
}

let collector = globalThis.gc;

/** What an abandoned search left behind must not count against the next one. */
function collectGarbage({ setFlagsFromString }: typeof V8): void {
  if (collector === undefined) {
    setFlagsFromString("--expose-gc");
    collector = runInNewContext("globalThis.gc") as typeof collector;
    setFlagsFromString("--no-expose-gc");
  }
  collector?.();
}
