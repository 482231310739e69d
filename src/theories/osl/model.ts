/**
 * The heap for a model of an exact reduction. Each derivation is walked from its root. A hidden class
 * takes the next member of the set of its kind, which is how structures come to overlay one another.
 * A class with no kind is observed by nothing, and takes a fresh value.
 */
import { inputsOf } from "../../analysis/decorations/decoration.js";
import { evaluate } from "../../evidence/evaluator.js";
import { callsOf, cellsOf } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import { defaultValue } from "../../logic/default-values.js";
import { FreshValues, hasFreshValues } from "../../logic/fresh-values.js";
import { type Cell, type Layer, type Model, valueOfConstant } from "../../logic/model.js";
import { INT } from "../../logic/sorts.js";
import { substitute } from "../../logic/substitution.js";
import type { Term, Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { integer, integerOf, isValue, membersOf } from "../../logic/values.js";
import { type Decider, refuseHugeModel } from "../../logic/verdict.js";
import { valueAt } from "../../pure/arithmetic/linear.js";
import type { ReducedCall } from "./calls.js";
import type { KindedDerivation } from "./derivations.js";
import type { Kind } from "./grammar.js";
import type { Reduction } from "./reduction.js";
import { derivationOf, holdsIn, sizeOf } from "./solution.js";

/** A node of a derivation, with the values of its parameters and of its interface. */
interface Instance {
  readonly derivation: KindedDerivation;
  readonly operands: readonly Term[];
  readonly slots: readonly Term[];
}

export class ModelBuilder {
  private readonly heap: Cell[] = [];
  private readonly variablesOfContents = new Map<Term, Variable[]>();

  constructor(
    private readonly pure: Model,
    private readonly layers: readonly Layer[],
    private readonly decide: Decider,
    private readonly budget: Budget,
  ) {}

  async build({ cells, junk, calls }: Reduction): Promise<Model> {
    refuseHugeModel(sizeOf(calls, this.pure, "allocatingSize"));

    for (const { guard, location, content } of cells) {
      if (holdsIn(this.pure, guard))
        await this.addCell(await this.valueOf(location), content, new Map());
    }
    for (const { extent, layer } of junk) {
      for (const location of membersOf(await this.valueOf(extent))) {
        this.heap.push({ location, content: defaultValue(layer) });
      }
    }

    const interfaces: Term[][] = [];
    for (const { roles } of calls) interfaces.push(await this.valuesOf(roles.slots));

    const sorts = [...this.layers.map(({ location }) => location), INT].filter(hasFreshValues);
    const fresh = new FreshValues([
      ...this.pure.constants.values(),
      ...interfaces.flat(),
      ...sorts.map(defaultValue),
    ]);
    for (const [index, call] of calls.entries()) await this.addCall(call, interfaces[index], fresh);

    return { ...this.pure, heap: this.heap };
  }

  private async addCall(
    call: ReducedCall,
    slots: readonly Term[],
    fresh: FreshValues,
  ): Promise<void> {
    const derivation = derivationOf(call, this.pure, this.budget);
    if (derivation === undefined) return;

    const supplies = new Map(
      [...call.sets].map(([kind, set]) => [kind, membersOf(valueOfConstant(this.pure, set))]),
    );
    const pending: Instance[] = [
      { derivation, slots, operands: await this.valuesOf(call.atom.operands) },
    ];

    for (let instance = pending.pop(); instance !== undefined; instance = pending.pop()) {
      this.budget.tick();
      const { production, children } = instance.derivation;
      const { heap, skeleton } = production.rule;
      const values = valuesOfRule(instance, supplies, fresh, this.pure);
      const valuesAt = (terms: readonly Term[]): Term[] =>
        terms.map((term) => values.get(term) as Term);

      for (const {
        operands: [location, content],
      } of cellsOf(heap)) {
        await this.addCell(values.get(location) as Term, content, values);
      }
      for (const [index, child] of children.entries()) {
        if (child.allocatingSize === 0) continue;

        const childSlots = valuesAt(skeleton.calls[index].map((slot) => skeleton.slots[slot]));
        pending.push({
          derivation: child,
          slots: childSlots,
          operands: valuesAt(callsOf(heap)[index].operands),
        });
      }
    }
  }

  private async addCell(
    location: Term,
    content: Term,
    locals: ReadonlyMap<Term, Term>,
  ): Promise<void> {
    const variables = entryOf(this.variablesOfContents, content, () => [
      ...freeVariables([content]),
    ]);

    const values = variables.map(
      (name) => [name, locals.get(name) ?? valueOfConstant(this.pure, name)] as const,
    );
    this.heap.push({ location, content: await this.valueOf(substitute(content, new Map(values))) });
  }

  private async valuesOf(terms: readonly Term[]): Promise<Term[]> {
    const values: Term[] = [];
    for (const term of terms) values.push(await this.valueOf(term));
    return values;
  }

  private async valueOf(term: Term): Promise<Term> {
    if (term.kind === "variable") return valueOfConstant(this.pure, term);
    if (isValue(term)) return term;

    const { pure: model, layers, decide, budget } = this;
    return (await evaluate(term, { model, layers, decide, budget })) ?? term;
  }
}

/** The values of a rule's slots and local variables. What nothing constrains takes its default. */
function valuesOfRule(
  { derivation, operands, slots }: Instance,
  supplies: ReadonlyMap<Kind, Term[]>,
  fresh: FreshValues,
  pure: Model,
): Map<Term, Term> {
  const { production, children, kinds } = derivation;
  const { parameters, heap, skeleton, counting } = production.rule;
  const values = new Map<Term, Term>(
    parameters.map((parameter, index) => [parameter, operands[index]]),
  );

  const ofLeader = [...slots];
  for (const { leader } of production.hidden) {
    const kind = kinds?.get(leader);
    ofLeader[leader] =
      (kind && supplies.get(kind)?.pop()) ?? fresh.next(skeleton.slots[leader].sort);
  }
  skeleton.slots.forEach((term, slot) => values.set(term, ofLeader[production.leaders[slot]]));

  const inputs = inputsOf(production, children);
  const numberOf = (atom: Term): bigint => {
    const value = values.get(atom) ?? valueOfConstant(pure, atom as Variable);
    return inputs.get(atom) ?? integerOf(value) ?? 0n;
  };
  for (const variable of heap.existentials) {
    const solution = counting.solved.solutions.get(variable);
    if (solution !== undefined) values.set(variable, integer(valueAt(solution, { get: numberOf })));
    else if (!values.has(variable)) values.set(variable, defaultValue(variable.sort));
  }
  return values;
}
