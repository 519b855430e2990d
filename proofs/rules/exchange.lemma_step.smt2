; row(i, n) sums f(i, j) for j < n, and R(m, n) sums the first m rows. column(m, j) sums f(i, j) for i < m,
; and C(m, n) sums the first n columns. The lemma, from m to m + 1.
(declare-fun f (Int Int) Real)
(declare-fun row (Int Int) Real)
(declare-fun column (Int Int) Real)
(declare-fun R (Int Int) Real)
(declare-fun C (Int Int) Real)
(declare-const m Int)
(declare-const n Int)
(assert (= (R (+ m 1) n) (+ (R m n) (row m n))))
(assert (= (R (+ m 1) (+ n 1)) (+ (R m (+ n 1)) (row m (+ n 1)))))
(assert (= (column (+ m 1) n) (+ (column m n) (f m n))))
(assert (= (R m (+ n 1)) (+ (R m n) (column m n))))
(assert (= (row m (+ n 1)) (+ (row m n) (f m n))))
; The claim, negated.
(assert (not (= (R (+ m 1) (+ n 1)) (+ (R (+ m 1) n) (column (+ m 1) n)))))
(check-sat)
