; If left(k) = right(k) at each k, either may stand in any expression `around`, also under a sum.
; L and R sum the two forms over their first n terms. Base: n = 0.
(declare-fun left (Int) Real)
(declare-fun right (Int) Real)
(declare-fun L (Int) Real)
(declare-fun R (Int) Real)
(declare-fun around (Real Int) Real)
(declare-const n Int)
(assert (= (L 0) 0.0))
(assert (= (R 0) 0.0))
; The claim, negated.
(assert (not (= (L 0) (R 0))))
(check-sat)
