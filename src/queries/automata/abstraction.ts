/**
 * Lazy abstraction with interpolants. A tree unwinds the control graph, and each node is labelled with
 * the predicates that hold there. A node is covered by one with fewer states and a weaker label. A path
 * to an accepting location either spells a word, or its interpolants become predicates, and the tree
 * is grown again. When nothing is left to expand, the uncovered nodes are an invariant.
 */
import type { Combination } from "../../evidence/automata/combination.js";
import type { Budget } from "../../logic/budget.js";
import { and, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { printTerm } from "../../logic/printer.js";
import { type Progress, UNFINISHED } from "../../logic/scheduler.js";
import { pairUp, substitute } from "../../logic/substitution.js";
import type { Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { isValue } from "../../logic/values.js";
import { interpolateSequence } from "../interpolants/interpolate.js";
import type { Workspace } from "../workspace.js";
import type { ControlGraph, Edge, Location } from "./control.js";
import type { Images, Label } from "./images.js";
import { pathOf, pumped } from "./paths.js";
import { firstGuesses, literalsOver } from "./predicates.js";
import { type Finding, wordIn } from "./search.js";

interface Node {
  readonly parent: Node | undefined;
  readonly depth: number;
  readonly edge: Edge;
  readonly label: Label;
}

/** The milliseconds of work for one step. They double whenever that was too little. */
const PATIENCE = { first: 1000, most: 16_000 };

/** No further step starts after this much work in a turn. */
const TURN_MILLISECONDS = 80;

export class LazyAbstraction {
  private readonly predicates = new Set<Term>();
  private patience = PATIENCE.first;

  /** Those that nothing covers. */
  private nodes: Node[] = [];
  /** Breadth first, so that a word is found if there is one. `undefined` is before the start. */
  private waiting: (Node | undefined)[] = [undefined];
  /** The nodes at accepting locations. They are not expanded. */
  private readonly suspects: Node[] = [];
  /** Whether there are predicates that this tree does not know. */
  private hasLearnt = false;

  /**
   * With `joins`, a location has one node, which keeps the predicates that hold on every way there.
   * That tree is small, so it can afford many guesses, but it cannot tell cases apart.
   */
  constructor(
    private readonly automaton: Combination,
    private readonly graph: ControlGraph,
    private readonly images: Images,
    private readonly workspace: Workspace,
    private readonly joins: boolean,
  ) {
    if (joins) this.learn(firstGuesses(automaton));
  }

  async run(budget: Budget): Promise<Progress<Finding>> {
    const clock = budget.part(TURN_MILLISECONDS);
    let progress: Progress<Finding>;

    do progress = await this.step(budget);
    while (progress === UNFINISHED && !clock.isExhausted);
    return progress;
  }

  /** It loses nothing if it is cut short. */
  private async step(whole: Budget): Promise<Progress<Finding>> {
    const [suspect, next] = [this.suspects.at(0), this.waiting.at(0)];
    if (!suspect && this.waiting.length === 0) {
      return { kind: "invariant", invariant: this.invariant() };
    }

    // Paths of about the same length often fail for like reasons, and one new tree serves them all.
    const isDue = suspect && (!next || next.depth > suspect.depth || this.hasLearnt);
    const ended = await whole.turn(this.patience, async (budget): Promise<[Progress<Finding>]> => {
      const workspace = { ...this.workspace, budget };
      return [await (isDue ? this.examine(suspect, workspace) : this.expand(workspace))];
    });
    return ended ? ended[0] : this.tryLonger();
  }

  private tryLonger(): Progress<Finding> {
    this.patience *= 2;
    return this.patience > PATIENCE.most ? undefined : UNFINISHED;
  }

  private async expand(workspace: Workspace): Promise<Progress<Finding>> {
    const [parent] = this.waiting;

    for (const edge of await this.graph.edgesFrom(parent?.edge.target, workspace)) {
      const resident = this.joins
        ? this.nodes.find((node) => node.edge.target === edge.target)
        : undefined;
      const candidates = resident?.label ?? [...this.predicates];
      const label = await this.images.of(parent?.label ?? [], edge.guard, candidates, workspace);
      if (label !== undefined) this.add({ parent, depth: (parent?.depth ?? 0) + 1, edge, label });
    }

    this.waiting = this.waiting.filter((node) => node !== parent);
    return UNFINISHED;
  }

  private add(node: Node): void {
    if (this.nodes.some((other) => covers(other, node))) return;
    if (node.edge.target.isAccepting) return void this.suspects.push(node);

    const covered = new Set<Node | undefined>(this.nodes.filter((other) => covers(node, other)));
    this.nodes = [...this.nodes.filter((other) => !covered.has(other)), node];
    this.waiting = [...this.waiting.filter((other) => !covered.has(other)), node];
  }

  /** Once all suspects are dealt with, the tree is grown again. */
  private async examine(suspect: Node, workspace: Workspace): Promise<Progress<Finding>> {
    const edges: Edge[] = [];
    for (let node: Node | undefined = suspect; node; node = node.parent) edges.unshift(node.edge);

    if (!this.hasLearnt || !(await this.isRuledOut(edges, workspace))) {
      const result = await this.refine(edges, workspace);
      if (result === undefined) return this.tryLonger();
      if (result !== UNFINISHED) return result;
    }

    this.suspects.shift();
    if (this.suspects.length > 0) return UNFINISHED;
    if (!this.hasLearnt) return undefined;

    [this.nodes, this.waiting, this.hasLearnt] = [[], [undefined], false];
    return UNFINISHED;
  }

  private async isRuledOut(edges: readonly Edge[], workspace: Workspace): Promise<boolean> {
    let label: Label | undefined = [];
    for (const { guard } of edges) {
      label &&= await this.images.of(label, guard, [...this.predicates], workspace);
    }
    return label === undefined;
  }

  /** Finds a word along the path, or learns why there is none. */
  private async refine(edges: readonly Edge[], workspace: Workspace): Promise<Progress<Finding>> {
    const word = await this.wordAlong(edges, workspace);
    if (word !== undefined) return word;

    const longerWord = await workspace.budget.turn({ share: 1 / 2 }, async (budget) => {
      const longer = await pumped(edges, this.automaton, { ...workspace, budget });
      return longer && this.wordAlong(longer, { ...workspace, budget });
    });
    if (longerWord !== undefined) return longerWord;

    const { variables } = this.automaton;
    const { formulas, positions } = pathOf(edges, this.automaton, workspace.context);
    const interpolants = await interpolateSequence(formulas, workspace);
    if (interpolants === undefined) return undefined;

    const facts = interpolants.map((one, index) =>
      substitute(one, pairUp(positions[index], variables)),
    );
    workspace.trace.lemmas?.(`interpolants: ${facts.map((fact) => printTerm(fact)).join(" ")}`);

    const { size } = this.predicates;
    this.learn([...conjuncts(facts), ...(this.joins ? literalsOver(facts) : [])]);
    this.hasLearnt ||= this.predicates.size > size;
    return UNFINISHED;
  }

  private async wordAlong(
    edges: readonly Edge[],
    { context, decide, budget }: Workspace,
  ): Promise<Finding | undefined> {
    const { formulas, positions } = pathOf(edges, this.automaton, context);
    const verdict = await decide(formulas, budget);
    if (verdict.answer !== "sat") return undefined;

    const events = edges.slice(1).map(({ event }) => event!);
    return wordIn(await verdict.model(budget), events, positions);
  }

  private learn(predicates: readonly Term[]): void {
    for (const predicate of predicates) if (!isValue(predicate)) this.predicates.add(predicate);
  }

  private invariant(): Term {
    const labels = new Map<Location, Term[]>();
    for (const { edge, label } of this.nodes)
      entryOf(labels, edge.target, () => []).push(and(label));

    const cases = [...labels].map(([{ states }, options]) => and([...states, or(options)]));
    return or([this.graph.clash, ...cases]);
  }
}

/** Whatever can be accepted from the second node can be from the first. */
function covers(weaker: Node, stronger: Node): boolean {
  const { states } = stronger.edge.target;
  return (
    weaker.edge.target.states.every((state) => states.includes(state)) &&
    weaker.label.every((predicate) => stronger.label.includes(predicate))
  );
}
