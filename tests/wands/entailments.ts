// Entailments with wands over predicates. Most are near a valid one, so that both answers are common.
import type { Random } from "../support/random.js";

export const BOUNDS = { locations: 3, cells: 2 };

export const LISTS = `(declare-sort L 0) (declare-heap (L L))
  (declare-const x L) (declare-const y L) (declare-const z L)
  (define-fun-rec ls ((a L) (b L)) Bool
    (or (and (= a b) emp) (exists ((u L)) (and (distinct a b) (sep (pto a u) (ls u b))))))
  (define-fun-rec list ((a L)) Bool
    (or (and (= a (as nil L)) emp) (exists ((u L)) (sep (pto a u) (list u)))))`;

export function entailment(left: string, right: string) {
  return `(assert ${left}) (assert (not ${right}))`;
}

/** Valid for all a, b and c, whatever `whole` is, if it is a list. */
// prettier-ignore
const LAWS = [
  (a, b, c, whole) => [`(sep ${whole(a)} (wand ${whole(a)} ${whole(b)}))`, whole(b)],
  (a, b, c, whole) => [whole(a), `(sep ${whole(a)} (wand ${whole(b)} ${whole(b)}))`],
  (a, b, c, whole) => [`(pto ${a} ${b})`, `(wand ${whole(b)} ${whole(a)})`],
  (a, b, c, whole) => [`(ls ${a} ${b})`, `(wand ${whole(b)} ${whole(a)})`],
  (a, b, c, whole) => [`(sep (wand ${whole(a)} ${whole(b)}) (wand ${whole(b)} ${whole(c)}))`,
    `(wand ${whole(a)} ${whole(c)})`],
  (a, b, c, whole) => [`(sep (pto ${a} ${b}) ${whole(b)} (wand ${whole(a)} ${whole(c)}))`,
    `(sep ${whole(b)} (wand ${whole(b)} ${whole(c)}))`],
  (a, b, c) => [`(sep (ls ${a} ${b}) (pto ${c} ${c}))`,
    `(sep (pto ${c} ${c}) (wand (ls ${b} ${c}) (or (ls ${a} ${c}) true)))`],
  (a, b, c, whole) => ["emp", `(wand (pto ${a} ${b}) (wand ${whole(b)} ${whole(a)}))`],
];

export function randomSides(random: Random) {
  const name = () => random.pick(["x", "y", "z"]);
  const whole = random.pick([(a) => `(list ${a})`, (a) => `(ls ${a} (as nil L))`]);
  const [a, b, c] = random.chance(0.8)
    ? random.shuffled(["x", "y", "z"])
    : [name(), name(), name()];

  const slips = random.pick([0, 0.1, 0.2]);
  const sides = random.pick(LAWS)(a, b, c, whole);
  const noise = () =>
    random.pick([`(pto ${name()} ${name()})`, `(ls ${name()} ${name()})`, "true"]);
  const frame = random.chance(0.3) ? noise() : undefined;

  return sides
    .map((side) => (frame && random.chance(0.8) ? `(sep ${side} ${frame})` : side))
    .map((side) => side.replace(/\b[xyz]\b/g, (old) => (random.chance(slips) ? name() : old)));
}

export function randomScript(random: Random) {
  const [left, right] = randomSides(random);
  return LISTS + entailment(left, right);
}
