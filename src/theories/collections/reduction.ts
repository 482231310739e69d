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
import { innerSorts, sizeOf } from "../../logic/domains.js";
import { elementSort } from "../../logic/sorts.js";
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

/**
 * The formulas are satisfiable together with distributions of the remainders iff the assertions are,
 * unless instances are deferred.
 */
export interface Reduced {
  readonly formulas: readonly Term[];
  readonly remainders: readonly Remainder[];
}

export class Reduction {
  readonly elements: NamedElements;
  readonly components: readonly Component[];
  /** The components whose laws are stated at some elements only, and those elements. */
  readonly deferred = new Map<Component, Set<Term>>();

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

  /** Holds back instances in each component that has this many, and no cardinality. */
  defer(fewestInstances: number): void {
    const large = this.components.filter((component) => {
      const isLarge = component.laws.length > 0 && formulasOf(component) >= fewestInstances;
      return isLarge && !isCounted(component) && hasCanonicalValues(component);
    });

    // Each round repeats the search for unnamed elements.
    const total = (components: readonly Component[]): number => {
      return components.reduce((all, component) => all + formulasOf(component), 0);
    };
    if (total(large) < total(this.components.filter(isCounted))) return;

    for (const component of large) {
      const focus = this.focusOf(component);
      const isFew = 3 * focus.length <= namedElementsOf(component).length;
      this.deferred.set(component, new Set(isFew ? focus : []));
      this.elements.prefersBounds = true;
    }
  }

  /**
   * A small part of the reduction that is often enough to refute it: the laws at the witnesses, or
   * else at the observed elements, and the linear lemmas. Nothing if the whole is not much larger.
   */
  sketch(): Term[] | undefined {
    if (this.deferred.size > 0 && !this.components.some(isCounted)) return undefined;

    const focuses = this.components.map((component) => {
      return [...(this.deferred.get(component) ?? this.focusOf(component))];
    });

    let [part, whole] = [0, 0];
    this.components.forEach((component, position) => {
      part += component.laws.length * focuses[position].length;
      whole += formulasOf(component);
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
      const values = isCounted(component) ? listedValues(component) : undefined;
      const named = values ?? namedElementsOf(component);
      parts.push(this.instances(component, [...(this.deferred.get(component) ?? named)]));

      if (values !== undefined)
        parts.push(countValues(component, values, this.elements, this.budget));
      if (values !== undefined || !isCounted(component)) continue;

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

  private focusOf({ observed }: Component): Term[] {
    const witnesses = [...observed].filter((element) => this.witnesses.has(element));
    return witnesses.length > 0 ? witnesses : [...observed];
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

function isCounted({ cardinalities }: Component): boolean {
  return cardinalities.size > 0;
}

/** About how many formulas state all of it. */
function formulasOf(component: Component): number {
  const named = namedElementsOf(component).length;
  return (component.laws.length + component.cardinalities.size * named) * named;
}

/** Equal elements have the same term as their value. Arrays and floats need not. */
function hasCanonicalValues({ sort }: Component): boolean {
  const element = elementSort(sort);
  return [element, ...innerSorts(element)].every((part) => sizeOf(part) !== "unknown");
}
