// An esbuild plugin that keeps the chunks few. esbuild makes one for each set of entry points that
// share code, and loading one costs as much as a few kilobytes more in another. So an entry point is
// made to import one that is always loaded before it, and all that they share stays in that one's chunk.
import { dirname, relative, resolve } from "node:path";

const START = "src/bundle.ts";
const LISTS = "src/theories/noll/plugin.ts";

/** The plugins that only get a query after the one for lists has had it. */
const AFTER_LISTS =
  /^src\/(theories\/(boolean|osl|symbolic|unfolding|segments|patterns|induction|combinations)|theories\/noll\/linear|queries)\//;

export const fewChunks = {
  name: "few-chunks",
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ kind, path, resolveDir }) => {
      if (kind !== "dynamic-import" || resolveDir.includes("node_modules")) return undefined;
      return { path: resolve(resolveDir, path.replace(/js$/, "ts")), namespace: "entry" };
    });

    bundler.onLoad({ filter: /./, namespace: "entry" }, ({ path }) => {
      const name = relative(".", path).replaceAll("\\", "/");
      const earlier = AFTER_LISTS.test(name) ? [START, LISTS] : [START];
      const imports = earlier.map((file) => `import ${JSON.stringify(resolve(file))};`);
      const contents = `${imports.join("")} export * from ${JSON.stringify(path)};`;
      return { contents, resolveDir: dirname(path) };
    });
  },
};
