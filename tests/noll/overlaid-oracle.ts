// Brute force for the entailments of overlaid-syntax.ts: it lists every heap of either side over a few
// locations. Location 0 is nil, and sets of locations are bit masks.
import { tuples } from "../support/oracle.js";
import { rulesOf, VARIABLES } from "./overlaid-syntax.js";

const LAYERS = ["f", "g", "two"];
const EMPTY = { cells: [], locations: 0, slots: 0, sets: [] };
const MOST_WORK = 3_000_000;

class TooLarge extends Error {}

/** Whether some small model of the left side falsifies the right. It takes fewer locations if it must. */
export function hasCounterModel(problem, size = 4) {
  try {
    return new Enumerator(problem.definitions, size).refutes(problem);
  } catch (error) {
    if (error instanceof TooLarge) return hasCounterModel(problem, size - 1);
    throw error;
  }
}

function value(term, scope) {
  if (!Array.isArray(term)) return term === "nil" ? 0 : scope[term];

  const [one, other] = term.slice(1).map((operand) => value(operand, scope));
  return {
    "=": one === other,
    distinct: one !== other,
    not: !one,
    "set.singleton": 1 << one,
    "set.union": one | other,
    "set.member": (other & (1 << one)) !== 0,
    "set.subset": (one & ~other) === 0,
  }[term[0]];
}

const assign = (scope, names, values) => ({
  ...scope,
  ...Object.fromEntries(names.map((name, at) => [name, values[at]])),
});
const keyOf = (heap) => heap.cells.toSorted().join();
const isOpen = (heap) => heap.at(-1) === "true";

class Enumerator {
  private known = new Map();
  private work = 0;
  private universe;

  constructor(
    private definitions,
    private size,
  ) {
    this.universe = Array.from({ length: size + 1 }, (_, location) => location);
  }

  refutes({ left, right }) {
    const names = VARIABLES.filter((name) => JSON.stringify([left, right]).includes(`"${name}"`));
    const bound = right.existentials.filter((name) => VARIABLES.includes(name));

    for (const values of tuples(names.map(() => this.universe))) {
      // Up to renaming: a location is one that is already in use, or the first that is not.
      if (values.some((location, at) => location > Math.max(0, ...values.slice(0, at)) + 1))
        continue;

      const stack = assign({}, names, values);
      const models = this.heaps(left.heap, stack, this.size).flatMap((heap) => {
        const scope = { ...stack, ...Object.fromEntries(heap.sets) };
        return left.pure.every((formula) => value(formula, scope)) ? [{ heap, scope }] : [];
      });
      if (models.length === 0) continue;

      const covers = [...tuples(bound.map(() => this.universe))].map((chosen) => {
        return this.cover(right, assign({}, bound, chosen), stack);
      });
      if (models.some(({ heap, scope }) => !covers.some((cover) => cover(heap, scope))))
        return true;
    }
    return false;
  }

  /** A test for the models of the right side with these witnesses. `true` stands last and outermost. */
  private cover({ heap: formula, pure, existentials }, witnesses, stack) {
    const parts = this.heaps(
      isOpen(formula) ? formula[1] : formula,
      { ...stack, ...witnesses },
      this.size,
    );
    const byKey = new Map();
    for (const part of parts) byKey.set(keyOf(part), [...(byKey.get(keyOf(part)) ?? []), part]);

    const isInside = (part, heap) => {
      this.spend(1);
      if (!part.cells.every((cell) => heap.cells.includes(cell))) return false;
      const rest = heap.cells.filter((cell) => !part.cells.includes(cell));
      return formula[0] === "wsep" || rest.every((cell) => (part.locations & (1 << cell[0])) === 0);
    };

    return (heap, outer) => {
      const fitting = isOpen(formula)
        ? parts.filter((part) => isInside(part, heap))
        : byKey.get(keyOf(heap));
      return (fitting ?? []).some(({ sets }) => {
        const chosen = Object.fromEntries(sets.filter(([name]) => existentials.includes(name)));
        const scope = { ...outer, ...witnesses, ...chosen };
        return (
          sets.every(([name, set]) => scope[name] === set) &&
          pure.every((part) => value(part, scope))
        );
      });
    };
  }

  private heaps(formula, scope, depth) {
    if (formula === "sep.emp") return [EMPTY];
    if (formula === "true") {
      const cells = this.universe.flatMap((at) =>
        ["f", "g"].map((layer) => ["pto", "at", [layer, "nil"], at]),
      );
      return [EMPTY, ...cells.flatMap((cell) => this.heaps(cell, { at: cell[3] }, depth))];
    }

    const [head, ...operands] = formula;
    if (head === "pto") return this.cell(value(operands[0], scope), operands[1], scope);
    if (head === "index") {
      return this.heaps(operands[1], scope, depth).map((heap) => {
        return { ...heap, sets: [...heap.sets, [operands[0], heap.locations]] };
      });
    }
    if (head in this.definitions)
      return this.call(
        head,
        operands.map((name) => value(name, scope)),
        depth,
      );

    return operands.reduce(
      (heaps, operand) => {
        return heaps.length === 0
          ? []
          : this.combine(heaps, this.heaps(operand, scope, depth), head);
      },
      [EMPTY],
    );
  }

  private cell(location, [layer, ...fields], scope) {
    if (location === 0) return [];

    const cells = [`${location}${layer}${fields.map((field) => value(field, scope)).join("")}`];
    return [
      {
        cells,
        locations: 1 << location,
        slots: 1 << (3 * location + LAYERS.indexOf(layer)),
        sets: [],
      },
    ];
  }

  /** Every step allocates a location, so no derivation is deeper than there are locations. */
  private call(name, values, depth) {
    const key = `${name} ${values} ${depth}`;
    if (this.known.has(key)) return this.known.get(key);

    const definition = this.definitions[name];
    const outer = assign({}, definition.parameters, values);
    const heaps = rulesOf(definition)
      .slice(0, depth > 0 ? 2 : 1)
      .flatMap(({ existentials, pure, heap }) => {
        return [...tuples(existentials.map(() => this.universe))].flatMap((chosen) => {
          const scope = assign(outer, existentials, chosen);
          return pure.every((formula) => value(formula, scope))
            ? this.heaps(heap, scope, depth - 1)
            : [];
        });
      });

    this.known.set(key, [...new Map(heaps.map((heap) => [keyOf(heap), heap])).values()]);
    return this.known.get(key);
  }

  private combine(ones, others, connective) {
    const part = connective === "sep" ? "locations" : "slots";
    const heaps = [];
    this.spend(ones.length * others.length);

    for (const one of ones) {
      for (const other of others) {
        if ((one[part] & other[part]) !== 0) continue;
        this.spend(20);
        heaps.push({
          cells: [...one.cells, ...other.cells],
          locations: one.locations | other.locations,
          slots: one.slots | other.slots,
          sets: [...one.sets, ...other.sets],
        });
      }
    }
    return heaps;
  }

  private spend(work) {
    this.work += work;
    if (this.work > MOST_WORK) throw new TooLarge();
  }
}
