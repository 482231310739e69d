// Random Boolean formulas over list segments.
import { constructorsOf } from "../../src/logic/symbols.js";
import { call, element, nil } from "../../src/logic/terms.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { holds } from "../support/oracle.js";
import type { Random } from "../support/random.js";
import { queryOf } from "../support/scripts.js";

export const BOUNDS = { locations: 4 };

const HEADER = `
  (declare-sort Loc 0)
  (declare-datatypes ((Cell 0)) (((stop) (node (next Loc)))))
  (declare-heap (Loc Cell))
  (define-fun-rec ls ((x Loc) (y Loc)) Bool
    (or (and (= x y) sep.emp)
        (exists ((u Loc)) (and (distinct x y) (sep (pto x (node u)) (ls u y))))))
  (declare-const a Loc) (declare-const b Loc) (declare-const c Loc)
  (assert (sep (ls a a) true))`;

function randomFormula(random: Random, depth: number, names = ["a", "b", "c", "(as nil Loc)"]) {
  const name = () => random.pick(names);
  const part = () => randomFormula(random, depth - 1, names);
  const segment = () => `(ls ${name()} ${name()})`;

  const atoms = [
    segment,
    segment,
    () => `(sep ${segment()} true)`,
    () => `(sep ${segment()} ${segment()} true)`,
    () => `(pto ${name()} ${random.chance(0.85) ? `(node ${name()})` : "stop"})`,
    () => random.pick(["sep.emp", "(not sep.emp)", "(not sep.emp)", "true"]),
    () => `(${random.pick(["=", "distinct"])} ${name()} ${name()})`,
  ];
  const compounds = [
    () => `(not ${part()})`,
    () => `(${random.pick(["and", "or", "and", "or", "=>", "xor"])} ${part()} ${part()})`,
    () => `(sep ${part()} ${part()})`,
    () => `(sep ${random.several(2, 3, part).join(" ")})`,
  ];
  return random.pick(depth === 0 || random.chance(0.15) ? atoms : compounds)();
}

const scriptOf = (formulas) => HEADER + formulas.map((one) => `\n(assert ${one})`).join("");

/** Up to six cells, mostly in paths that run into one another. */
function randomModel(random: Random, { assertions, layers: [{ location, cell }] }) {
  const [stop, node] = constructorsOf(cell);
  const size = random.integer(3, 6);
  const constants = new Map([[nil(location), element(location, 0)]]);
  for (const name of freeVariables(assertions)) {
    if (!constants.has(name)) constants.set(name, element(location, random.integer(0, size)));
  }

  const heap = Array.from({ length: size }, (_, index) => {
    const next = random.chance(0.8)
      ? Math.max(0, index - random.integer(0, 1))
      : random.integer(0, size);
    const content = random.chance(0.05) ? call(stop, []) : call(node, [element(location, next)]);
    return { location: element(location, index + 1), content };
  });
  return { constants, heap };
}

/** Formulas that hold of a random heap. */
export function satisfiableScript(random: Random) {
  const formulas = random.several(6, 14, () => randomFormula(random, random.integer(0, 2)));
  const drawn = queryOf(scriptOf(formulas));
  const model = randomModel(random, drawn);

  return scriptOf(
    formulas.map((formula, index) => {
      const isTrue = holds([drawn.assertions[index + 1]], model, drawn.layers, { locations: 7 });
      return isTrue ? formula : `(not ${formula})`;
    }),
  );
}

export function randomScript(random: Random) {
  const names = ["a", "b", "(as nil Loc)"];
  return scriptOf(random.several(2, 3, () => randomFormula(random, random.integer(1, 3), names)));
}
