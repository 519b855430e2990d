; The step of replace, with an equation that holds at only one value of the index.
(declare-fun left (Int) Real)
(declare-fun right (Int) Real)
(declare-fun L (Int) Real)
(declare-fun R (Int) Real)
(declare-fun around (Real Int) Real)
(declare-const n Int)
(assert (= (L (+ n 1)) (+ (L n) (around (left n) n))))
(assert (= (R (+ n 1)) (+ (R n) (around (right n) n))))
(assert (= (L n) (R n)))
(assert (= (left 0) (right 0)))
; The claim, negated.
(assert (not (= (L (+ n 1)) (R (+ n 1)))))
(check-sat)
