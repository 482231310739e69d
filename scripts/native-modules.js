// Vitest's own loader is slow to import the solver's several hundred modules, and turns each use of an
// import into a call of a getter. So only the test files go through it. What they import is compiled
// ahead and loaded by Node, and is out of the reach of `vi.mock`.
import { readdirSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { build } from "esbuild";

const COMPILED = resolve(".cache/compiled");
const LOADED_BY_VITEST = /(\.test|clean-slate)\.ts$/;
const FOLDERS = ["src", "tests"];

export const COMPILED_MODULES = /\/\.cache\/compiled\//;

const onlyJsonInlined = {
  name: "only-json-inlined",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path, kind }) => {
      return kind === "entry-point" || path.endsWith(".json") ? undefined : { external: true };
    });
  },
};

export async function compileModules() {
  const entryPoints = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  ).filter((path) => path.endsWith(".ts") && !/\.(test|check)\.ts$/.test(path));

  rmSync(COMPILED, { recursive: true, force: true });
  await build({
    entryPoints,
    outdir: COMPILED,
    outbase: ".",
    format: "esm",
    target: "node20",
    bundle: true,
    plugins: [onlyJsonInlined],
  });
}

export const nativeModules = {
  name: "native-modules",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!LOADED_BY_VITEST.test(importer ?? "") || !specifier.startsWith(".")) return undefined;

    const path = relative(".", resolve(dirname(importer), specifier));
    const isCompiled = FOLDERS.includes(path.split(/[\\/]/)[0]);
    return isCompiled ? join(COMPILED, path) : undefined;
  },
};
