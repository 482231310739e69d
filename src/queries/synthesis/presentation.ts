/** A draft as a person would write it: cells in the order of their links, and short names. */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { cellsOf, mapTerms } from "../../heap/heap.js";
import { innermostFields } from "../../logic/datatypes.js";
import { type Heap, isPointsTo } from "../../logic/heap.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { isConstruction, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { isOperation, withOperands } from "../../logic/terms.js";
import { entryOf } from "../../logic/containers.js";
import { reword } from "../wording.js";
import { variablesIn } from "./paths.js";
import type { Draft } from "./problem.js";

export function presented({ parameters, rules }: Draft): Draft {
  const names = new Map<string, Variable>();
  return { parameters, rules: rules.map((rule) => renamed(worded(rule, parameters), names)) };
}

function worded(rule: Heap, parameters: readonly Variable[]): Heap {
  const { existentials, pure, atoms } = mapTerms(inReadingOrder(rule, parameters), reword);
  const rank = (term: Term): number => parameters.findIndex((parameter) => parameter === term);

  // An equation between parameters gives the later one, which is the result, its value.
  const oriented = pure.map((fact) => {
    const [left, right] = fact.operands;
    const isReversed = isOperation(fact, "=") && rank(left) >= 0 && rank(right) > rank(left);
    return isReversed ? withOperands(fact, [right, left]) : fact;
  });
  return { existentials, pure: oriented, atoms };
}

/** The cells as they are reached from the parameters, and then the other atoms. */
export function inReadingOrder(rule: Heap, parameters: readonly Variable[]): Heap {
  const cells = cellsOf(rule);
  const reached = new Set<Term>(parameters);
  const ordered = new Set<Term>();

  for (const address of reached) {
    for (const cell of cells.filter((one) => addressOf(one) === address)) {
      ordered.add(cell);
      for (const field of innermostFields(contentOf(cell))) reached.add(field);
    }
  }

  const place = (cell: Term): number =>
    ordered.has(cell) ? [...ordered].indexOf(cell) : cells.length;
  const others = rule.atoms.filter((atom) => !isPointsTo(atom));
  return { ...rule, atoms: [...cells.sort((one, other) => place(one) - place(other)), ...others] };
}

/** An existential is named after its field. The rules of a draft use the same names again. */
function renamed(rule: Heap, shared: Map<string, Variable>): Heap {
  const old = variablesIn([...rule.atoms, ...rule.pure]).filter((variable) =>
    rule.existentials.includes(variable),
  );

  const counts = new Map<string, number>();
  const existentials = old.map((variable) => {
    const stem = stemOf(variable, rule);
    const count = (counts.get(stem) ?? 0) + 1;
    counts.set(stem, count);

    const name = count === 1 ? stem : `${stem}${count}`;
    return entryOf(shared, `${name} ${variable.sort.id}`, () => newVariable(name, variable.sort));
  });
  return mapTerms({ ...rule, existentials }, substituter(pairUp(old, existentials)));
}

function stemOf(variable: Variable, rule: Heap): string {
  const record = cellsOf(rule)
    .map(contentOf)
    .filter(isConstruction)
    .find(({ operands }) => operands.includes(variable));
  const { name } = record?.symbol.selectors[record.operands.indexOf(variable)] ?? variable;
  return /[a-z]/i.exec(name)?.[0] ?? "u";
}
