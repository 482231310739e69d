// An esbuild plugin that makes ANTLR's runtime faster for the way that we use it. A correct script is
// parsed by plain recursive descent, so the machinery for prediction and errors is built at first use.
import { readdirSync, readFileSync } from "node:fs";
import { transform } from "esbuild";

/** Fails if the pattern is absent, as it may be in another version of ANTLR. */
function edited(source, edits) {
  return edits.reduce((text, [pattern, replacement]) => {
    if (text.search(pattern) < 0) throw new Error(`ANTLR's code no longer has ${pattern}`);
    return text.replace(pattern, replacement);
  }, source);
}

const RUNTIME_EDITS = [
  // These only keep the names of classes, and each costs time at every start.
  [/static \{\s*__name\(this, "\w+"\);\s*\}/g, ""],
  [/__name = .*/, "__name = (target) => target;"],

  // Our parser builds no tree of children, so its nodes can share one empty list.
  [/^/, "const NO_CHILDREN = Object.freeze([]);\n"],
  [/^ {2}children = \[\];$/m, "children = NO_CHILDREN;"],
  [
    /this\.children\.slice\(0, this\.children\.length\);(.*?)if \(ctx\.children\) \{.*?\}\);\s*\}/s,
    "$1",
  ],

  // A parser's interpreter has nothing to reset, and must not be built for that.
  [/if \(this\.interpreter\) \{\s*this\.interpreter\.reset\(\);\s*\}/, ""],
];

const PARSER_EDITS = [
  // The accessors of children would find none, and they are half of the parser's code.
  [/^ {4}public \w+\((i: number)?\): .*;\n/gm, ""],
  [
    /^ {4}public \w+\((i\?: number)?\): .* \{\n(.*i === undefined.*\n)?\s*return this\.get(Token|RuleContext)[^]*?^ {4}\}\n/gm,
    "",
  ],

  // These steps serve recovery, and we stop at the first mistake.
  [/this\.errorHandler\.(sync|reportMatch)\(this\);/g, ""],

  [
    /this\.interpreter = (new .*);\s*\}/,
    "}\n get interpreter() { return (this.builtInterpreter ??= $1); }",
  ],
  [
    /static readonly _serializedATN: number\[\] = (\[[^\]]*\]);/,
    (_, numbers) =>
      `static get _serializedATN() { return JSON.parse("${numbers.replace(/\s/g, "")}"); }`,
  ],
  [/static readonly decisionsToDFA = (.*);/, "static get decisionsToDFA() { return $1; }"],
  [
    /antlr\.(ATNDeserializer|DFA|ParserATNSimulator|\w+Cache|\w+Exception)\b(?=\()/g,
    "antlr.classes.$1",
  ],
];

const CLASS = /^var (\w+) = (class\b.*?^\});$/gms;

const EXPORTS = /(?<=^export \{).*(?=\})/ms;

const LAZY_CLASSES = `
  export const classes = {};
  const classNamed = (name) => classes[name];
  function defineLazily(name, make) {
    const get = () => Object.defineProperty(classes, name, { value: make() })[name];
    Object.defineProperty(classes, name, { get, configurable: true });
  }\n`;

/** The classes that our parser names, and those that they name in turn. */
function reachableClasses(runtime) {
  const bodies = new Map(Array.from(runtime.matchAll(CLASS), ([, name, body]) => [name, body]));
  const namedIn = (code) => {
    const words = code.replace(/\/\*.*?\*\//gs, "").match(/\w+/g) ?? [];
    return words.filter((word) => bodies.has(word));
  };

  const files = readdirSync("src/syntax").filter((name) => name.endsWith(".ts"));
  const ours = [...files, "generated/SmtLibParser.ts"].flatMap((name) => {
    return (
      readFileSync(`src/syntax/${name}`, "utf8").match(/antlr\.\w+|^import[^;]*"antlr4ng"/gm) ?? []
    );
  });
  const rest = runtime
    .replace(CLASS, "")
    .replace(EXPORTS, "")
    .replace(/^\/\/.*/gm, "");

  const reached = new Set(namedIn(`${ours} ${rest}`));
  for (const name of reached) for (const other of namedIn(bodies.get(name))) reached.add(other);
  return reached;
}

/** Each class becomes a getter of `classes`. Only those that we import are built at the start. */
async function loadRuntime({ path }) {
  const source = edited(readFileSync(path, "utf8"), RUNTIME_EDITS);
  const names = Array.from(source.matchAll(CLASS), ([, name]) => name);
  const reached = reachableClasses(source);

  const exported = (name) => (names.includes(name) ? `${name}$ as ${name}` : name);
  const lazy = edited(source, [
    [
      CLASS,
      (_, name, body) => (reached.has(name) ? `defineLazily("${name}", () => ${body});` : ""),
    ],
    [EXPORTS, (list) => list.replace(/\w+/g, exported)],
  ]);
  const imported = names.map((name) => `const ${name}$ = /* @__PURE__ */ classNamed("${name}");`);

  // V8 defines the fields of a class with many subclasses, as a parse tree's node is, on a slow
  // path. Assignments in the constructor take a fraction of the time.
  const { code } = await transform(LAZY_CLASSES + lazy + imported.join("\n"), {
    loader: "ts",
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    define: Object.fromEntries(names.map((name) => [name, `classes.${name}`])),
  });
  return { contents: code };
}

/** With numerals for the types of token, a `switch` on them is a jump and not a row of lookups. */
function loadParser({ path }) {
  const source = edited(readFileSync(path, "utf8"), PARSER_EDITS);
  const constants = source.matchAll(/static readonly (\w+) = (\d+);/g);
  const values = new Map(Array.from(constants, ([, name, value]) => [name, value]));

  const contents = edited(source, [
    [/\bSmtLibParser\.(\w+)/g, (use, name) => values.get(name) ?? use],
    [/public static readonly (T__|RULE_)\w+ = \d+;/g, ""],
  ]);
  return { contents, loader: "ts" };
}

export const leanAntlr = {
  name: "lean-antlr",
  setup(bundler) {
    bundler.onLoad({ filter: /antlr4ng[\\/]dist[\\/]index\.mjs$/ }, loadRuntime);
    bundler.onLoad({ filter: /generated[\\/]SmtLibParser\.ts$/ }, loadParser);
  },
};
