// Gives an assembled archive its code caches and its start-up snapshot.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

/** The snapshot has the chunks that this needs. Each further one would slow every start. */
const LIST_PROBLEM = "examples/list-counter-model.smt2";

const NAME_CHUNKS = `
const { chunks, loadBundle } = require("./bin/load-bundle.js");
loadBundle().main("", ["--sl-comp", "${LIST_PROBLEM}"]).then(() => console.log(...chunks.keys()));
`;

export function writeSnapshot(archive) {
  // V8 takes a cache or a snapshot only under the flags that it was made with.
  const script = readFileSync(join(archive, "bin/starexec_run_default"), "utf8");
  const flags = /^v8_flags="(.*)"$/m.exec(script)[1].split(" ");
  const node = (...operands) => {
    const options = { encoding: "utf8", env: { PATH: process.env.PATH } };
    return execFileSync(process.execPath, [...flags, ...operands], options);
  };

  const folder = join(archive, "slsmt/dist/solver");
  node("scripts/write-code-cache.js", folder);
  const names = node("-e", NAME_CHUNKS).match(/\.\/\S+/g);

  // The script that makes a snapshot can require only Node's own modules.
  const entry = join(archive, "snapshot-entry.cjs");
  const entryPoints = ["scripts/sl-comp/snapshot-entry.cjs"];
  buildSync({ entryPoints, outfile: entry, bundle: true, platform: "node" });

  const blob = join(archive, "slsmt/snapshot.blob");
  node("--no-warnings", "--snapshot-blob", blob, "--build-snapshot", entry, folder, ...names);
  rmSync(entry);
}
