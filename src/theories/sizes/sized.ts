/** Copies of predicates with one more parameter, the number of their cells. */
import { callsOf, cellsOf, heapToTerm, instantiateHeap, isExact } from "../../heap/heap.js";
import { definitionIn, type PredicateSystem } from "../../heap/rules.js";
import { atMost, equal, or, sum } from "../../logic/builders.js";
import type { Heap, Predicate, PredicateCall } from "../../logic/heap.js";
import type { RuleModel } from "../../logic/rule-model.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { freshCopies, pairUp } from "../../logic/substitution.js";
import { type Definition, defineRecursively, newRecursiveFunction } from "../../logic/symbols.js";
import { call, newVariable, type Term } from "../../logic/terms.js";
import { integer } from "../../logic/values.js";

export class SizedSystem {
  readonly copies = new Map<Predicate, Predicate>();

  /** An atom `true` takes no cell on the left of an entailment, and any number on the right. */
  constructor(
    private readonly system: PredicateSystem,
    private readonly side: "left" | "right",
  ) {
    for (const predicate of system.members.keys()) {
      const { name, domain } = predicate;
      this.copies.set(predicate, newRecursiveFunction("predicate", name, [...domain, INT], BOOL));
    }

    const definitions = new Map<Predicate, Definition>();
    for (const { predicate, parameters, rules } of system.members.values()) {
      const [own, size] = [freshCopies(parameters), newVariable("size", INT)];
      const cases = rules.map((rule) => instantiateHeap(rule, pairUp(parameters, own)));
      const body = or(cases.map((heap) => heapToTerm(this.sized(heap, size))));
      definitions.set(this.copies.get(predicate)!, { parameters: [...own, size], body });
    }
    defineRecursively(definitions);
  }

  /** The sizes of the calls are its last existentials. */
  sized(heap: Heap, size: Term): Heap {
    const [cells, calls] = [cellsOf(heap), callsOf(heap)];
    const sizes = calls.map(() => newVariable("size", INT));
    const total = sum([...sizes, integer(cells.length)]);
    const isOpen = this.side === "right" && !isExact(heap);

    const sizedCalls = calls.map(({ symbol, operands }, index) => {
      return call(this.copies.get(symbol)!, [...operands, sizes[index]]);
    });
    return {
      existentials: [...heap.existentials, ...sizes],
      pure: [...heap.pure, isOpen ? atMost(total, size) : equal(size, total)],
      atoms: [...cells, ...sizedCalls],
    };
  }

  /**
   * Rules for the copies, as rules with sizes for the originals. There are none if a reduction has
   * passed on rules for predicates of its own.
   */
  restore(model: RuleModel): RuleModel | undefined {
    const originals = new Map([...this.copies].map(([original, copy]) => [copy, original]));
    const predicates = [...model.rules.map((rule) => rule.call.symbol), ...(model.inlined ?? [])];
    if (!predicates.every((predicate) => originals.has(predicate))) return undefined;

    const rules = model.rules.map((rule) => {
      const { symbol, operands } = rule.call;
      const { predicate, rules: cases } = definitionIn(this.system, originals.get(symbol)!);
      const steps = rule.steps.map((step) => {
        const count = cases[step.position].existentials.length;
        return { ...step, witnesses: step.witnesses.slice(0, count) };
      });

      const original = call(predicate, operands.slice(0, -1)) as PredicateCall;
      return { ...rule, call: original, size: operands.at(-1), steps };
    });
    return { ...model, rules, inlined: model.inlined?.map((copy) => originals.get(copy)!) };
  }
}
