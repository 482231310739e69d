/**
 * The limits of the proof search. None bears on soundness, since every proof is checked. A function
 * takes the effort: the number of the round, from 0. Times are milliseconds of work.
 */
export const TUNING = {
  /** How deeply proofs of the sides of wands may nest. */
  wandNesting: (effort: number) => 3 + effort,
  /** The matches of the rest of a conclusion whose leftovers are tried for a wand. */
  matchesToPackage: (effort: number) => 2 + 2 * effort,

  /** Rounds grow geometrically, and no problem that we know is proved in a later one. */
  mostEffort: 7,
  /** Most proofs need only the cheap invariants, and inferring the others costs more than two rounds. */
  effortForInferredInvariants: 2,
  /** One hard side condition must not end a round, and a later round may need its answer. */
  sideConditionTime: (effort: number) => 2000 * 2 ** effort,

  /** The first turn of an entailment with predicates, which no later procedure is likely to decide. */
  longFirstTurn: 20_000,
  /** The early round on array predicates. Their proofs are short, but may start a backend. */
  arrayTurn: 1500,
  /** A proof about a layout takes longer, and a turn that ends loses its round. */
  layoutTurn: 6000,
  /** The first round on a heap with shares, after which counter-models get their turn. */
  shareTurn: 400,
  /** If nothing is denied, models get this long before that round. */
  shareLook: 30,
  /** The first turn of any other query. */
  shortFirstTurn: 300,
  /** Most counter-models are found within the first turn, and most proofs need longer. */
  refutationTurn: (turns: number) => (turns === 0 ? 3 : 8),
  /** Up to this much proving, refuting gets a quarter as much work, and after it as much. */
  earlyProving: 600,
  /** The same for the first round on a layout, where one match may take a tenth of a second. */
  earlyProvingOfLayouts: 2500,
  /** Most proofs come in the first round, so the search has stalled when that fails or takes this. */
  stalledProving: 250,
  /** After a stall, refuting gets this multiple of the work while it is at the smallest heaps. */
  promisingWeight: 4,

  /** Ways to share left-over atoms among several `true`s of an overlay. Past it, one takes them all. */
  distributions: 81,

  /** Counter-models of overlays: up to this many locations one is likely, if there is any. */
  promisingOverlay: 4,
  /** So many unfoldings weigh as much as one location in the size of a candidate. */
  unfoldingsPerLocation: 16,
  /** And so many shares of cells in one layer. */
  sharesPerLocation: 2,
  /** Partly unfolded left sides that may wait. Past it, the search gives up. */
  overlaidDrafts: 2000,
  /** Models that are tried for one candidate, and steps of the matcher for each. */
  overlaidAliasings: 48,
  overlaidMatchSteps: 2000,

  /** Goals for one sequent of the problem. A large heap needs a few for each atom. */
  goalsForProblem: (effort: number, atoms: number) => 60 * 4 ** effort + 4 * atoms,
  /** Goals for one lemma. Many conjectures are false, so each gets less than the problem. */
  goalsForLemma: (effort: number) => 30 * 3 ** effort,
  /** Goals for applying a lemma that generalises the goal, which should close each case at once. */
  goalsForConclusion: (disjuncts: number) => 4 * (disjuncts + 1),
  /** Steps on one path. Each atom of the sequent may need an unfolding and a split. */
  stepsOnPath: (effort: number, atoms: number) => 4 + 5 * effort + 2 * atoms,
  /** Steps on one path that leave several goals, which multiply the work. */
  branchingsOnPath: (effort: number, atoms: number) => 2 + 2 * effort + (atoms >> 1),
  /** How deeply inductions on stuck goals nest below the problem, and below a conjectured lemma. */
  inductionsInProblem: (effort: number) => 1 + Math.ceil(effort / 2),
  inductionsInLemma: (effort: number) => effort >> 1,
  /** Lemmas that are being proved at once. Mutually recursive predicates need one each. */
  lemmaNesting: (effort: number) => 4 + effort,
  /** Generalisations of one stuck goal that pass their test and get a proof attempt. */
  generalisations: (effort: number) => 3 + 3 * effort,
  /** Facts that one step adds about members that are addresses: four calls beside three cells. */
  exclusions: 24,
  /** Partial matches whose unmatched rest is generalised. Those that got furthest come first. */
  residues: 6,

  /** The script's lemmas that a round takes from each end of one list of the index. */
  lemmasOfOneKind: (effort: number) => 3 * 4 ** effort,
  /** The index is searched with this effort to tell if granted lemmas bear on a query. */
  effortToFindGrants: 2,
  /** A lemma that applies may still lead astray, so some rounds try the other steps first. */
  putsLemmasFirst: (effort: number) => effort % 3 !== 2,
  /** Instances of pure lemmas for one question, and rounds of them. A lemma may trigger itself. */
  instances: 200,
  instanceRounds: 2,

  /** The matcher's steps for closing a goal. A heap of cells needs some for each. */
  matchStepsToClose: (effort: number, atoms: number) => 300 * 3 ** effort + 40 * atoms,
  /** Its steps for the premises of a lemma, which are few. */
  matchStepsToApply: 500,
  /** Its steps on a sample, to read a conjecture off it. With bags a step costs ten times as much. */
  matchStepsToObserve: (hasCollections: boolean) => (hasCollections ? 500 : 5000),
  /** Its steps on a sample, to test a conjecture. Running out counts as passing. */
  matchStepsToTest: 400,
  /** Rules in a row that use up no given atom. It ends the recursion of cases without cells. */
  idleRules: 6,
  /** Missing atoms that one failed match reports. The strategy reads only the first few. */
  demands: 200,
  /** After so many matches have failed, bags are no longer asked to settle a plain condition. */
  hopefulMatches: 2,

  /** A heap of so few atoms is searched whole, which also finds the cases that its rest rules out. */
  unslicedAtoms: 6,
  /** Steps to the rim of the first slice: one for each wanted atom, an alias, and a cell beyond. */
  firstRadius: (wanted: number) => wanted + 2,
  /** Radii grow geometrically, so the slices that fail cost less than the one that serves. */
  sliceGrowth: 4,
  /** One slice must not keep a wider one from its turn. */
  sliceTime: (effort: number) => 1500 * 2 ** effort,
  /** An entailment is sliced if that sets aside so many atoms and facts. Fewer cost less than a try. */
  worthCarrying: 40,
  /** The last round on a slice of an entailment. A hard one is left to the search on the whole. */
  localEffort: 1,

  /** About 50 calls have so many facts. A quick question then sees only the nearest. */
  manyFacts: 1500,
  /** What such a fact may have besides the variables of a small question: a call's end and its size. */
  strayVariables: 2,

  /** A question whose answer only guides or shortens the search for a frame. */
  glanceTime: 500,
  /** For each atom that a join folds into a call, and how many lists of operands it tries. */
  foldTime: 300,
  foldGuesses: 4,
  /** Whether a view has an address. Such a question costs a few calls of the backend. */
  locatingTime: 1000,
  /** The proof of a frame that was guessed by cutting a heap list at a member. */
  confirmingTime: 4000,
  /** After so many frames in a row that are equivalent to earlier ones, there is hardly a new one. */
  repeatedFrames: 12,
  /** Matches of one borrow that are tried for the sake of the next, or of what B takes. */
  borrowingMatches: 6,
  /** For showing that the atoms of A, as they are, hold what was borrowed from them. */
  borrowingTime: 2000,
  /** Unfoldings of a shared call, to name the cells that are borrowed from it. Each repeats the match. */
  borrowingUnfoldings: 2,
  /** Trying each subset of the atoms as the frame is exponential. */
  guessedAtoms: 5,
  /** Abduction's effort. The first round would conjecture no lemma that needs a missing atom. */
  abductionEffort: 1,
  /** Steps on one path before abducing, and steps tried on one goal. Each adds a guard to the result. */
  abductionDepth: 3,
  abductionSteps: 2,
  /** Matches with missing atoms on one goal. Those that take the most come first. */
  abductionMatches: 40,
  /** Missing heaps that get a search for a frame. */
  missingHeaps: 12,
  /** Cases and facts of a pure consequence beyond which it is not shortened, which is quadratic. */
  pureCases: 32,
  shortenedFacts: 60,

  /** With more integer parameters, the pairs of them cost more than their order tells. */
  comparedParameters: 6,
  /** With so many cells a sample has an inside as well as ends. More only make matching slower. */
  tellingSampleSize: 3,
  /** Unfoldings for one sample. A predicate whose least heap needs more gets no conjectures. */
  unfoldingsInSample: 60,
  /** Samples on which a conjecture is tested: two cases, each at three sizes. */
  testSamples: 6,
  /** Matches on one sample. Further ones nearly always repeat an aliasing. */
  matchesOnSample: 24,
  /** Aliasings of one conjecture's locations, the most specific first. Each costs a proof attempt. */
  aliasings: 3,
  /** Ways to fill the hole of a segment: all orders of three parameters. */
  holeFillings: 6,
  /** Comparisons in the guard of a lemma: enough for a lower and an upper bound on each side. */
  guards: 4,
  /** Each candidate for a guard costs a decision on each scored sample. */
  guardCandidates: 80,
  /** A candidate is scored on this many samples, and tested on all. */
  scoredSamples: 2,
  /** Ways to cut known sequences into unknown pieces, for one match. They grow exponentially. */
  alignments: 200,
} as const;
