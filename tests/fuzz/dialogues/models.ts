// A printed model, read back as definitions and a heap.
import { isHeaded, read, replaced, wordsIn } from "./syntax.js";

/** A model does not print what these mean, nor that a sort is finite. */
const UNPRINTED = /^(forall|set\.(universe|complement|choose)|Field|div|mod)$/;

const LONGEST = 20_000;

const isElement = (part) => isHeaded(part, "as") && /^@/.test(part[1]);
const constantFor = (element) => element[1].replace("@", "element!");

/** The heap that is listed exists, and each heap that it describes satisfies the problem. */
export function claimsOfModel(text: string, problem) {
  if (text.length > LONGEST || text.includes("(rules")) return [];

  const elements = new Map();
  const [definitions, [, ...heap] = []] = replaced(read(text), (part) => {
    if (!isElement(part)) return undefined;
    elements.set(constantFor(part), part[2]);
    return constantFor(part);
  });
  if (heap.length === 0 || wordsIn(problem).some((word) => UNPRINTED.test(word))) return [];

  const values = new Map(definitions.map((definition) => [definition[1], definition]));
  const declarations = problem.flatMap((command) => {
    const [kind, name] = command;
    if (kind === "assert") return [];
    if (kind === "declare-sort") return [command, ...elementsOf(name, elements)];

    const value = /^declare-(const|fun|pred)$/.test(kind) ? values.get(name) : undefined;
    if (value !== undefined) values.delete(name);
    return [value ?? command];
  });

  const model = [...declarations, ...values.values(), ["assert", ["and", "true", ...heap]]];
  const formulas = problem.filter(([kind]) => kind === "assert").map(([, formula]) => formula);
  const denial = ["assert", ["not", ["and", "true", ...formulas]]];
  return [
    { fault: "the printed heap is contradictory", satisfiable: model },
    { fault: "the printed model fails the problem", unsatisfiable: [...model, denial] },
  ];
}

function elementsOf(sort, elements) {
  const names = [...elements.keys()].filter((name) => elements.get(name) === sort);
  const apart = names.length > 1 ? [["assert", ["distinct", ...names]]] : [];
  return [...names.map((name) => ["declare-const", name, sort]), ...apart];
}
