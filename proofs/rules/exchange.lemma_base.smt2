; row(i, n) sums f(i, j) for j < n, and R(m, n) sums the first m rows. column(m, j) sums f(i, j) for i < m,
; and C(m, n) sums the first n columns. Lemma: R(m, n + 1) = R(m, n) + column(m, n). Base: m = 0.
(declare-fun f (Int Int) Real)
(declare-fun row (Int Int) Real)
(declare-fun column (Int Int) Real)
(declare-fun R (Int Int) Real)
(declare-fun C (Int Int) Real)
(declare-const m Int)
(declare-const n Int)
(assert (= (R 0 n) (R 0 (+ n 1)) (column 0 n) 0.0))
; The claim, negated.
(assert (not (= (R 0 (+ n 1)) (+ (R 0 n) (column 0 n)))))
(check-sat)
