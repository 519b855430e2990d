; row(i, n) sums f(i, j) for j < n, and R(m, n) sums the first m rows. column(m, j) sums f(i, j) for i < m,
; and C(m, n) sums the first n columns. R(m, 0) = C(m, 0), from m to m + 1; both are 0 at m = 0.
(declare-fun f (Int Int) Real)
(declare-fun row (Int Int) Real)
(declare-fun column (Int Int) Real)
(declare-fun R (Int Int) Real)
(declare-fun C (Int Int) Real)
(declare-const m Int)
(declare-const n Int)
(assert (= (R m 0) (C m 0)))
(assert (= (row m 0) (C m 0) (C (+ m 1) 0) 0.0))
(assert (= (R (+ m 1) 0) (+ (R m 0) (row m 0))))
; The claim, negated.
(assert (not (= (R (+ m 1) 0) (C (+ m 1) 0))))
(check-sat)
