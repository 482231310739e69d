// Entailments with abstract predicates, and concrete meanings to try them at.
import type { Random } from "../support/random.js";

export const BOUNDS = { locations: 3, cells: 2 };

const HEAP = `(declare-sort L 0) (declare-heap (L L))
  (declare-const x L) (declare-const y L) (declare-const z L)`;

const ITEMS = `(define-fun-rec items ((a L) (b L)) Bool
  (or (and (= a b) emp) (exists ((u L)) (sep (pto a u) (P a) (items u b)))))`;

export const ABSTRACT = `${HEAP} (declare-pred P (L)) (declare-pred Q ()) ${ITEMS}`;

const MEANINGS = [
  "emp",
  "true",
  "(pto a a)",
  "(and (= a x) emp)",
  "(not emp)",
  "(or emp (pto y a))",
];

/** The same declarations, with a definition for each abstract predicate. */
export function randomInstance(random: Random) {
  const nullary = random.pick(MEANINGS).replace(/\ba\b/g, "z");
  return `${HEAP} (define-fun P ((a L)) Bool ${random.pick(MEANINGS)}) (define-fun Q () Bool ${nullary}) ${ITEMS}`;
}

export function randomAssertions(random: Random) {
  const name = () => random.pick(["x", "y", "z"]);
  const atom = () =>
    random.pick([`(P ${name()})`, "Q", `(pto ${name()} ${name()})`, `(items ${name()} ${name()})`]);

  const [a, b, c] = [name(), name(), name()];
  const [given, wanted] = random.pick([
    [[], []],
    [[`(P ${a})`], [`(P ${b})`]],
    [[`(pto ${a} ${b})`, `(P ${a})`], [`(items ${a} ${b})`]],
    [[`(items ${a} ${b})`, `(items ${b} ${c})`], [`(items ${a} ${c})`]],
  ]);
  const shared = random.several(0, 2, atom);
  const side = (atoms) => {
    const extra = random.chance(0.2) ? [random.pick([atom(), "true"])] : [];
    return `(sep emp emp ${random.shuffled([...atoms, ...shared, ...extra]).join(" ")})`;
  };

  const fact = random.chance(0.3) ? `(assert (= ${name()} ${name()}))` : "";
  return `${fact} (assert ${side(given)}) (assert (not ${side(wanted)}))`;
}
