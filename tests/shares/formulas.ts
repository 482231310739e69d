// Random formulas about two cells with shares. No more than two halvings are nested, to keep the grid small.
import { hasModelWithShares } from "../support/share-oracle.js";
import type { Random } from "../support/random.js";
import { queryOf } from "../support/scripts.js";

export const BOUNDS = { locations: 3, cells: 2 };

export const PREAMBLE = `(set-option :heap-shares true)
  (declare-sort Loc 0) (declare-heap (Loc Loc) (Loc Bool))
  (declare-const x Loc) (declare-const y Loc)
  (define-fun-rec chain ((a Loc)) Bool
    (or (and (= a (as nil Loc)) sep.emp) (exists ((b Loc)) (sep (pto a b) (chain b)))))
  (define-fun-rec halves ((a Loc)) Bool
    (or sep.emp (exists ((b Loc)) (sep (share 0.5 (pto a b)) (halves b)))))`;

function cell(random: Random) {
  const content = random.pick(["x", "y", "y", "(as nil Loc)", "(as nil Loc)", "true"]);
  return `(pto ${random.pick(["x", "x", "y"])} ${content})`;
}

export function randomFormula(random: Random, depth: number, halvings = 2): string {
  const inner = (left = halvings) => randomFormula(random, depth - 1, left);
  const halved = (text) => (halvings > 0 && random.chance(0.6) ? `(share 0.5 ${text})` : text);

  if (depth === 0) {
    const others = ["true", "sep.emp", "(not sep.emp)", "(= x y)", "(chain x)", "(chain y)"];
    if (halvings > 0 && random.chance(0.1)) return "(halves x)";
    return halved(random.chance(0.55) ? cell(random) : random.pick(others));
  }

  const kind = random.pick(["sep", "sep", "sep", "wsep", "and", "or", "not", "share", "wand"]);
  if (kind === "not") return `(not ${inner()})`;
  if (kind === "share") return halvings > 0 ? `(share 0.5 ${inner(halvings - 1)})` : inner();
  if (kind === "wand") return `(wand ${halved(cell(random))} ${inner()})`;
  return `(${kind} ${inner()} ${inner()})`;
}

/** An entailment whose left side has at most two cells, at x and y. */
export function randomCase(random: Random, halvings = 1) {
  const shared = halvings > 0 && random.chance(0.8);
  const atom = () => (shared && random.chance(0.7) ? `(share 0.5 ${cell(random)})` : cell(random));
  const left = `(${random.pick(["sep", "sep", "wsep"])} ${atom()} ${atom()})`;
  const right = randomFormula(random, random.integer(1, 2), shared ? halvings : 0);
  const script = `${PREAMBLE} (assert ${left}) (assert (not ${right}))`;

  return {
    script,
    expected: () => (hasModelWithShares(queryOf(script), BOUNDS, 0.5) ? "sat" : "unsat"),
  };
}
