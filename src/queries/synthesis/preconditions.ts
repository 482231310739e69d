/**
 * A precondition grows as a decision tree. An inner node splits on a guard, or provides atoms and
 * facts; a leaf is the part that no path has touched yet, and is `emp` if it stays so.
 *
 * Each node has the variables of all nodes above it as parameters. So it can speak of the cells that
 * were read on the way, which is the work of the paper's heap guards. A path walks down the tree
 * before it adds to it, so paths whose guards overlap share what they both need.
 */
import { not } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import {
  type AbstractPredicate,
  newAbstractPredicate,
  type UnknownPredicate,
} from "../../logic/symbols.js";
import { call, type Term, type Variable } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { BOOL } from "../../logic/sorts.js";
import { follows } from "../workspace.js";
import {
  assuming,
  factsWithSeparation,
  feasible,
  type Path,
  variablesIn,
  viewFrom,
} from "./paths.js";
import type { UnknownCall } from "./problem.js";
import type { System } from "./system.js";

interface Node {
  readonly symbol: AbstractPredicate;
  readonly parameters: readonly Variable[];
  /** What the nodes above have provided. */
  readonly facts: readonly Term[];
  readonly atoms: readonly Term[];
}

/** A leaf, and the terms of a path over its parameters. */
export interface Site {
  readonly node: Node;
  readonly guards: readonly Term[];
  /** `undefined` if the precondition cannot speak of the term. */
  express(term: Term): Term | undefined;
}

export class Preconditions {
  hasDataGuard = false;

  private readonly nodes = new Map<AbstractPredicate, Node>();

  constructor(
    private readonly system: System,
    private readonly guardsOnData: boolean,
  ) {}

  /** `cells` are provided on all paths. */
  plant({ symbol, parameters }: UnknownPredicate, cells: readonly Term[]): void {
    const root = { symbol, parameters, facts: [], atoms: [] };
    this.nodes.set(symbol, root);
    if (cells.length === 0) return;

    const existentials = variablesIn(cells).filter((variable) => !parameters.includes(variable));
    const { rule } = this.step(root, { existentials, pure: [], atoms: cells });
    this.system.drafts.set(symbol, { parameters, rules: [rule] });
  }

  isNode(atom: Term): atom is UnknownCall {
    return atom.kind === "call" && this.nodes.has(atom.symbol as AbstractPredicate);
  }

  /** Makes each leaf `emp`. */
  close(): void {
    for (const { symbol, parameters } of this.nodes.values()) {
      if (this.system.drafts.has(symbol)) continue;
      this.system.drafts.set(symbol, {
        parameters,
        rules: [{ existentials: [], pure: [], atoms: [] }],
      });
    }
  }

  /** The cases of a path in which all its untouched parts are leaves. */
  async descend(path: Path): Promise<Path[]> {
    const position = path.untouched.findIndex(({ symbol }) => this.system.drafts.has(symbol));
    if (position < 0) return [path];

    const cases = this.system.unfold(path.untouched[position])!.map(({ pure, atoms }) => ({
      ...assuming(path, pure),
      atoms: [...path.atoms, ...atoms.slice(0, -1)],
      untouched: path.untouched.with(position, atoms.at(-1) as UnknownCall),
    }));

    const found: Path[] = [];
    for (const one of await feasible(cases, this.system.workspace))
      found.push(...(await this.descend(one)));
    return found;
  }

  /** Precondition: the path has descended. */
  sitesOf(path: Path): Site[] {
    return path.untouched.map(({ symbol, operands }) => {
      const node = this.nodes.get(symbol)!;
      const view = viewFrom(path, node.parameters, operands);
      const isOwn = (term: Term): boolean =>
        variablesIn([term]).every((variable) => node.parameters.includes(variable));

      return {
        node,
        guards: view.path.facts.filter(
          (fact) => isOwn(fact) && (this.guardsOnData || this.isOnShape(fact)),
        ),
        express: (term) => (isOwn(view.rewrite(term)) ? view.rewrite(term) : undefined),
      };
    });
  }

  /** Provides a heap over the site's parameters where its guards hold, or rules that case out. */
  async provide(site: Site, heap: Heap | undefined): Promise<void> {
    const { drafts, workspace } = this.system;
    let { node } = site;

    for (const guard of site.guards) {
      if (await follows(factsWithSeparation(node), guard, workspace)) continue;

      this.hasDataGuard ||= !this.isOnShape(guard);
      const [taken, other] = [guard, not(guard)].map((fact) =>
        this.step(node, { existentials: [], pure: [fact], atoms: [] }),
      );
      drafts.set(node.symbol, { parameters: node.parameters, rules: [taken.rule, other.rule] });
      node = taken.next;
    }

    const rules = heap === undefined ? [] : [this.step(node, heap).rule];
    drafts.set(node.symbol, { parameters: node.parameters, rules });
  }

  /** The rule that provides a heap, and leaves the rest to a new leaf. */
  private step(node: Node, heap: Heap): { rule: Heap; next: Node } {
    const parameters = [...node.parameters, ...heap.existentials];
    const sorts = parameters.map(({ sort }) => sort);

    const symbol = newAbstractPredicate(node.symbol.name, sorts);
    const facts = [...node.facts, ...heap.pure];
    const next = { symbol, parameters, facts, atoms: [...node.atoms, ...heap.atoms] };
    this.nodes.set(symbol, next);
    return { rule: { ...heap, atoms: [...heap.atoms, call(symbol, parameters)] }, next };
  }

  private isOnShape(fact: Term): boolean {
    const { sorts } = this.system.workspace.addresses;
    const isShape = ({ sort }: Term): boolean => sort === BOOL || sorts.has(sort);
    return subterms([fact]).every(isShape);
  }
}
