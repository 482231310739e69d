/** From a summary for each call to a model: the derivations are unfolded, and solved exactly. */
import { instantiateHeap, separate, type SymbolicHeap } from "../../heap/symbolic-heap.js";
import type { Budget } from "../../logic/budget.js";
import { equal } from "../../logic/builders.js";
import { innermostFields } from "../../logic/datatypes.js";
import { valueOfConstant } from "../../logic/model.js";
import { pairUp } from "../../logic/substitution.js";
import { call, isConstruction, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { incomplete, satisfiable, type Verdict } from "../../logic/verdict.js";
import type { Context } from "../plugin.js";
import type { Patterns } from "./claims.js";
import { encode } from "./encoding.js";
import type { Summary } from "./summaries.js";

const LARGEST_DERIVATION = 5000;

/** Never answers `unsat`, since other derivations may have models. */
export async function witness(
  heap: SymbolicHeap,
  summaries: readonly Summary[],
  patterns: Patterns,
  { decide, budget }: Context,
): Promise<Verdict> {
  if (summaries.some(({ derivationSize }) => derivationSize > LARGEST_DERIVATION)) {
    return incomplete("the heap that has the pattern is too large to build");
  }

  const unfolded = unfold(heap, summaries, budget);
  const fields = unfolded.cells.flatMap(({ location, content }) => [
    location,
    ...innermostFields(content),
  ]);
  const names = new Map<Term, Variable>(
    fields.map((field) => [field, newVariable("field", field.sort)]),
  );
  const definitions = [...names].map(([field, name]) => equal(name, field));

  const verdict = await decide([...encode(unfolded, [], patterns, budget), ...definitions], budget);
  if (verdict.answer === "unknown") return verdict;
  if (verdict.answer === "unsat") {
    return incomplete("a predicate or a pattern has constraints beyond equality and order");
  }

  const model = await verdict.model(budget);
  const values = new Map([...names].map(([field, name]) => [field, valueOfConstant(model, name)]));
  const valueOf = (root: Term): Term => {
    return foldTerm<Term>(
      root,
      (term, parts) => (isConstruction(term) ? call(term.symbol, parts) : term),
      values,
    );
  };

  const cells = unfolded.cells.map(({ location, content }) => {
    return { location: valueOf(location), content: valueOf(content) };
  });
  return satisfiable({ ...model, heap: cells });
}

function unfold(root: SymbolicHeap, summaries: readonly Summary[], budget: Budget): SymbolicHeap {
  const parts = [{ heap: root, children: summaries }];

  for (const part of parts) {
    budget.check();
    part.children.forEach(({ rule, children }, position) => {
      const substitution = pairUp(rule.parameters, part.heap.calls[position].operands);
      parts.push({ heap: instantiateHeap(rule.heap, substitution), children });
    });
  }
  return { ...separate(parts.map(({ heap }) => heap)), calls: [] };
}
