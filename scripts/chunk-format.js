// Writes a chunk as one function, which bin/load-bundle.js calls for its exports.
//
// Chunks share only constants, and form no cycle. So they do without the getters that a general
// conversion to CommonJS adds to every start and to every call.
import { writeFileSync } from "node:fs";
import { transform } from "esbuild";

const IMPORT = /^import (?:(?:\* as )?(\w+),? )?(\{[^}]*\})? ?(?:from )?("[^"]+");$/gm;
const LATE_IMPORT = /\bimport\(("\.\/[^"]+")\)/g;
const EXPORT = /^export \{([^}]*)\};$/m;

/** `node:module` takes a millisecond to load, and the chunk's own `require` serves as well. */
const CREATE_REQUIRE = /\bcreateRequire\d*\(import\.meta\.url\)(?=\(\s*"node:)/g;
const MODULE_IMPORT = /^import \{ createRequire( as \w+)? \} from "node:module";$/gm;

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
    .replace(CREATE_REQUIRE, "require")
    .replace(MODULE_IMPORT, "")
    .replace(IMPORT, asRequire)
    .replace(LATE_IMPORT, "Promise.resolve(require($1))")
    .replace(EXPORT, asAssignment);
  if (/\bcreateRequire/.test(body)) throw new Error(`${path} may require only Node's own modules`);

  const { code } = await transform(body, {
    banner: '(function (require, place, performance) { "use strict"; let exported = {};',
    footer: "return exported; })",
    define: { "import.meta.url": "place.url" },
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    lineLimit: 200,
  });
  writeFileSync(path, code);
}
