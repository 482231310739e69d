(get-option :print-success)
; EXPECT: false
(set-option :print-success true)
; EXPECT: success
(set-option :timeout soon)
; MATCH: ^\(error "line 5 column 1: :timeout takes MILLISECONDS
(set-option :no-such-option 1)
; EXPECT: unsupported
(get-info :no-such-info)
; EXPECT: unsupported
(set-option :global-declarations true)
; EXPECT: success
(push 1)
; EXPECT: success
(declare-const kept Int)
; EXPECT: success
(pop 1)
; EXPECT: success
(assert (= kept 1))
; EXPECT: success
(echo "a ""quoted"" word")
; EXPECT: "a ""quoted"" word"
(reset)
; EXPECT: success
(get-option :global-declarations)
; EXPECT: false
(exit)
(echo "never read")
