import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** A folder of `src` imports only from those before it. */
const LAYERS = [
  "logic",
  "syntax",
  "elaborate",
  "backend",
  "heaps",
  "evidence",
  "theories",
  "queries",
  "session",
  "relay",
  "library",
  "cli",
];

/** The evaluator and the checker share no reasoning with a theory, so they cannot see `heaps`. */
const ALSO_HIDDEN = { evidence: ["heaps", "backend"] };

function layering(folder, position) {
  const hidden = [...LAYERS.slice(position + 1), ...(ALSO_HIDDEN[folder] ?? [])];
  const patterns = hidden.map((name) => ({
    regex: `^(\\.\\./)+${name}/`,
    message: `src/${folder} may not import from src/${name}.`,
  }));
  return {
    files: [`src/${folder}/**`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
}

export default [
  { ignores: ["dist", ".cache", "src/syntax/generated"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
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
  { files: ["bin/**"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  ...LAYERS.map(layering),
];
