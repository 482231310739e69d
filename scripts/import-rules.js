// ESLint rules on who may import whom. Imports of types and at first use count like any other.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

function sourceOf(importer, specifier) {
  return resolve(dirname(importer), specifier.replace(/\.js$/, ".ts"));
}

/** A rule from a function that says what is wrong with an import, if anything is. */
function importRule(faultOf) {
  return {
    meta: { schema: false },
    create(context) {
      const visit = ({ source }) => {
        if (!source?.value?.startsWith(".")) return;

        const imported = sourceOf(context.filename, source.value);
        const message = faultOf(context.filename, imported, context.options[0]);
        if (message !== undefined) context.report({ node: source, message });
      };
      const nodes =
        "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration";
      return { [nodes]: visit };
    },
  };
}

const knownImports = new Map();

function importsOf(file) {
  if (!knownImports.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, "utf8") : "");
    const local = importedFiles.filter(({ fileName }) => fileName.startsWith("."));
    knownImports.set(
      file,
      local.map(({ fileName }) => sourceOf(file, fileName)),
    );
  }
  return knownImports.get(file);
}

function cycleThrough(importer, imported) {
  const paths = new Map([[imported, [imported]]]);

  for (const [file, path] of paths) {
    if (file === importer) {
      return `This import closes a circle: ${path.map((one) => relative(".", one)).join(" → ")}.`;
    }
    for (const next of importsOf(file)) if (!paths.has(next)) paths.set(next, [...path, next]);
  }
  return undefined;
}

function breachOfLayers(importer, imported, { layers, forbidden }) {
  const [from, to] = [importer, imported].map((file) =>
    relative("src", file).replaceAll("\\", "/"),
  );
  const rank = (path) => layers.indexOf(path.split("/")[0]);

  if (from.includes("/") && rank(from) < 0) return "This folder has no place in the layers.";
  if (rank(from) >= 0 && rank(to) > rank(from)) return `${from} may not import from a later layer.`;
  return forbidden.find(({ pattern }) => pattern.test(`${from} ${to}`))?.reason;
}

export const importRules = {
  rules: { "no-cycle": importRule(cycleThrough), layers: importRule(breachOfLayers) },
};
