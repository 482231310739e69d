/** Turns a model of the flat assertions into one of the query: handles become collections again. */
import type { Budget } from "../../logic/budget.js";
import { and, equal, ite } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { defaultValue } from "../../logic/default-values.js";
import { supplyOf, valuesOf } from "../../logic/domains.js";
import { holdsCollections } from "../../logic/features.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { elementSort, EXT_INT, isCollectionSort, type Sort } from "../../logic/sorts.js";
import { constructorsOf, type Definition, type FunctionSymbol } from "../../logic/symbols.js";
import {
  call,
  element,
  isConstruction,
  isOperation,
  newVariable,
  operation,
  type Term,
} from "../../logic/terms.js";
import { EXT_BOTTOM, EXT_TOP } from "../../logic/values.js";
import { GiveUp } from "../../logic/verdict.js";
import { collectionValue, Contents, valueOfAtom } from "./contents.js";
import type { Application, Flattening } from "./flatten.js";
import { isRecursiveCollection } from "./fragment.js";
import { storedSymbol } from "./stored-sorts.js";

const CYCLIC = "in the model that was found, a value contains itself";

export function unflatten(flattening: Flattening, flat: Model, budget: Budget): Model {
  const decoder = new Decoder(flattening, flat, budget);
  const constants = new Map(flat.constants);
  const functions = new Map(flat.functions);

  for (const [variable, copy] of flattening.variables) {
    constants.set(variable, decoder.valueOf(copy, variable.sort));
  }
  for (const [symbol, applications] of flattening.applications) {
    functions.delete(storedSymbol(symbol));
    functions.set(symbol, decoder.tableOf(symbol, applications));
  }
  if (flattening.isRecursive) decoder.decodeHandles();
  return { ...flat, constants, functions };
}

/** Decoding is one to one on each sort, so it keeps both equalities and disequalities. */
class Decoder {
  private readonly contents: Contents;
  private readonly lookups = new Map<Sort, (handle: Term) => Term>();

  constructor(
    private readonly flattening: Flattening,
    private readonly model: Model,
    private readonly budget: Budget,
  ) {
    this.contents = new Contents(model, budget);
  }

  /** The value of a flat term that stands for one of this sort. */
  valueOf(flat: Term, sort: Sort): Term {
    if (!isCollectionSort(flat.sort)) return this.decode(valueOfAtom(flat, this.model), sort);

    const counts = new Map<Term, bigint>();
    for (const [member, count] of this.contents.of(flat)) {
      counts.set(this.decode(member, elementSort(sort)), count);
    }
    return collectionValue(sort, counts);
  }

  /** Gives up if any collection contains itself. */
  decodeHandles(): void {
    for (const [sort, handles] of this.flattening.handles) {
      for (const handle of handles.values()) this.valueOf(handle, sort);
    }
  }

  tableOf(symbol: FunctionSymbol, applications: readonly Application[]): Definition {
    const parameters = symbol.domain.map((sort, position) => newVariable(`x${position}`, sort));
    let body = defaultValue(symbol.range);

    for (const { operands, result } of applications) {
      const matches = parameters.map((parameter, position) => {
        return equal(parameter, this.valueOf(operands[position], parameter.sort));
      });
      body = ite(and(matches), this.valueOf(result, symbol.range), body);
    }
    return { parameters, body };
  }

  private decode(stored: Term, sort: Sort): Term {
    return unwind(this.decoding(stored, sort));
  }

  private *decoding(stored: Term, sort: Sort): Recursion<Term> {
    this.budget.tick();
    if (!holdsCollections(sort)) return stored;
    if (sort === EXT_INT) return this.extendedInteger(stored);
    if (isCollectionSort(sort)) return entryOf(this.lookups, sort, () => this.lookup(sort))(stored);
    if (stored.kind === "element") return element(sort, stored.index);

    const { fieldSorts, build } = originalHead(stored, sort);
    const fields: Term[] = [];
    for (const [position, field] of stored.operands.entries()) {
      fields.push(yield* descend(this.decoding(field, fieldSorts[position])));
    }
    return build(fields);
  }

  private extendedInteger(stored: Term): Term {
    const { bottom, top, usesInfinities } = this.flattening;
    if (usesInfinities && stored === valueOfConstant(this.model, bottom)) return EXT_BOTTOM;
    if (usesInfinities && stored === valueOfConstant(this.model, top)) return EXT_TOP;
    return operation("ext.of", [stored], EXT_INT);
  }

  /** A handle that no term has stands for a collection that no term has. */
  private lookup(sort: Sort): (handle: Term) => Term {
    if (isRecursiveCollection(sort)) return this.recursiveLookup(sort);

    const known = new Map<Term, Term>();
    for (const [collection, handle] of this.flattening.handles.get(sort) ?? []) {
      known.set(valueOfAtom(handle, this.model), this.valueOf(collection, sort));
    }

    const unused = supplyOf(valuesOf(sort), new Set(known.values()));
    return (handle) => entryOf(known, handle, unused);
  }

  /** Members are decoded on demand. A handle that no term has stands for a collection of a new size. */
  private recursiveLookup(sort: Sort): (handle: Term) => Term {
    const named = [...(this.flattening.handles.get(sort) ?? [])];
    const collections = new Map(named.map(([flat, name]) => [valueOfAtom(name, this.model), flat]));
    const sizes = new Set(named.map(([flat]) => this.contents.of(flat).size));
    const known = new Map<Term, Term>();
    const entered = new Set<Term>();

    const unused = (): Term => {
      let size = 0;
      while (sizes.has(size)) size++;
      sizes.add(size);

      const members = Array.from(
        { length: size },
        supplyOf(valuesOf(elementSort(sort)), new Set()),
      );
      return collectionValue(sort, new Map(members.map((member) => [member, 1n])));
    };

    return (handle) => {
      return entryOf(known, handle, () => {
        if (entered.has(handle)) throw new GiveUp({ kind: "incomplete", explanation: CYCLIC });
        entered.add(handle);

        const collection = collections.get(handle);
        return collection === undefined ? unused() : this.valueOf(collection, sort);
      });
    };
  }
}

interface Head {
  readonly fieldSorts: readonly Sort[];
  readonly build: (fields: Term[]) => Term;
}

function originalHead(stored: Term, sort: Sort): Head {
  if (isConstruction(stored)) {
    const constructor = constructorsOf(sort)[constructorsOf(stored.sort).indexOf(stored.symbol)];
    return { fieldSorts: constructor.domain, build: (fields) => call(constructor, fields) };
  }

  if (isOperation(stored, "store") || isOperation(stored, "const")) {
    const { operator } = stored;
    const fieldSorts = operator === "store" ? [sort, ...sort.operands] : sort.operands.slice(-1);
    return { fieldSorts, build: (fields) => operation(operator, fields, sort) };
  }

  const explanation = "the backend's value for an array of bags or sets is not a finite table";
  throw new GiveUp({ kind: "incomplete", explanation });
}
