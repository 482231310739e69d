// Models written as SMT-LIB text. The locations l0, l1, … are distinct elements, and l0 is nil.
import { checkModel, evaluate } from "../../src/evidence/evaluator.js";
import { Budget } from "../../src/logic/budget.js";
import { call, element, nil } from "../../src/logic/terms.js";
import { constructorsOf } from "../../src/logic/symbols.js";
import { freeVariables } from "../../src/logic/traversal.js";
import { integer } from "../../src/logic/values.js";
import { queryOf } from "../support/scripts.js";

const HEADER = `
  (declare-sort Loc 0)
  (declare-datatypes ((Cell 0) (Mark 0))
    (((node (next Loc)) (item (key Int) (rest Loc)) (fork (left Loc) (right Loc)))
     ((mark (target Loc)))))
  (declare-heap (Loc Cell) (Loc Mark))
  (define-fun null () Loc (as nil Loc))
  (define-fun empty () Bool (_ emp Loc Cell))
  ${Array.from({ length: 8 }, (_, index) => `(declare-const l${index} Loc)`).join(" ")}`;

const queries = new Map();

function refuseToDecide() {
  throw new Error("the decider was asked");
}

/** A cell is `[location, constructor, ...fields]`, with numbers for locations and keys alike. */
export function problem(script, cells = [], overrides = {}) {
  if (!queries.has(script)) queries.set(script, queryOf(HEADER + script));

  const { assertions, layers } = queries.get(script);
  const sort = layers[0].location;
  const constructors = layers.flatMap((layer) => constructorsOf(layer.cell));

  const heap = cells.map(([location, name, ...fields]) => {
    const constructor = constructors.find((candidate) => candidate.name === name);
    const values = fields.map((field, position) => {
      return constructor.domain[position] === sort ? element(sort, field) : integer(field);
    });
    return { location: element(sort, location), content: call(constructor, values) };
  });

  const constants = new Map([[nil(sort), element(sort, 0)]]);
  for (const constant of freeVariables(assertions)) {
    const index = /^l(\d+)$/.exec(constant.name)?.[1];
    if (index !== undefined) constants.set(constant, element(sort, Number(index)));
  }

  const model = { constants, functions: new Map(), heap };
  const evaluation = { model, layers, decide: refuseToDecide, budget: Budget.of(60_000) };
  return { assertions, evaluation: { ...evaluation, ...overrides } };
}

export async function outcome(script, cells = [], overrides = {}) {
  const { assertions, evaluation } = problem(script, cells, overrides);
  return (await checkModel(assertions, evaluation)).outcome;
}

/** The outcomes of a formula and of its negation, which must be opposite, as one truth value. */
export async function truth(definitions, formula, cells = [], overrides = {}) {
  const positive = await outcome(`${definitions} (assert ${formula})`, cells, overrides);
  const negative = await outcome(`${definitions} (assert (not ${formula}))`, cells, overrides);

  if (positive === "holds" && negative === "fails") return true;
  if (positive === "fails" && negative === "holds") return false;
  return positive === negative ? positive : `${positive}, but the negation ${negative}`;
}

export async function valueOf(term, cells = [], overrides = {}) {
  const { assertions, evaluation } = problem(
    `(assert (distinct ${term} ${term}))`,
    cells,
    overrides,
  );
  const operand = assertions[0].operands[0];
  return evaluate(operand, evaluation);
}

/** The cells first ↦ first + 1 ↦ … ↦ end. */
export function list(first, length, end = 0) {
  return Array.from({ length }, (_, index) => {
    return [first + index, "node", index + 1 < length ? first + index + 1 : end];
  });
}

/** The same, with a key in each cell. */
export function keyedList(keys) {
  return list(1, keys.length).map(([location, , next], index) => [
    location,
    "item",
    keys[index],
    next,
  ]);
}
