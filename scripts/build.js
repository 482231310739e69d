// Builds dist/: the solver in chunks with V8 code caches, the embedded backend, and the library.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { writeChunk } from "./chunk-format.js";
import { fewChunks } from "./few-chunks.js";
import { leanAntlr } from "./lean-antlr.js";
import { writeNotices } from "./write-notices.js";

const common = {
  bundle: true,
  platform: "node",
  target: "node20",
  format: "esm",
  external: ["z3-solver", "@viz-js/viz"],
};

const { outputFiles, metafile } = await build({
  ...common,
  entryPoints: ["src/bundle.ts"],
  outdir: "dist/solver",
  splitting: true,
  write: false,
  metafile: true,
  plugins: [leanAntlr, fewChunks],
});

const standIn = await build({
  ...common,
  entryPoints: { "stand-in": "src/cli/stand-in/main.ts" },
  outdir: "dist/solver",
  write: false,
});

rmSync("dist/solver", { recursive: true, force: true });
mkdirSync("dist/solver", { recursive: true });
await Promise.all([...outputFiles, ...standIn.outputFiles].map(writeChunk));
writeNotices(metafile, "dist/THIRD-PARTY-NOTICES.txt");

await build({
  ...common,
  entryPoints: { "embedded-z3": "src/backend/embedded/main.ts", index: "src/index.ts" },
  outdir: "dist",
});

execFileSync(process.execPath, ["scripts/write-code-cache.js"], {
  stdio: ["ignore", "ignore", "inherit"],
});
