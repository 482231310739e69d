// An esbuild plugin that keeps the chunks few. esbuild makes one for each set of entry points that
// share code, and loading one costs as much as a few kilobytes more in another. So an entry point is
// made to import one that is always loaded before it, and all that they share stays in that one's chunk.
import { readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";

const START = "src/bundle.ts";
const LISTS = "src/theories/noll/plugin.ts";

/** Small modules that every heap problem needs. Each would be a chunk of its own. */
const WITH_START = ["src/logic/datatypes.ts", "src/logic/model.ts"];

/** The plugins that only get a query after the one for lists has had it, and the code that asks them. */
const AFTER_LISTS =
  /^src\/(theories\/(boolean|osl|symbolic|unfolding|segments|patterns|induction|combinations)|theories\/noll\/linear|prover|refute|queries|session\/verifier)\/|^src\/theories\/noll\/certificate/;

function importsOf(files) {
  return files.map((file) => `import ${JSON.stringify(resolve(file))};`).join("");
}

export const fewChunks = {
  name: "few-chunks",
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ kind, path, resolveDir }) => {
      if (kind !== "dynamic-import" || resolveDir.includes("node_modules")) return undefined;
      return { path: resolve(resolveDir, path.replace(/js$/, "ts")), namespace: "entry" };
    });

    bundler.onLoad({ filter: /src[\\/]bundle\.ts$/, namespace: "file" }, ({ path }) => {
      return { contents: readFileSync(path, "utf8") + importsOf(WITH_START), loader: "ts" };
    });

    bundler.onLoad({ filter: /./, namespace: "entry" }, ({ path }) => {
      const name = relative(".", path).replaceAll("\\", "/");
      const earlier = AFTER_LISTS.test(name) ? [START, LISTS] : [START];
      const contents = `${importsOf(earlier)} export * from ${JSON.stringify(path)};`;
      return { contents, resolveDir: dirname(path) };
    });
  },
};
