; If each stored entry is within `bound` of the exact one, a weighted sum S of n stored entries is within
; bound · W of the exact sum E, where W sums the sizes of the weights. Base: n = 0.
(declare-fun exact (Int) Real)
(declare-fun stored (Int) Real)
(declare-fun weight (Int) Real)
(declare-fun E (Int) Real)
(declare-fun S (Int) Real)
(declare-fun W (Int) Real)
(declare-const bound Real)
(declare-const n Int)
(define-fun size ((x Real)) Real (ite (< x 0.0) (- x) x))
(assert (= (S 0) (E 0) (W 0) 0.0))
; The claim, negated.
(assert (not (<= (size (- (S 0) (E 0))) (* bound (W 0)))))
(check-sat)
