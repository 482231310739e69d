(set-logic QF_S)
(declare-sort Node 0)
(declare-fun key () (Field Node Int))
(declare-fun link () (Field Node Node))
(define-fun chain ((?from Node) (?to Node)) Space
  (tospace (or (= ?from ?to)
    (exists ((?k Int) (?n Node))
      (and (distinct ?from ?to)
           (tobool (ssep (pto ?from (sref (ref key ?k) (ref link ?n))) (chain ?n ?to))))))))
(declare-fun a () Node)
(declare-fun b () Node)
(declare-fun part () SetLoc)

(push 1)
(assert (! (tobool (ssep (pto a (sref (ref link b) (ref key 3))) (index part (chain b nil)))) :named left))
(assert (! (not (tobool (index part (chain a nil)))) :named right))
(check-sat)
; EXPECT: unsat
(get-unsat-core)
; EXPECT: (left right)
(pop 1)

(assert (pto a (sref (ref link nil) (ref key 3))))
(assert (not (chain a b)))
(check-sat)
; EXPECT: sat
(get-info :evidence)
; EXPECT: (:evidence model)
(get-value ((pto a (sref (ref key 3) (ref link nil))) (pto a (ref key 3))))
; EXPECT: (((pto a (sref (ref key 3) (ref link nil))) true) ((pto a (ref key 3)) false))
(get-model)
; MATCH: \(wsep \(pto .* \(ref key 3\)\) \(pto .* \(ref link
