// Entailments between lists whose lengths decide them.
import type { Random } from "../support/random.js";

/** `list1` has n cells, and `list2` twice as many. */
export const LISTS = `(declare-sort Loc 0) (declare-heap (Loc Loc))
(declare-const a Loc) (declare-const n Int)
(define-fun-rec list1 ((x Loc) (n Int)) Bool
  (or (and (= x (as nil Loc)) (= n 0) sep.emp)
      (exists ((y Loc)) (sep (pto x y) (list1 y (- n 1))))))
(define-fun-rec list2 ((x Loc) (n Int)) Bool
  (or (and (= x (as nil Loc)) (= n 0) sep.emp)
      (exists ((y Loc) (z Loc)) (sep (pto x y) (pto y z) (list2 z (- n 1))))))`;

export function randomEntailment(random: Random, scale: number) {
  const [left, right] = [random.integer(1, 2), random.integer(1, 2)];
  const given = 2 * scale + random.integer(0, 1);
  const wanted = Math.floor((left * given) / right) + random.pick([0, 0, 1, -1]);
  const form = random.pick(["exact", "exact", "open", "any"]);

  const conclusion = {
    exact: `(list${right} a ${wanted})`,
    open: `(exists ((b Loc)) (sep (list${right} b ${wanted}) true))`,
    any: `(exists ((m Int)) (list${right} a m))`,
  }[form];
  const isValid = {
    exact: left * given === right * wanted,
    open: left * given >= right * wanted,
    any: (left * given) % right === 0,
  }[form];
  return {
    script: `${LISTS} (assert (list${left} a ${given})) (assert (not ${conclusion}))`,
    isValid,
  };
}
