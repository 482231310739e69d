/**
 * From flat assertions to plain ones. Laws are stated at the named elements of their component.
 * That is enough without cardinalities, because an element that is in no collection obeys every
 * law. With them, a remainder describes the other elements.
 */
import type { Budget } from "../../logic/budget.js";
import { isSetSort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import type { TheorySettings } from "../plugin.js";
import { Abstraction } from "./abstraction.js";
import {
  countElements,
  countValues,
  type Layout,
  listedValues,
  needsRoom,
  type Remainder,
} from "./cardinality.js";
import { type Component, componentsOf, namedElementsOf } from "./components.js";
import { regionLayout, sparseBagBound, sufficientRegions } from "./free-regions.js";
import { NamedElements } from "./named-elements.js";
import { vennTables } from "./venn-tables.js";

/** The formulas are satisfiable together with layouts of the remainders iff the assertions are. */
export interface Reduced {
  readonly formulas: readonly Term[];
  readonly remainders: readonly Remainder[];
}

export class Reduction {
  readonly elements: NamedElements;
  readonly components: readonly Component[];

  private readonly skeleton: readonly Term[];

  constructor(
    assertions: readonly Term[],
    settings: TheorySettings,
    private readonly budget: Budget,
  ) {
    this.elements = new NamedElements(settings.bagReduction, budget);
    const abstraction = new Abstraction(assertions, this.elements, budget);
    this.components = componentsOf(abstraction);
    this.skeleton = abstraction.formulas;
  }

  get needsRoom(): boolean {
    return this.components.some(needsRoom);
  }

  /** Without `withRoom` it is exact only for solutions with no unnamed element. */
  reduce(withRoom: boolean): Reduced {
    const parts: (readonly Term[])[] = [this.skeleton];
    const remainders: Remainder[] = [];

    for (const component of this.components) {
      const isCounted = component.cardinalities.size > 0;
      const values = isCounted ? listedValues(component) : undefined;
      const named = values ?? namedElementsOf(component);
      parts.push(this.instances(component, named));

      if (values !== undefined) parts.push(countValues(component, values, this.elements));
      if (values !== undefined || !isCounted) continue;

      const { formulas, remainder } = countElements(component, named, this.elements, withRoom);
      parts.push(formulas);
      remainders.push(remainder);
    }

    const formulas = [...parts, this.elements.axioms].flat();
    return { formulas: formulas.filter((formula) => formula !== TRUE), remainders };
  }

  private instances({ laws }: Component, elements: readonly Term[]): Term[] {
    return elements.flatMap((element) => {
      this.budget.check();
      return laws.map((law) => this.elements.at(element).obeys(law));
    });
  }
}

/** A layout that is exact and small, if there is one. */
export function smallExactLayout(remainder: Remainder, budget: Budget): Layout | undefined {
  if (isSetSort(remainder.sort)) return vennTables(remainder, budget);

  const freeRegions = sufficientRegions(remainder);
  if (freeRegions > 2) return undefined;
  return regionLayout(remainder, { freeRegions, columns: [], isNonlinear: false }, budget);
}

/** A layout that is exact, and polynomial in the remainder. */
export function exactLayout(remainder: Remainder, budget: Budget): Layout {
  const small = smallExactLayout(remainder, budget);
  if (small !== undefined) return small;

  const linear = sufficientRegions(remainder);
  const isNonlinear = !isSetSort(remainder.sort) && linear > sparseBagBound(remainder);
  const freeRegions = isNonlinear ? sparseBagBound(remainder) : linear;
  return regionLayout(remainder, { freeRegions, columns: [], isNonlinear }, budget);
}
