// Bundles the sources into dist/.
import { build } from "esbuild";

await build({
  entryPoints: { slsmt: "src/cli/main.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: ["z3-solver"],
});
