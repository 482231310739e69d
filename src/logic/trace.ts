/** What `--trace` can show. */
export const TRACE_TOPICS = ["dispatch", "prover", "lemmas", "scheduler"] as const;

/** Only the topics that are asked for have a writer, so `trace.prover?.(…)` costs nothing otherwise. */
export type Trace = Partial<Record<(typeof TRACE_TOPICS)[number], (line: string) => void>>;
