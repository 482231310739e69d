; The contract of f(x, q): if x is null return; x.prev := q; f(x.next, x).
(declare-sort Loc 0)
(declare-datatype Node ((node (prev Loc) (next Loc))))
(declare-heap (Loc Node))
(declare-const here Loc)
(declare-const before Loc)
(declare-const after Loc)

(declare-unknown needs ((x Loc)) pre)
(declare-unknown gives ((x Loc) (q Loc)) post)

(require-entail (and (= here (as nil Loc)) (needs here)) (gives here before))
(require-entail (and (distinct here (as nil Loc)) (needs here))
                (exists ((p Loc) (n Loc)) (sep (pto here (node p n)) (needs n))))
(require-entail (sep (pto here (node before after)) (gives after here)) (gives here before))
(get-definitions)
