// Writes the code cache of each chunk in dist/solver, or in the folder that is named. V8 caches only
// the functions that have run, so the examples are solved first.
import { readdirSync, writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { chunks, loadBundle, loadStandIn, place } from "../bin/load-bundle.js";

place.folder = process.argv[2] ?? place.folder;

const examples = readdirSync("examples", { recursive: true })
  .filter((name) => name.endsWith(".smt2"))
  .map((name) => `examples/${name}`);

// The cache would lack functions whose bytecode had aged, and would have each function that became
// hot here compiled at its first call, which a short run does not earn back.
setFlagsFromString("--no-flush-bytecode");
setFlagsFromString("--no-sparkplug");

await loadBundle().main("", ["--timeout", "5", ...examples]);
await loadBundle().main("", ["--timeout", "5", "--sl-comp", examples[0]]);
loadStandIn();

// V8 refuses a cache that was written under other flags than those of the run.
setFlagsFromString("--flush-bytecode");
setFlagsFromString("--sparkplug");

for (const { script, cachePath } of chunks.values()) {
  writeFileSync(cachePath, script.createCachedData());
}
process.exit(0);
