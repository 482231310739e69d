// Random entailments between lists along two fields.

export const BOUNDS = { locations: 4, cells: 2 };

const TWO_LINKS = `
(declare-sort Loc 0)
(declare-datatypes ((Node 0)) (((pair (left Loc) (right Loc)))))
(declare-heap (Loc Node))
(define-fun-rec lefts ((x Loc) (y Loc)) Bool
  (ite (= x y) sep.emp (exists ((u Loc) (v Loc)) (sep (pto x (pair u v)) (lefts u y)))))
(define-fun-rec rights ((x Loc) (y Loc)) Bool
  (ite (= x y) sep.emp (exists ((u Loc) (v Loc)) (sep (pto x (pair u v)) (rights v y)))))
(declare-const a Loc) (declare-const b Loc)`;

export function twoLinkScript(random) {
  const place = () => random.pick(["a", "b", "(as nil Loc)"]);
  const atom = (from) =>
    random.chance(0.4)
      ? `(pto ${from} (pair ${place()} ${place()}))`
      : `(${random.pick(["lefts", "rights"])} ${from} ${place()})`;
  const heap = () => `(sep ${atom("a")} ${random.pick([atom("b"), "sep.emp", "true"])})`;
  return `${TWO_LINKS} (assert ${heap()}) (assert (not (or ${heap()} ${heap()})))`;
}
