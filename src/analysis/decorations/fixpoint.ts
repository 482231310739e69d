/**
 * The reachable decorations of a system, bottom up. Each rule remembers how many decorations of each
 * call it has seen, and joins only combinations with a new one. The work is done in slices and kept,
 * so a caller may stop at the first decoration that serves it, and a later one goes on from there.
 *
 * A `minimal` fixpoint ignores collectors and drops a decoration when another says less. It gives the
 * base pairs of Brotherston, Fuhs, Gorogiannis and Navarro Pérez. An `exhaustive` one keeps every
 * decoration with all its productions, as counting needs.
 */
import { type Definitions, Topic } from "../../heap/definitions.js";
import { callsOf } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import type { Predicate } from "../../logic/heap.js";
import { Assembly, type Mark } from "./assembly.js";
import { type Decoration, derive, type InterfaceFacts, subsumes } from "./decoration.js";
import type { AnalysedRule, AnalysedSystem } from "./system.js";

type Extent = "minimal" | "exhaustive";

/** A few tens of milliseconds. A unit of work is about one slot or one decoration looked at. */
export const BRIEF_WORK = 150_000;

/** Yields the amount of work done since it last yielded. */
type Work = Generator<number, void, void>;

interface Table {
  /** In order of discovery. */
  readonly found: Decoration[];
  readonly byKey: Map<string, Decoration>;
}

interface Progress {
  readonly assembly: Assembly;
  readonly own: Table;
  readonly callees: readonly Table[];
  /** For each call, how many of the callee's decorations have been joined. */
  readonly seen: number[];
}

const FIXPOINTS = { minimal: new Topic<Fixpoint>(), exhaustive: new Topic<Fixpoint>() };

export function fixpointOf(
  system: AnalysedSystem,
  extent: Extent,
  definitions: Definitions,
): Fixpoint {
  return entryOf(
    definitions.table(FIXPOINTS[extent]),
    system.root,
    () => new Fixpoint(system, extent),
  );
}

export class Fixpoint {
  private readonly tables = new Map<Predicate, Table>();
  /** It never polls a budget itself, since an exception would end it for good. */
  private readonly saturation = this.saturate();
  private isDone = false;
  /** What ended it before it was complete, such as a number that is too large. */
  private failure: unknown;
  private workDone = 0;

  constructor(
    private readonly system: AnalysedSystem,
    readonly extent: Extent,
  ) {}

  get isComplete(): boolean {
    return this.isDone;
  }

  /** Those of the system's root that are known so far. */
  get decorations(): Decoration[] {
    return this.decorationsOf(this.system.root);
  }

  decorationsOf(predicate: Predicate): Decoration[] {
    return this.tableOf(predicate).found.filter(({ isSubsumed }) => !isSubsumed);
  }

  /** Goes on until the fixpoint is complete or has had this much work in all. True if complete. */
  advance(totalWork: number, budget: Budget): boolean {
    while (!this.isDone && this.workDone < totalWork) {
      budget.tick();
      const step = this.nextStep();
      if (step.done) this.isDone = true;
      else this.workDone += step.value;
    }
    return this.isDone;
  }

  /** A generator that has thrown says next that it is done, which must not pass for completeness. */
  private nextStep(): ReturnType<Work["next"]> {
    if (this.failure !== undefined) throw this.failure;
    try {
      return this.saturation.next();
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }

  private tableOf(predicate: Predicate): Table {
    return entryOf(this.tables, predicate, () => ({ found: [], byKey: new Map() }));
  }

  private *saturate(): Work {
    const { rules } = this.system;
    const layers = [
      ...new Set(rules.flatMap(({ skeleton }) => skeleton.cells.map(({ layer }) => layer))),
    ];
    const states = rules
      .map((rule) => this.start(rule, new Assembly(rule, layers)))
      .filter(({ assembly }) => assembly.isConsistent);

    for (const state of states) if (state.callees.length === 0) yield this.record(state, []);

    // One new decoration for each call in a round, so that no rule starves the others.
    for (let isStable = false; !isStable; yield states.length) {
      isStable = true;

      for (const state of states) {
        for (const [call, { found }] of state.callees.entries()) {
          if (state.seen[call] === found.length) continue;

          isStable = false;
          yield* this.join(state, call);
          state.seen[call]++;
        }
      }
    }
  }

  private start({ predicate, heap }: AnalysedRule, assembly: Assembly): Progress {
    const callees = callsOf(heap).map((call) => this.tableOf(call.symbol));
    return { assembly, own: this.tableOf(predicate), callees, seen: callees.map(() => 0) };
  }

  /** Backtracks over the next decoration of one call and the seen ones of the others. */
  private *join(state: Progress, newCall: number): Work {
    const { assembly, callees, seen } = state;
    if (seen.some((count, call) => count === 0 && call !== newCall)) return;

    const order = [newCall, ...[...callees.keys()].filter((call) => call !== newCall)];
    const children: Decoration[] = [];
    const frames: { next: number; end: number; mark: Mark }[] = [
      { next: seen[newCall], end: seen[newCall] + 1, mark: assembly.mark() },
    ];

    for (let frame = frames.at(-1); frame !== undefined; frame = frames.at(-1)) {
      assembly.undo(frame.mark);
      if (frame.next === frame.end) {
        frames.pop();
        continue;
      }

      const call = order[frames.length - 1];
      const child = callees[call].found[frame.next++];
      yield child.isSubsumed ? 1 : 1 + child.leaders.length;
      if (child.isSubsumed || !assembly.decorate(call, child)) continue;

      children[call] = child;
      if (frames.length === order.length) yield this.record(state, children);
      else frames.push({ next: 0, end: seen[order[frames.length]], mark: assembly.mark() });
    }
  }

  /** Gives the amount of work that it took. */
  private record({ assembly, own }: Progress, children: readonly Decoration[]): number {
    const isExhaustive = this.extent === "exhaustive";
    const [projection, production] = assembly.finish(children, isExhaustive);
    const key = `${projection.facts.join()} ${projection.memberships.join()}`;
    const witness = derive(
      production,
      children.map((child) => child.witness),
    );
    const work = 10 + 2 * production.leaders.length + ((projection.leaders.length ** 2) >> 1);

    const known = own.byKey.get(key);
    const decoration = known ?? { ...projection, productions: [], witness, isSubsumed: false };
    if (witness.size < decoration.witness.size) decoration.witness = witness;
    if (isExhaustive) decoration.productions.push(production);
    if (known !== undefined) return work;

    own.byKey.set(key, decoration);
    if (isExhaustive || admit(decoration, own.found)) own.found.push(decoration);
    return isExhaustive ? work : work + (own.found.length >> 2);
  }
}

/** Whether a new decoration is needed beside the others. Marks those that it makes needless. */
function admit(decoration: InterfaceFacts, others: readonly Decoration[]): boolean {
  if (others.some((other) => subsumes(other, decoration))) return false;

  for (const other of others) other.isSubsumed ||= subsumes(decoration, other);
  return true;
}
