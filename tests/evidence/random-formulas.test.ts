// The evaluator against the brute-force oracle. The oracle's universe has a few more locations than
// a heap or a formula here can name, so that its quantifiers and wands are exact.
import { expect, test } from "vitest";
import { checkModel } from "../../src/evidence/evaluator.js";
import { holds } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { problem } from "./models.js";

const CONSTANTS = ["null", "l1", "l2", "l3"];

function randomHeap(random) {
  return [1, 2, 3].flatMap((location) => [
    ...(random.chance(0.55) ? [[location, "node", random.integer(0, 3)]] : []),
    ...(random.chance(0.2) ? [[location, "mark", random.integer(0, 3)]] : []),
  ]);
}

function cell(random, names) {
  const layer = random.chance(0.8) ? "node" : "mark";
  return `(pto ${random.pick(names)} (${layer} ${random.pick(names)}))`;
}

function atom(random, names, predicates) {
  const pair = () => `${random.pick(names)} ${random.pick(names)}`;
  if (predicates.length > 0 && random.chance(0.4)) return `(${random.pick(predicates)} ${pair()})`;
  if (random.chance(0.45)) return cell(random, names);
  return random.pick(["empty", "empty", "true", `(= ${pair()})`, `(distinct ${pair()})`]);
}

function formula(random, depth, names, grammar) {
  if (depth === 0 || random.chance(0.1)) return atom(random, names, grammar.predicates ?? []);

  const part = (scope = names) => formula(random, depth - 1, scope, grammar);
  const connective = random.pick(grammar.connectives);
  const bound = `v${depth}`;

  switch (connective) {
    case "not":
      return `(not ${part()})`;
    case "ite":
      return `(ite ${part()} ${part()} ${part()})`;
    case "exists":
    case "forall":
      return `(${connective} ((${bound} Loc)) ${part([...names, bound, bound])})`;
    case "index": {
      const members = `(set.insert ${random.pick(names)} (set.singleton ${random.pick(names)}))`;
      return `(index ${members} ${part()})`;
    }
    case "wand": {
      const [first, second] = [cell(random, names), cell(random, names)];
      const joined = `(${random.pick(["sep", "wsep", "or"])} ${first} ${second})`;
      return `(wand ${random.pick([first, joined, `(and ${joined} ${part()})`])} ${part()})`;
    }
    default:
      return `(${connective} ${part()} ${part()})`;
  }
}

/** `makeScript` gives a script, or a pair of it and an equivalent one for the oracle. */
async function agreeWithOracle(count, bounds, makeScript, heapsEach = 4) {
  const outcomes = { holds: 0, fails: 0, undetermined: 0 };

  for (const seed of seeds(count)) {
    const random = new Random(seed);
    const [script, reference = script] = [makeScript(random)].flat();

    for (let round = 0; round < heapsEach; round++) {
      const cells = round === 0 ? [] : randomHeap(random);
      const { assertions, evaluation } = problem(script, cells);
      const { outcome } = await checkModel(assertions, evaluation);

      outcomes[outcome]++;
      if (outcome === "undetermined") continue;

      const known = problem(reference, cells);
      const isTrue = holds(
        known.assertions,
        known.evaluation.model,
        known.evaluation.layers,
        bounds,
      );
      expect(outcome === "holds", `seed ${seed}: ${script} on ${cells.join("; ")}`).toBe(isTrue);
    }
  }

  expect(outcomes.holds).toBeGreaterThan(count / 10);
  expect(outcomes.fails).toBeGreaterThan(count / 10);
  return outcomes;
}

const POSITIVE = ["sep", "sep", "sep", "wsep", "and", "or", "or", "exists", "exists"];
const BOOLEAN = [...POSITIVE, "not", "not", "=>", "=", "xor", "ite", "forall", "index"];

test("connectives and quantifiers", async () => {
  const { undetermined } = await agreeWithOracle(200, { locations: 8 }, (random) => {
    return `(assert ${formula(random, 4, CONSTANTS, { connectives: BOOLEAN })})`;
  });
  expect(undetermined).toBe(0);
});

/** The first Kleene approximations of p and q, because the oracle is exponential on cycles. */
function approximations([first, second], levels) {
  const definitions = Array.from({ length: levels }, (_, level) => {
    const below = (body) =>
      level === 0 ? "false" : body.replace(/\(([pq]) /g, `($1${level - 1} `);
    const suffix = level === levels - 1 ? "" : level;

    return `(define-fun-rec p${suffix} ((x Loc) (y Loc)) Bool ${below(first)})
      (define-fun-rec q${suffix} ((x Loc) (y Loc)) Bool ${below(second)})`;
  });
  return definitions.join("");
}

test("systems of predicates, in either polarity", async () => {
  const predicates = ["p", "q"];

  const { undetermined } = await agreeWithOracle(25, { locations: 6 }, (random) => {
    const names = ["x", "y", "x", "y", "null"];
    const rule = () => formula(random, 2, names, { connectives: POSITIVE, predicates });
    const step = () => {
      const call = `(${random.pick(predicates)} ${random.shuffled(["u", random.pick(names)]).join(" ")})`;
      return `(exists ((u Loc)) (sep ${atom(random, [...names, "u", "u"], predicates)} ${call}))`;
    };
    const bodies = predicates.map(() => {
      return `(or (and empty ${atom(random, names, [])}) ${rule()} ${step()})`;
    });

    const signatures = predicates.map((name) => `(${name} ((x Loc) (y Loc)) Bool)`).join(" ");
    const call = `(${random.pick(predicates)} ${random.pick(CONSTANTS)} ${random.pick(CONSTANTS)})`;
    const context = formula(random, 2, CONSTANTS, { connectives: BOOLEAN, predicates });
    const assertion = `(assert ${random.pick([call, `(xor ${call} ${context})`])})`;

    return [
      `(define-funs-rec (${signatures}) (${bodies.join(" ")})) ${assertion}`,
      `${approximations(bodies, 8)} ${assertion}`,
    ];
  });
  expect(undetermined).toBe(0);
});

test("nested wands from determined footprints", async () => {
  const connectives = ["sep", "wsep", "and", "or", "not", "wand", "wand"];

  const bounds = { locations: 4, cells: 2, integers: [] };
  const { undetermined } = await agreeWithOracle(40, bounds, (random) => {
    return `(assert ${formula(random, 2, CONSTANTS, { connectives })})`;
  });
  expect(undetermined).toBe(0);
});

test("wands from any small formula", async () => {
  const connectives = ["sep", "and", "or", "not", "not"];

  const bounds = { locations: 5, cells: 2, integers: [] };
  const { undetermined } = await agreeWithOracle(
    12,
    bounds,
    (random) => {
      const side = () => formula(random, 1, ["null", "l1", "l2"], { connectives });
      return `(assert (wand ${side()} ${side()}))`;
    },
    1,
  );
  expect(undetermined).toBe(0);
});

test("integer quantifiers over comparisons", async () => {
  const bounds = { locations: 1, integers: Array.from({ length: 25 }, (_, index) => index - 12) };

  await agreeWithOracle(
    300,
    bounds,
    (random) => {
      const number = () => `(- ${random.integer(0, 6)} 3)`;
      const side = () => random.pick(["n", "n", "(- n)", "(* 2 n)", `(+ n ${number()})`]);
      const comparison = () => `(${random.pick(["<", "<=", "=", ">"])} ${side()} ${number()})`;
      const literal = () => (random.chance(0.4) ? `(not ${comparison()})` : comparison());

      const body = `(${random.pick(["and", "and", "or"])} ${random.several(2, 4, literal).join(" ")})`;
      return `(assert (${random.pick(["exists", "forall"])} ((n Int)) ${body}))`;
    },
    1,
  );
});
