/** The limits of reasoning about recursive functions. Times are milliseconds of work. */
export const LIMITS = {
  /** The turns on a query that a backend could answer. The search's may take half as long again. */
  alternation: [
    { backend: 300, search: 600 },
    { backend: { milliseconds: 2500, share: 1 / 2 }, search: 1500 },
    { backend: { milliseconds: 10_000, share: 1 / 2 }, search: 4000 },
  ],
  /** Induction on any other query of the user's, and on a side condition. */
  inductionTurn: 4000,
  sideConditionTurn: 1500,
  /** One question inside a proof search. */
  questionTurn: 300,
  /** The check of a refutation that needs no induction. */
  replay: { milliseconds: 500, share: 1 / 4 },

  /** Rounds of unfolding before induction is tried, and in all. */
  earlyRounds: 3,
  sideConditionRounds: 8,
  rounds: 200,
  /** Rounds of unfolding and instantiation for one case of a proof. */
  proofRounds: 3,
  /** In one round: the calls unfolded by demand, those computed, and the instances of theorems. */
  callsPerRound: 40,
  computedPerRound: 2000,
  instancesPerRound: 40,

  /** How deeply the search for one lemma may need another. */
  lemmaDepth: 4,
  patternsPerCase: 24,
  /** A conjecture is fitted to some samples, and tested on more. */
  samples: 40,
  testSamples: 150,
  /** The applications of one operator that are tried as the right side of a conjecture. */
  tuplesPerOperator: 2500,
} as const;
