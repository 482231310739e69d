; A problem in the format of SL-COMP's division qf_shls_entl.
; Two segments and a last cell make a list: `unsat` means that the entailment is valid.
(set-logic QF_SHLS)
(set-info :status unsat)

(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((node (next Loc)))))
(declare-heap (Loc Cell))

(define-fun-rec segment ((from Loc) (to Loc)) Bool
  (or (and (= from to) (_ emp Loc Cell))
      (exists ((second Loc))
        (and (distinct from to) (sep (pto from (node second)) (segment second to))))))

(check-sat)

(declare-const head Loc)
(declare-const cursor Loc)
(declare-const last Loc)

(assert (sep (segment head cursor) (segment cursor last) (pto last (node (as nil Loc)))))
(assert (not (segment head (as nil Loc))))

(check-sat)
