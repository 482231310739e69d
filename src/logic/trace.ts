/** What `--trace` can show. */
export const TRACE_TOPICS = ["dispatch", "prover", "lemmas", "scheduler"] as const;

export type TraceTopic = (typeof TRACE_TOPICS)[number];

/** Only the topics that are asked for have a writer, so `trace.prover?.(…)` costs nothing otherwise. */
export type Trace = Partial<Record<TraceTopic, (line: string) => void>>;
