// An esbuild plugin that makes ANTLR's runtime faster without changing what it does.
import { readFileSync } from "node:fs";
import { transform } from "esbuild";

// These only keep the names of classes, and each costs time at every start.
const NAMING_BLOCKS = /static \{\s*__name\(this, "\w+"\);\s*\}/g;

// The runtime builds the automaton of its XPath lexer as it loads. We never use XPath.
const XPATH_AUTOMATON = /static decisionsToDFA = _XPathLexer\._ATN.*?\}\);/s;

export const leanAntlr = {
  name: "lean-antlr",
  setup(bundler) {
    bundler.onLoad({ filter: /antlr4ng[\\/]dist[\\/]index\.mjs$/ }, async ({ path }) => {
      const source = readFileSync(path, "utf8")
        .replace(NAMING_BLOCKS, "")
        .replace(XPATH_AUTOMATON, "");

      // V8 defines the fields of a class with many subclasses, as a parse tree's node is, on a slow
      // path. Assignments in the constructor take a fraction of the time.
      const { code } = await transform(source, {
        loader: "ts",
        tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
      });
      return { contents: code };
    });
  },
};
