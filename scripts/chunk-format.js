// Writes a chunk as one function, which bin/load-bundle.js calls for its exports.
//
// Chunks share only constants, and form no cycle. So they do without the getters that a general
// conversion to CommonJS adds to every start and to every call.
import { writeFileSync } from "node:fs";
import { transform } from "esbuild";

const IMPORT = /^import (?:(?:\* as )?(\w+),? )?(\{[^}]*\})? ?(?:from )?("[^"]+");$/gm;
const LATE_IMPORT = /\bimport\(("\.\/[^"]+")\)/g;
const EXPORT = /^export \{([^}]*)\};$/m;

/** Only Node's own modules are imported by default, and there that is the whole module. */
function asRequire(_, whole, parts = "{}", source) {
  const patterns = [parts.replaceAll(" as ", ": "), ...(whole ? [whole] : [])];
  return patterns.map((pattern) => `const ${pattern} = require(${source});`).join("");
}

function asAssignment(_, names) {
  return `exported = {${names.replace(/(\S+) as ([^\s,]+)/g, "$2: $1")}};`;
}

/** It is read as Latin-1, which is fastest, so it must hold no comment or other text beyond ASCII. */
export async function writeChunk({ path, text }) {
  const body = text
    .replace(IMPORT, asRequire)
    .replace(LATE_IMPORT, "Promise.resolve(require($1))")
    .replace(EXPORT, asAssignment);

  const { code } = await transform(body, {
    banner: '(function (require, bundleUrl, performance) { "use strict"; let exported = {};',
    footer: "return exported; })",
    define: { "import.meta.url": "bundleUrl" },
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    lineLimit: 200,
  });
  writeFileSync(path, code);
}
