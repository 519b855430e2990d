; row(i, n) sums f(i, j) for j < n, and R(m, n) sums the first m rows. column(m, j) sums f(i, j) for i < m,
; and C(m, n) sums the first n columns. R(m, n) = C(m, n), from n to n + 1, by the lemma.
(declare-fun f (Int Int) Real)
(declare-fun row (Int Int) Real)
(declare-fun column (Int Int) Real)
(declare-fun R (Int Int) Real)
(declare-fun C (Int Int) Real)
(declare-const m Int)
(declare-const n Int)
(assert (= (R m n) (C m n)))
(assert (= (R m (+ n 1)) (+ (R m n) (column m n))))
(assert (= (C m (+ n 1)) (+ (C m n) (column m n))))
; The claim, negated.
(assert (not (= (R m (+ n 1)) (C m (+ n 1)))))
(check-sat)
