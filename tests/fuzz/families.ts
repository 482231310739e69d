// The generators of the plugins' random tests, each with its oracle.
import * as abstract from "../abstract/entailments.js";
import * as addresses from "../addresses/entailments.js";
import * as bags from "../bags/dialects.js";
import * as collections from "../bags/formulas.js";
import * as blocks from "../blocks/entailments.js";
import * as boolean from "../boolean/formulas.js";
import * as booleanOracle from "../boolean/oracle.js";
import * as combinations from "../combinations/formulas.js";
import * as counterModel from "../counter-model/entailments.js";
import * as functions from "../functions/formulas.js";
import * as fusion from "../fusion/formulas.js";
import * as arithmetic from "../heaps/arithmetic-formulas.js";
import * as contents from "../induction/contents.js";
import * as induction from "../induction/entailments.js";
import * as overlaid from "../induction/overlaid-entailments.js";
import * as members from "../members/formulas.js";
import { hasCounterModel } from "../noll/overlaid-oracle.js";
import { printEntailment, randomEntailment } from "../noll/overlaid-syntax.js";
import * as lists from "../noll/random-lists.js";
import * as twoLinks from "../noll/two-links.js";
import * as oslOracle from "../osl/enumeration.js";
import * as osl from "../osl/random-systems.js";
import * as patterns from "../patterns/clauses.js";
import * as ranges from "../ranges/entailments.js";
import * as segments from "../segments/formulas.js";
import * as sets from "../sets/dialects.js";
import * as shares from "../shares/formulas.js";
import { type Bounds, findModel } from "../support/oracle.js";
import type { Random } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { counterScript, randomCounter, stepsOf } from "../symbolic/counters.js";
import * as sizes from "../sizes/entailments.js";
import * as symbolicOracle from "../symbolic/enumeration.js";
import * as symbolic from "../symbolic/random-systems.js";
import * as unfolding from "../unfolding/systems.js";
import * as wands from "../wands/entailments.js";
import * as oldDialect from "./dialect.js";
import { dialogueFamilies } from "./dialogues/families.js";
import { mutate } from "./mutate.js";
import * as views from "../views/entailments.js";

export interface Case {
  script: string;
  /** The answer, if what the script was printed from tells it. It is of no use in shrinking. */
  expected?: () => "sat" | "unsat" | undefined;
}

export interface Family {
  draw(random: Random): Case;
  /** An oracle of the family's own that reads any script, */
  hasModel?: (query, script: string) => boolean;
  /** or else the bounds for the general one. */
  bounds?: Bounds;
}

const SMALL = { locations: 3, cells: 2 };

function scripts(generate: (random: Random) => string, bounds?: Bounds): Family {
  return { draw: (random) => ({ script: generate(random) }), bounds };
}

/** With `limits`, brute force lists all models. */
function collectionFamily(dialect, limits?, meaning = []): Family {
  const draw = (random) => {
    const formulas = collections.randomFormulas(random, dialect);
    const expected = () => {
      if (collections.hasSmallModel([...formulas, ...meaning], dialect)) return "sat";
      return limits && "unsat";
    };
    return { script: collections.scriptOf([...formulas, ...(limits ?? [])], dialect), expected };
  };
  return { draw, bounds: SMALL };
}

function listFamily(print): Family {
  const draw = (random) => {
    const problem = lists.randomProblem(random);
    return { script: print(problem), expected: () => lists.bruteForce(problem) };
  };
  return { draw, bounds: { locations: 4, cells: 3 } };
}

/** Brute force tries a window of the integers, and all words. */
function rangeFamily(line): Family {
  const draw = (random) => {
    const problem = ranges.entailment(random, line);
    const expected = () => {
      if (!ranges.isValid(problem, line)) return "sat";
      return line === ranges.WORDS ? "unsat" : undefined;
    };
    return { script: problem.script, expected };
  };
  return { draw, bounds: SMALL };
}

function oslFamily(flavour: Partial<osl.Flavour>): Family {
  const generate = (random) => {
    return osl.randomScript(random, { sets: [], integers: [], ...flavour }, random.chance(0.25));
  };
  return { ...scripts(generate), hasModel: oslOracle.hasSmallModel };
}

/** Its models are too large to list, so they are given by rules. */
function largeCountingScript(random: Random) {
  const integers = random.pick([["n"], ["n", "m"]]);
  const script = osl.randomScript(random, { sets: [], integers });
  const call = `(p0 a b ${["i", "j"].slice(0, integers.length).join(" ")})`;
  const size = `(${random.pick([">=", "="])} i ${random.integer(0, 3) + 10 ** random.integer(4, 9)})`;
  const heap = random.pick([call, `(sep (pto c (red a)) ${call})`]);
  return `${script.slice(0, script.indexOf("(assert"))} (assert (and ${size} ${heap}))`;
}

function counterFamily(counterOf): Family {
  const draw = (random) => {
    const counter = counterOf(random);
    const expected = () => (stepsOf(counter) === undefined ? "unsat" : "sat");
    return { script: counterScript(counter, random), expected };
  };
  return { draw };
}

function patternFamily(data?: string, hasOffsets = false): Family {
  const generate = (random) => new patterns.Generator(random, data, hasOffsets).script();
  return scripts(generate, data === undefined ? patterns.BOUNDS : undefined);
}

const booleanFamilies = Object.entries(boolean.DIALECTS).map(([name, dialect]) => [
  `boolean/${name.toLowerCase().replaceAll(" ", "-")}`,
  {
    ...scripts((random) => boolean.randomScript(random, dialect)),
    hasModel: (query) => booleanOracle.hasSmallModel(query, dialect.bounds),
  },
]);

const memberFamilies = Object.entries(members.FLAVOURS).map(([name, flavour]) => [
  `members/${name}`,
  { draw: (random) => members.randomCase(random, flavour) },
]);

/** A name begins with the plugin that the family was written for. */
const GENERATED: Record<string, Family> = {
  functions: { draw: functions.randomCase },
  "addresses/lists": scripts((random) => {
    const sort = random.pick(["Int", "(_ BitVec 1)", "(_ BitVec 2)"]);
    return `(define-sort Loc () ${sort}) ${addresses.randomEntailment(random)}`;
  }, SMALL),
  "finite-sorts/contents": scripts((random) => {
    const declarations = `(declare-sort Loc 0) (declare-sort Data 0) (declare-heap (Loc Data))
      (declare-const x Loc) (declare-const y Loc) (declare-const a Data) (declare-const b Data)
      (assert (forall ((d Data)) (or (= d a) (= d b))))`;
    const dialect = { ...boolean.DIALECTS["Boolean contents"], contents: ["a", "b"] };
    return boolean.randomScript(random, { ...dialect, declarations, binders: [{ sort: "Data" }] });
  }, SMALL),
  arithmetic: scripts((random) => {
    return `${arithmetic.DECLARATIONS} (assert ${arithmetic.randomConjunction(random)})`;
  }),

  "collections/bags": collectionFamily(bags.ORDERED),
  "collections/small-bags": collectionFamily(bags.ORDERED, [...bags.SMALL, ...bags.IN_RANGE]),
  "collections/bags-of-colours": collectionFamily(bags.COLOURS, bags.SMALL),
  "collections/sets": collectionFamily(sets.INTEGERS),
  "collections/sets-of-options": collectionFamily(sets.OPTIONS, []),
  "collections/sets-of-sets": collectionFamily(sets.NESTED, []),
  "collections/sets-of-bytes": collectionFamily(sets.BYTES, sets.CONFINED),
  "collections/functions": collectionFamily(sets.FUNCTIONS, sets.CALLS, sets.MEANING_OF_CALLS),

  ...Object.fromEntries(memberFamilies),

  "ranges/integers": rangeFamily(ranges.INTEGERS),
  "short-ranges/words": rangeFamily(ranges.WORDS),
  "arrays/integers": rangeFamily(ranges.INTEGERS),
  "blocks/heap-lists": { draw: blocks.randomCase },
  "views/arenas": { draw: views.randomCase },

  shares: { draw: shares.randomCase },
  "whole-cells": { draw: (random) => shares.randomCase(random, 0) },

  "fusion/layers": scripts(
    (random) => fusion.PREAMBLE + fusion.randomAssertions(random),
    fusion.BOUNDS,
  ),
  "fusion/2014": scripts(oldDialect.randomScript, oldDialect.BOUNDS),

  "noll/lists": listFamily(lists.printProblem),
  "noll/integer-lists": listFamily(lists.printOverIntegers),
  "noll/two-links": scripts(twoLinks.twoLinkScript, twoLinks.BOUNDS),
  "noll/overlaid": {
    draw(random) {
      const problem = randomEntailment(random);
      const expected = () => (hasCounterModel(problem) ? "sat" : undefined);
      return { script: printEntailment(problem), expected };
    },
    bounds: SMALL,
  },

  ...Object.fromEntries(booleanFamilies),

  "osl/plain": oslFamily({}),
  "osl/one-set": oslFamily({ sets: ["S"] }),
  "osl/two-sets": oslFamily({ sets: ["S", "T"] }),
  "osl/counter": oslFamily({ integers: ["n"] }),
  "osl/large-models": scripts(largeCountingScript),
  "osl/wild-sets": oslFamily({ sets: ["S"], isWild: true }),
  "osl/wild-integers": oslFamily({ integers: ["n", "m"], isWild: true }),

  "symbolic/systems": {
    ...scripts(symbolic.randomScript),
    hasModel: (_, script) => symbolicOracle.hasSmallModel(unfolding.problemOf(script), 4),
  },
  "symbolic/counters": counterFamily(randomCounter),
  "symbolic/large-models": counterFamily((random) => {
    const ends = { start: random.integer(0, 9), target: random.integer(3000, 4095) };
    return {
      ...randomCounter(random),
      ...ends,
      bits: 12,
      stride: random.integer(1, 2),
      allocates: true,
    };
  }),

  "sizes/lists": {
    draw(random) {
      const { script, isValid } = sizes.randomEntailment(random, random.pick([2, 600, 50_000]));
      return { script, expected: () => (isValid ? "unsat" : "sat") };
    },
  },

  "unfolding/integers": scripts(unfolding.randomScript, unfolding.BOUNDS),
  "unfolding/bags": scripts(unfolding.randomBagScript, unfolding.BAG_BOUNDS),

  "segments/formulas": scripts(segments.randomScript, segments.BOUNDS),
  "segments/satisfiable": {
    draw: (random) => ({ script: segments.satisfiableScript(random), expected: () => "sat" }),
    bounds: segments.BOUNDS,
  },

  "patterns/shapes": patternFamily(),
  "patterns/integers": patternFamily("Int"),
  "patterns/reals": patternFamily("Real"),
  "patterns/offsets": patternFamily("Int", true),

  "induction/overlays": scripts(
    (random) => overlaid.MORE + overlaid.nearEntailment(random),
    overlaid.BOUNDS,
  ),
  // Brute force would not get through so many constants, so the procedures judge one another.
  locality: scripts(induction.randomFramedScript),

  "induction/wands": scripts(wands.randomScript, wands.BOUNDS),
  "induction/shapes": scripts(induction.randomScript, induction.BOUNDS),
  "induction/sizes": scripts(induction.randomCountingScript, induction.COUNTING_BOUNDS),
  "induction/contents": scripts(contents.randomMemberScript, contents.MEMBER_BOUNDS),
  "induction/counter-models": scripts(counterModel.randomScript, counterModel.BOUNDS),

  interpretations: {
    draw(random) {
      const assertions = abstract.randomAssertions(random);
      const instance = queryOf(abstract.randomInstance(random) + assertions);
      const expected = () => (findModel(instance, abstract.BOUNDS) ? "sat" : undefined);
      return { script: abstract.ABSTRACT + assertions, expected };
    },
    hasModel: () => false,
  },

  combinations: scripts(combinations.randomScript, combinations.BOUNDS),
};

const byPlugin = new Map();
for (const [name, family] of Object.entries(GENERATED)) {
  const [plugin] = name.split("/");
  byPlugin.set(plugin, [...(byPlugin.get(plugin) ?? []), family]);
}

const mutantFamilies = [...byPlugin].map(([plugin, families]) => [
  `mutants/${plugin}`,
  scripts((random) => mutate(random.pick(families).draw(random).script, random), SMALL),
]);

/** Their scripts go to each plugin alone. */
export const QUERIES: Record<string, Family> = {
  ...GENERATED,
  ...Object.fromEntries(mutantFamilies),
};

/** Their scripts go to a session. */
export const DIALOGUES = dialogueFamilies(GENERATED, byPlugin);

export const FAMILY_NAMES = Object.keys({ ...QUERIES, ...DIALOGUES });
