import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";
import { importRules } from "./scripts/import-rules.js";

/** A folder of `src` imports only from those before it. */
const LAYERS = [
  "logic",
  "syntax",
  "elaborate",
  "backend",
  "evidence",
  "pure",
  "heap",
  "analysis",
  "refute",
  "prover",
  "theories",
  "queries",
  "session",
  "relay",
  "library",
  "cli",
];

/** Each pattern is matched against "IMPORTER IMPORTED", two paths below `src`. */
const FORBIDDEN = [
  {
    pattern: /^evidence\/\S* backend\//,
    reason: "The evaluator and the checker are handed a decider, and know no backend.",
  },
  {
    pattern: /^(prover|queries)\/\S* evidence\/proof\/(?!proof\.ts|checker\.ts|text\/)/,
    reason: "A proof may be handed to the checker, but the search may not borrow its reasoning.",
  },
  {
    pattern: /^(?!logic\/|evidence\/)\S* logic\/(linear-forms|size-change)\.ts/,
    reason: "These check the solvers' results, so no solver may rest on them.",
  },
  {
    pattern: /^theories\/([^/ ]+)\/\S* theories\/(?!\1\/|plugin\.ts)/,
    reason:
      "No theory imports another. Ask through the context, or move the code to a layer above.",
  },
];

export default [
  { ignores: ["dist", ".cache", "src/syntax/generated"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { imports: importRules },
    rules: {
      "imports/layers": ["error", { layers: LAYERS, forbidden: FORBIDDEN }],
      "imports/no-cycle": "error",
      eqeqeq: "error",
      "max-lines": ["error", 400],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  { files: ["bin/**", "**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
];
