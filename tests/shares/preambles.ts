const declare = (sort, names) =>
  names
    .split(" ")
    .map((one) => `(declare-const ${one} ${sort})`)
    .join(" ");

export const LINKED = `(set-option :heap-shares true) (declare-sort L 0)
  (declare-datatype Node ((node (next L) (key Int)) (fork (left L) (right L))))
  (declare-heap (L Node)) (define-fun null () L (as nil L))
  ${declare("L", "x y z a b")} ${declare("Int", "m n")} ${declare("Real", "p q")}
  (define-fun cell ((u L)) Bool (pto u (node null 0)))
  (define-fun-rec tree ((u L)) Bool
    (or (and (= u null) sep.emp) (exists ((l L) (r L)) (sep (pto u (fork l r)) (tree l) (tree r)))))
  (define-fun-rec ls ((u L) (v L)) Bool
    (or (and (= u v) sep.emp) (exists ((w L) (d Int)) (and (distinct u v) (sep (pto u (node w d)) (ls w v))))))
  (define-fun-rec path ((u L) (v L)) Bool
    (or (and (= u v) sep.emp) (exists ((w L) (d Int)) (sep (pto u (node w d)) (path w v)))))
  (define-fun-rec keys ((u L) (k Int)) Bool
    (or (and (= u null) (= k 0) sep.emp) (exists ((w L) (d Int)) (sep (pto u (node w d)) (keys w (- k d))))))
  (define-funs-rec ((even ((u L)) Bool) (odd ((u L)) Bool))
    ((or (and (= u null) sep.emp) (exists ((w L)) (sep (pto u (node w 0)) (odd w))))
     (exists ((w L)) (sep (pto u (node w 1)) (even w)))))
  (define-fun-rec seen ((u L) (f Real)) Bool
    (or (and (= u null) sep.emp)
        (exists ((l L) (r L)) (sep (share f (pto u (fork l r))) (seen l f) (seen r f)))))`;

export const FLAT = `(set-option :heap-shares true) (declare-heap (Int Int))
  ${declare("Int", "a b k n v w")} ${declare("Real", "p q")} (declare-fun f (Int) Int)
  (define-fun array ((l Int) (h Int)) Bool (sep.each ((i Int)) (and (<= l i) (< i h)) (pto i (f i))))
  (define-fun shared ((s Real) (l Int) (h Int)) Bool
    (sep.each ((i Int)) (and (<= l i) (< i h)) (share s (pto i (f i)))))`;

export const LAYERED = `(set-option :heap-shares true) (declare-sort L 0) (declare-heap (L Int) (L Bool))
  ${declare("L", "x y")} ${declare("(Set L)", "S T")}`;

export const half = (formula: string) => `(share 0.5 ${formula})`;
export const denial = (preamble: string, left: string, right: string) =>
  `${preamble} (assert ${left}) (assert (not ${right}))`;
