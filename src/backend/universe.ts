import type { Sort } from "../logic/sorts.js";
import { type Element, element } from "../logic/terms.js";

/** Turns a backend's abstract values, such as `Loc!val!0`, into elements. */
export class Universe {
  private readonly elements = new Map<string, Element>();
  private readonly taken = new Set<Element>();
  private readonly nextIndices = new Map<Sort, number>();

  /** For an element that the backend knows as a constant, and that so must keep its index. */
  identify(name: string, known: Element): void {
    this.elements.set(name, known);
    this.taken.add(known);
  }

  elementFor(name: string, sort: Sort): Element {
    const known = this.elements.get(name);
    if (known !== undefined) return known;

    let index = this.nextIndices.get(sort) ?? 0;
    while (this.taken.has(element(sort, index))) index++;
    this.nextIndices.set(sort, index);

    const fresh = element(sort, index);
    this.identify(name, fresh);
    return fresh;
  }
}
