; The backend's candidate satisfies what it could decide.
(set-option :smt.auto_config false)
(set-option :smt.mbqi false)
(declare-fun next (Int) Int)
(declare-const start Int)
(push)
(assert (forall ((n Int)) (! (> (next n) n) :qid |next grows| :pattern ((next n)))))
(assert (= start 40))
(assert (< (next start) 42))
(check-sat)
; EXPECT: unknown
(get-value (start (next start)))
; EXPECT: ((start 40) ((next start) 41))
(get-model)
; MATCH: define-fun start \(\) Int 40
(pop)
(set-option :rlimit 300)
(declare-const a Int)
(declare-const b Int)
(assert (and (> a 1) (> b 1) (= (* a b) 1000003)))
(check-sat)
; EXPECT: unknown
(get-info :reason-unknown)
; EXPECT: (:reason-unknown resourceout)
(get-value (a))
; MATCH: ^\(\(a
