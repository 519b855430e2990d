; The checker reads a / b as a times a variable for the reciprocal of b. That holds where b is not zero.
(declare-const a Real)
(declare-const b Real)
(declare-const reciprocal Real)
(assert (= reciprocal (/ 1.0 b)))
(assert (not (= b 0.0)))
; The claim, negated.
(assert (not (= (/ a b) (* a reciprocal))))
(check-sat)
