// An esbuild plugin that makes ANTLR's runtime faster for the way that we use it.
import { readFileSync } from "node:fs";
import { transform } from "esbuild";

// These only keep the names of classes, and each costs time at every start.
const NAMING_BLOCKS = /static \{\s*__name\(this, "\w+"\);\s*\}/g;

// The runtime builds the automaton of its XPath lexer as it loads. We never use XPath.
const XPATH_AUTOMATON = /static decisionsToDFA = _XPathLexer\._ATN.*?\}\);/s;

// Our parser builds no tree of children, so its nodes can share one empty list.
const OWN_CHILDREN = /^ {2}children = \[\];$/m;
const NO_CHILDREN = "const NO_CHILDREN = Object.freeze([]);";
const COPYING_OF_CHILDREN =
  /this\.children\.slice\(0, this\.children\.length\);(.*?)if \(ctx\.children\) \{.*?\}\);\s*\}/s;

export const leanAntlr = {
  name: "lean-antlr",
  setup(bundler) {
    bundler.onLoad({ filter: /antlr4ng[\\/]dist[\\/]index\.mjs$/ }, async ({ path }) => {
      const source = readFileSync(path, "utf8")
        .replace(NAMING_BLOCKS, "")
        .replace(XPATH_AUTOMATON, "")
        .replace(OWN_CHILDREN, "children = NO_CHILDREN;")
        .replace(COPYING_OF_CHILDREN, "$1");

      // V8 defines the fields of a class with many subclasses, as a parse tree's node is, on a slow
      // path. Assignments in the constructor take a fraction of the time.
      const { code } = await transform(NO_CHILDREN + source, {
        loader: "ts",
        tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
      });
      return { contents: code };
    });
  },
};
