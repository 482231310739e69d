// A symbolic state is { store, facts, heap }: the terms that the program's variables hold, pure
// formulas, and one spatial formula. That formula is a tree of sep, wsep, index and share over cells and
// predicates. A cell with no share above it belongs to one leaf, so a statement can rewrite that leaf.
import { bind, substitute } from "slsmt";
import { mentions } from "./syntax.js";

const MOST_UNFOLDINGS = 4;

const isJoin = (heap) => heap[0] === "sep" || heap[0] === "wsep";
const isWrapper = (heap) => heap[0] === "index" || heap[0] === "share";

export const hasShares = ({ heap }) => mentions(heap, (name) => name === "share");

function leavesOf(heap) {
  if (isWrapper(heap)) return leavesOf(heap[2]);
  return isJoin(heap) ? heap.slice(1).flatMap(leavesOf) : [heap];
}

function isShared(heap, leaf) {
  if (heap[0] === "share") return leavesOf(heap).includes(leaf);
  return (isJoin(heap) || isWrapper(heap)) && heap.some((part) => isShared(part, leaf));
}

export function replaceLeaf(heap, leaf, replacement) {
  if (heap === leaf) return replacement;
  if (!isJoin(heap) && !isWrapper(heap)) return heap;
  return heap.map((part) => replaceLeaf(part, leaf, replacement));
}

/** The heap without these cells of one address, which also leaves every index around them. */
export function withoutCells(heap, cells) {
  if (cells.includes(heap)) return "sep.emp";
  if (!leavesOf(heap).some((leaf) => cells.includes(leaf))) return heap;
  if (isJoin(heap)) return [heap[0], ...heap.slice(1).map((part) => withoutCells(part, cells))];

  const [, locations, body] = heap;
  const rest = ["set.minus", locations, ["set.singleton", cells[0][1]]];
  return ["index", rest, withoutCells(body, cells)];
}

export class States {
  constructor(program, prover) {
    this.layers = program.layers;
    this.predicates = program.predicates;
    this.prover = prover;
  }

  /** The feasible states in which the formula describes the heap. Earlier facts stay true. */
  async assume(before, formula) {
    const states = [];
    for (const state of await this.#statesOf(before, formula)) {
      if (await this.prover.isReachable(state)) states.push(state);
    }
    return states;
  }

  async #statesOf({ store, facts }, formula) {
    const cases = await this.prover.cases(formula);
    return cases.map((found) => ({ store, facts: [...facts, ...found.facts], heap: found.heap }));
  }

  /** The heap has a layer that the formula does not speak of. */
  lacksLayers({ heap }, formula) {
    const [given, wanted] = [heap, formula].map((one) => this.#namesReachedBy(one));
    return (
      this.layers.length > 1 && this.layers.some(({ name }) => given.has(name) && !wanted.has(name))
    );
  }

  #namesReachedBy(formula) {
    const names = new Set([formula].flat(Infinity));
    for (const name of names) {
      for (const inner of [this.predicates.get(name)?.body ?? []].flat(Infinity)) names.add(inner);
    }
    return names;
  }

  /** Opens predicates until each case has the cell of this address and layer as a leaf. */
  async expose(state, address, layer, complaint, unfoldings = 0) {
    const leaves = leavesOf(state.heap);
    const cells = leaves.filter((leaf) => leaf[0] === "pto" && leaf[2][0] === layer.name);
    const cell = await this.#findAt(state, address, cells);
    if (cell !== undefined) return [{ state, cell }];

    const hasLayer = ({ body }) => mentions(body, (name) => name === layer.name);
    const calls = leaves.filter(([name]) => {
      return this.predicates.has(name) && hasLayer(this.predicates.get(name));
    });
    const call = await this.#findAt(state, address, calls);

    const states = await (call === undefined || unfoldings === MOST_UNFOLDINGS
      ? this.#cutOut(state, address, layer, complaint, hasShares(state))
      : this.#unfold(state, call));

    const exposed = [];
    for (const next of states) {
      exposed.push(...(await this.expose(next, address, layer, complaint, unfoldings + 1)));
    }
    return exposed;
  }

  /** `expose` for a statement that writes. It needs the whole cell, which may be the sum of shares. */
  async own(before, address, layer, statement) {
    const owned = [];

    for (const found of await this.expose(before, address, layer, `${statement} may fault`)) {
      if (!isShared(found.state.heap, found.cell)) {
        owned.push(found);
        continue;
      }
      const complaint = `${statement} may write through a share, which is read-only`;
      for (const state of await this.#cutOut(found.state, address, layer, complaint)) {
        owned.push(...(await this.own(state, address, layer, statement)));
      }
    }
    return owned;
  }

  #unfold(state, call) {
    const { parameters, body } = this.predicates.get(call[0]);
    const unfolded = substitute(body, bind(parameters, call.slice(1)));
    return this.assume(state, replaceLeaf(state.heap, call, unfolded));
  }

  /** A cell in the middle of a structure, or at its far end: the solver finds what lies around it. */
  async #cutOut(state, address, { name, fields }, complaint, takesAnyShare = false) {
    const unknowns = fields.map(([field, sort]) => [`${field}!`, sort]);
    let cell = ["pto", address, [name, ...unknowns.map(([unknown]) => unknown)]];
    if (takesAnyShare) {
      unknowns.push(["share!", "Real"]);
      cell = ["share", "share!", cell];
    }

    const join = this.layers.length > 1 ? "wsep" : "sep";
    const { rest, values } = await this.prover.take(state, unknowns, cell, complaint, join);

    return this.#statesOf({ ...state, facts: [] }, [join, rest, substitute(cell, values)]);
  }

  async #findAt(state, address, leaves) {
    for (const leaf of leaves) {
      const root = this.predicates.get(leaf[0])?.root ?? 0;
      if (root >= 0 && (await this.prover.areEqual(state, leaf[root + 1], address))) return leaf;
    }
    return undefined;
  }
}
