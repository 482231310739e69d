// V8 caches only the functions that have run, so the examples are solved first.
import { readdirSync, writeFileSync } from "node:fs";
import { chunks, loadBundle, loadStandIn } from "../bin/load-bundle.js";

const examples = readdirSync("examples", { recursive: true })
  .filter((name) => name.endsWith(".smt2"))
  .map((name) => `examples/${name}`);

await loadBundle().main("", ["--timeout", "5", ...examples]);
await loadBundle().main("", ["--timeout", "5", "--sl-comp", examples[0]]);
loadStandIn();

for (const { script, cachePath } of chunks.values()) {
  writeFileSync(cachePath, script.createCachedData());
}
process.exit(0);
