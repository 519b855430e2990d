; f(k) is what iteration k of a store adds to one arbitrary entry. S(n) is that of the first n iterations,
; and P(n) that of a piece. If the piece starts at `end`, then S(end + n) = S(end) + P(n). Base: n = 0.
(declare-fun value (Int) Real)
(declare-fun at (Int) Int)
(declare-const entry Int)
(define-fun f ((k Int)) Real (ite (= (at k) entry) (value k) 0.0))
(declare-fun S (Int) Real)
(declare-fun P (Int) Real)
(declare-const start Int)
(declare-const end Int)
(declare-const n Int)
(assert (= (P 0) 0.0))
; The claim, negated.
(assert (not (= (S (+ end 0)) (+ (S end) (P 0)))))
(check-sat)
