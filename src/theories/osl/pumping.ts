/**
 * From numbers of uses to a derivation that is small however large they are. A pump leads from a
 * nonterminal back to itself, so taking one out keeps the flow balanced. Each expansion keeps at
 * least one use, so what remains still belongs to a derivation, which meets each pump's nonterminal.
 */
import type { Budget } from "../../logic/budget.js";
import { stronglyConnectedComponents } from "../../logic/components.js";
import type { Expansion, Nonterminal } from "./grammar.js";

/** A complete derivation. Subtrees may be shared. */
export interface Tree {
  readonly expansion: Expansion;
  readonly children: readonly Tree[];
}

/** An expansion with a derivation for each child but one, at which the pump goes on. */
export interface Link {
  readonly expansion: Expansion;
  readonly children: readonly (Tree | undefined)[];
}

export interface Pump {
  /** From the top down. The last leads to the owner of the first. */
  readonly links: readonly Link[];
  readonly times: bigint;
}

/** Precondition: the uses are in a Parikh image. So are those that remain. */
export function extractPumps(
  uses: ReadonlyMap<Expansion, bigint>,
  budget: Budget,
): { pumps: Pump[]; remaining: Map<Expansion, bigint> } {
  const remaining = new Map(uses);
  const spareOf = (expansion: Expansion): bigint => remaining.get(expansion)! - 1n;
  const plentiful = new Set([...uses.keys()].filter((expansion) => spareOf(expansion) > 0n));
  const pumps: Pump[] = [];

  for (let links; (links = findCycle(plentiful, budget));) {
    const needs = [...usesIn(links, budget)];
    const times = needs
      .map(([expansion, need]) => spareOf(expansion) / need)
      .reduce((least, next) => (next < least ? next : least));
    if (times > 0n) pumps.push({ links, times });

    for (const [expansion, need] of needs) {
      remaining.set(expansion, remaining.get(expansion)! - times * need);
      if (spareOf(expansion) < need) plentiful.delete(expansion);
    }
  }
  return { pumps, remaining };
}

function findCycle(expansions: ReadonlySet<Expansion>, budget: Budget): Link[] | undefined {
  const trees = shallowTrees(expansions, budget);
  const exitsOf = (owner: Nonterminal): { link: Link; target: Nonterminal }[] => {
    budget.check();
    const own = owner.expansions.filter((expansion) => expansions.has(expansion));

    return own.flatMap((expansion) => {
      return expansion.children.flatMap((target, hole) => {
        const children = expansion.children.map((child) => trees.get(child));
        children[hole] = undefined;
        const isComplete = children.every((tree, index) => tree !== undefined || index === hole);
        return isComplete ? { link: { expansion, children }, target } : [];
      });
    });
  };

  const owners = new Set([...expansions].map(({ owner }) => owner));
  const targetsOf = (owner: Nonterminal): Nonterminal[] =>
    exitsOf(owner).map(({ target }) => target);
  const component = stronglyConnectedComponents(owners, targetsOf).find((members) => {
    return members.length > 1 || targetsOf(members[0]).includes(members[0]);
  });
  if (component === undefined) return undefined;

  // A walk that stays in the component must come back to where it has been.
  const links: Link[] = [];
  for (let owner = component[0]; ;) {
    const start = links.findIndex(({ expansion }) => expansion.owner === owner);
    if (start >= 0) return links.slice(start);

    const exit = exitsOf(owner).find(({ target }) => component.includes(target))!;
    links.push(exit.link);
    owner = exit.target;
  }
}

/** A derivation for each nonterminal that has one from these expansions alone. */
function shallowTrees(expansions: ReadonlySet<Expansion>, budget: Budget): Map<Nonterminal, Tree> {
  const trees = new Map<Nonterminal, Tree>();

  for (let known = -1; known < trees.size;) {
    known = trees.size;
    for (const expansion of expansions) {
      budget.tick();
      const { owner, children } = expansion;
      if (trees.has(owner) || !children.every((child) => trees.has(child))) continue;
      trees.set(owner, { expansion, children: children.map((child) => trees.get(child)!) });
    }
  }
  return trees;
}

function usesIn(links: readonly Link[], budget: Budget): Map<Expansion, bigint> {
  const uses = new Map<Expansion, bigint>();
  const pending = [...links];

  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    budget.tick();
    uses.set(node.expansion, (uses.get(node.expansion) ?? 0n) + 1n);
    pending.push(...node.children.filter((child) => child !== undefined));
  }
  return uses;
}
