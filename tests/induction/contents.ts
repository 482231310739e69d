// Predicates that say what a structure holds, and random entailments about their members.

export const CONTENTS = `(declare-sort L 0)
  (declare-datatype Node ((node (val Int) (next L)) (link (key Int) (after L) (before L))))
  (declare-heap (L Node))
  (declare-datatype List ((none) (more (rest List) (item Int))))
  (define-fun-rec join ((a List) (b List)) List (ite (= a none) b (more (join (rest a) b) (item a))))
  (define-fun-rec nodes ((S (Set L)) (b L) (a L)) Bool (or
    (exists ((v Int) (n L) (T (Set L)))
      (and (distinct a b) (= S (set.insert a T)) (sep (nodes T b n) (pto a (node v n)))))
    (and (= a b) (set.is_empty S) emp)))
  (define-fun-rec shrinking ((a L) (b L) (S (Set L))) Bool (or (and (= a b) (set.is_empty S) emp)
    (exists ((v Int) (n L)) (and (set.member a S)
      (sep (pto a (node v n)) (shrinking n b (set.minus S (set.singleton a))))))))
  (define-fun-rec cache ((a L) (p L) (l L) (b L) (M (Array Int L)) (K (Set Int))) Bool (or
    (and (= a b) (= l p) (set.is_empty K) emp)
    (exists ((k Int) (n L) (T (Set Int)))
      (and (= a (select M k)) (not (set.member k T)) (= K (set.insert k T))
        (sep (pto a (link k n p)) (cache n a l b M T))))))
  (define-fun-rec mapped ((a L) (b L) (M (Array Int L)) (K (Set Int))) Bool (or
    (and (= a b) (set.is_empty K) emp)
    (exists ((k Int) (n L) (T (Set Int)))
      (and (= K (set.insert k T)) (= (select M k) a) (sep (pto a (node k n)) (mapped n b M T))))))
  (define-fun-rec keys ((a L) (b L) (B (Bag Int))) Bool (or
    (and (= a b) (= B (as bag.empty (Bag Int))) emp)
    (exists ((v Int) (n L) (T (Bag Int)))
      (and (= B (bag.union_disjoint T (bag v 1))) (sep (pto a (node v n)) (keys n b T))))))
  (define-fun-rec items ((a L) (b L) (s (Seq Int))) Bool (or
    (and (= a b) (= s (as seq.empty (Seq Int))) emp)
    (exists ((v Int) (n L) (t (Seq Int)))
      (and (= s (seq.++ (seq.unit v) t)) (sep (pto a (node v n)) (items n b t))))))
  (define-fun-rec listed ((a L) (b L) (s List)) Bool (or (and (= a b) (= s none) emp)
    (exists ((v Int) (n L) (t List)) (and (= s (more t v)) (sep (pto a (node v n)) (listed n b t))))))
  (declare-const x L) (declare-const y L) (declare-const z L) (declare-const e L) (declare-const k Int)
  (declare-const S (Set L)) (declare-const T (Set L)) (declare-const K (Set Int))
  (declare-const B (Bag Int)) (declare-const M (Array Int L))
  (declare-const s (Seq Int)) (declare-const t (Seq Int)) (declare-const u List) (declare-const w List)`;

export const MEMBER_BOUNDS = { locations: 3, cells: 2 };

/** A list with a set that may or may not be that of its nodes, and a claim about a member. */
export function randomMemberScript(random) {
  const added = random.pick(["a", "a", "a", "u"]);
  const guard = random.pick(["true", "true", "(distinct a b)", "(not (set.member a T))"]);
  const end = random.pick(["y", "nil", "x"]);
  const fact = random.pick(["(set.member e S)", "(set.member e S)", "(distinct e x)"]);
  const list = `(p x ${end} S)`;

  const [left, right] = random.pick([
    [list, "(exists ((n L)) (sep (pto e n) true))"],
    [list, `(distinct e ${random.pick(["nil", "y"])})`],
    [`(sep ${list} (pto y nil))`, `(distinct e ${random.pick(["y", "x"])})`],
    [
      list,
      `(exists ((n L) (A (Set L)) (C (Set L)))
        (and (= S (set.union A ${random.pick(["C", "(set.insert e C)"])}))
          (sep (p x e A) (pto e n) (p n ${end} C))))`,
    ],
  ]);

  return `(declare-sort L 0) (declare-heap (L L))
    (declare-const x L) (declare-const y L) (declare-const e L) (declare-const S (Set L))
    (define-fun-rec p ((a L) (b L) (S (Set L))) Bool (or (and (= a b) (set.is_empty S) emp)
      (exists ((u L) (T (Set L))) (and ${guard} (= S (set.insert ${added} T)) (sep (pto a u) (p u b T))))))
    (assert (and ${fact} ${left})) (assert (not ${right}))`;
}
