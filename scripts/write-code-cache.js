// V8 caches only the functions that have run, so the examples are solved first.
import { readdirSync, writeFileSync } from "node:fs";
import { cacheUrl, loadBundle } from "../bin/load-bundle.js";

const { exports, script } = loadBundle();
const examples = readdirSync("examples", { recursive: true })
  .filter((name) => name.endsWith(".smt2"))
  .map((name) => `examples/${name}`);

await exports.main("", ["--timeout", "5", ...examples]);
await exports.main("", ["--timeout", "5", "--sl-comp", examples[0]]);
writeFileSync(cacheUrl, script.createCachedData());
process.exit(0);
