; If left(k) = right(k) at each k, either may stand in any expression `around`, also under a sum.
; L and R sum the two forms over their first n terms. Step: from n to n + 1.
(declare-fun left (Int) Real)
(declare-fun right (Int) Real)
(declare-fun L (Int) Real)
(declare-fun R (Int) Real)
(declare-fun around (Real Int) Real)
(declare-const n Int)
(assert (= (L (+ n 1)) (+ (L n) (around (left n) n))))
(assert (= (R (+ n 1)) (+ (R n) (around (right n) n))))
(assert (= (L n) (R n)))
(assert (= (left n) (right n)))
; The claim, negated.
(assert (not (= (L (+ n 1)) (R (+ n 1)))))
(check-sat)
