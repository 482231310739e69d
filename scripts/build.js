// Builds dist/: the solver as one bundle with a V8 code cache, the embedded backend, and the library.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { leanAntlr } from "./lean-antlr.js";

const common = {
  bundle: true,
  platform: "node",
  target: "node20",
  external: ["z3-solver", "@viz-js/viz"],
};

rmSync("dist", { recursive: true, force: true });

await build({
  ...common,
  entryPoints: ["src/bundle.ts"],
  outfile: "dist/slsmt.cjs",
  format: "cjs",
  plugins: [leanAntlr],
  // The bundle is one function, which bin/load-bundle.js calls. It is read as Latin-1, which is
  // fastest, so it must hold no comment or other text beyond ASCII.
  banner: { js: '(function (module, require, bundleUrl) { "use strict";' },
  footer: { js: "})" },
  define: { "import.meta.url": "bundleUrl" },
  supported: { "dynamic-import": false },
  minifyWhitespace: true,
  lineLimit: 200,
});

await build({
  ...common,
  entryPoints: ["src/backend/embedded/main.ts"],
  outfile: "dist/embedded-z3.js",
  format: "esm",
});

await build({ ...common, entryPoints: ["src/index.ts"], outfile: "dist/index.js", format: "esm" });

const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [compiler, "-p", "tsconfig.types.json"], { stdio: "inherit" });

execFileSync(process.execPath, ["scripts/write-code-cache.js"], {
  stdio: ["ignore", "ignore", "inherit"],
});
