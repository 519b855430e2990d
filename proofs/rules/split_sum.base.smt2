; S(n) sums f(k) for k < n, and P(n) sums f(start + k). If the piece starts where the sum so far ends,
; then S(end + n) = S(end) + P(n). Base: n = 0.
(declare-fun f (Int) Real)
(declare-fun S (Int) Real)
(declare-fun P (Int) Real)
(declare-const start Int)
(declare-const end Int)
(declare-const n Int)
(assert (= (P 0) 0.0))
; The claim, negated.
(assert (not (= (S (+ end 0)) (+ (S end) (P 0)))))
(check-sat)
