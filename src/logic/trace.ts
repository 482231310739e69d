import type { Heap } from "./heap.js";

/** What `--trace` can show. */
export const TRACE_TOPICS = ["dispatch", "prover", "lemmas", "scheduler"] as const;

export type TraceTopic = (typeof TRACE_TOPICS)[number];

/** Only the topics that are asked for have a writer, so `trace.prover?.(…)` costs nothing otherwise. */
export type Trace = Partial<Record<TraceTopic, (line: string) => void>> & {
  /** Is told of the first goal that each failed round of a proof search could not prove. */
  onStuck?: (goal: StuckGoal) => void;
};

export interface StuckGoal {
  readonly left: Heap;
  /** The disjuncts. */
  readonly right: readonly Heap[];
}
