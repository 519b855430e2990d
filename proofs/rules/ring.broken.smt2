; The same reading of a quotient, with a divisor that may be zero.
(declare-const a Real)
(declare-const b Real)
(declare-const reciprocal Real)
(assert (= reciprocal (/ 1.0 b)))
; The claim, negated.
(assert (not (= (/ a b) (* a reciprocal))))
(check-sat)
