/**
 * From flat assertions to plain ones. Laws are stated at the named elements of their component.
 * That is enough without cardinalities, because an element that is in no collection obeys every
 * law. With them, a remainder describes the other elements.
 *
 * A model of the query gives a model of the reduction: take a true counterexample for each witness,
 * and for each cut the greatest member of A. If A is empty, any integer below all of B will do.
 *
 * Conversely, take a model of the reduction with no cardinalities, and give every variable the
 * count 0 at each value that no named element has. Singletons are 0 there too, and every operator
 * maps zeros to zero. So each law holds at such a value, since it compares 0 with 0 or restricts
 * only members. It holds at the other values by instantiation. Failed atoms still fail at their
 * witnesses, and counts are unchanged. A minimum is a named member with a law below it, so it is
 * the true minimum. Cuts are not elements and need no instances.
 */
import type { Budget } from "../../logic/budget.js";
import type { Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import type { TheorySettings } from "../plugin.js";
import { Abstraction } from "./abstraction.js";
import {
  countElements,
  countValues,
  listedValues,
  needsRoom,
  type Remainder,
} from "./cardinality.js";
import { type Component, componentsOf, namedElementsOf } from "./components.js";
import { linearLemmas } from "./linear-lemmas.js";
import { NamedElements } from "./named-elements.js";
import { copiesIn } from "./vocabulary.js";

/** Below this, a second round trip costs more than the instances do. */
const FEWEST_INSTANCES_TO_SKETCH = 100;

/** The formulas are satisfiable together with distributions of the remainders iff the assertions are. */
export interface Reduced {
  readonly formulas: readonly Term[];
  readonly remainders: readonly Remainder[];
}

export class Reduction {
  readonly elements: NamedElements;
  readonly components: readonly Component[];

  private readonly skeleton: readonly Term[];
  private readonly witnesses: ReadonlySet<Term>;

  constructor(
    assertions: readonly Term[],
    settings: TheorySettings,
    private readonly budget: Budget,
  ) {
    this.elements = new NamedElements(settings.bagReduction, budget);
    const abstraction = new Abstraction(assertions, this.elements, budget);
    this.components = componentsOf(abstraction);
    this.skeleton = abstraction.formulas;
    this.witnesses = abstraction.witnesses;
  }

  get needsRoom(): boolean {
    return this.components.some(needsRoom);
  }

  /**
   * A small part of the reduction that is often enough to refute it: the laws at the witnesses, or
   * else at the observed elements, and the linear lemmas. Nothing if the whole is not much larger.
   */
  sketch(): Term[] | undefined {
    const focuses = this.components.map(({ observed }) => {
      const witnesses = [...observed].filter((element) => this.witnesses.has(element));
      return witnesses.length > 0 ? witnesses : [...observed];
    });

    let [part, whole] = [0, 0];
    this.components.forEach((component, position) => {
      const named = namedElementsOf(component).length;
      part += component.laws.length * focuses[position].length;
      whole += (component.laws.length + component.cardinalities.size * named) * named;
    });
    if (whole < FEWEST_INSTANCES_TO_SKETCH || whole < 3 * part) return undefined;

    const parts = this.components.flatMap((component, position) => {
      const { cardinalities, laws } = component;
      const lemmas =
        cardinalities.size > 0 ? linearLemmas(cardinalities, laws, copiesIn, this.budget) : [];
      return [this.instances(component, focuses[position]), lemmas];
    });
    return this.assemble(parts);
  }

  /** Without `withRoom` it is exact only for solutions with no unnamed element. */
  reduce(withRoom: boolean): Reduced {
    const parts: (readonly Term[])[] = [];
    const remainders: Remainder[] = [];

    for (const component of this.components) {
      const isCounted = component.cardinalities.size > 0;
      const values = isCounted ? listedValues(component) : undefined;
      const named = values ?? namedElementsOf(component);
      parts.push(this.instances(component, named));

      if (values !== undefined)
        parts.push(countValues(component, values, this.elements, this.budget));
      if (values !== undefined || !isCounted) continue;

      const { formulas, remainder } = countElements(
        component,
        named,
        this.elements,
        withRoom,
        this.budget,
      );
      parts.push(formulas);
      remainders.push(remainder);
    }

    return { formulas: this.assemble(parts), remainders };
  }

  private assemble(parts: readonly (readonly Term[])[]): Term[] {
    const formulas = [this.skeleton, ...parts, this.elements.axioms].flat();
    return formulas.filter((formula) => formula !== TRUE);
  }

  private instances({ laws }: Component, elements: readonly Term[]): Term[] {
    return elements.flatMap((element) => {
      this.budget.check();
      return laws.map((law) => this.elements.at(element).obeys(law));
    });
  }
}
