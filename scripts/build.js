// Builds dist/: the solver in chunks with V8 code caches, the embedded backend, and the library.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { build, transform } from "esbuild";
import { leanAntlr } from "./lean-antlr.js";
import { writeNotices } from "./write-notices.js";

const common = {
  bundle: true,
  platform: "node",
  target: "node20",
  format: "esm",
  external: ["z3-solver", "@viz-js/viz"],
};

/**
 * A chunk becomes one function, which bin/load-bundle.js calls. It is read as Latin-1, which is
 * fastest, so it must hold no comment or other text beyond ASCII.
 */
async function writeChunk({ path, text }) {
  const { code } = await transform(text, {
    format: "cjs",
    banner: '(function (module, require, bundleUrl, performance) { "use strict";',
    footer: "})",
    define: { "import.meta.url": "bundleUrl" },
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    lineLimit: 200,
  });
  writeFileSync(path, code);
}

const { outputFiles, metafile } = await build({
  ...common,
  entryPoints: ["src/bundle.ts"],
  outdir: "dist/solver",
  splitting: true,
  write: false,
  metafile: true,
  plugins: [leanAntlr],
});

rmSync("dist/solver", { recursive: true, force: true });
mkdirSync("dist/solver", { recursive: true });
await Promise.all(outputFiles.map(writeChunk));
writeNotices(metafile, "dist/THIRD-PARTY-NOTICES.txt");

await build({
  ...common,
  entryPoints: { "embedded-z3": "src/backend/embedded/main.ts", index: "src/index.ts" },
  outdir: "dist",
});

execFileSync(process.execPath, ["scripts/write-code-cache.js"], {
  stdio: ["ignore", "ignore", "inherit"],
});
