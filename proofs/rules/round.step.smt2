; If each stored entry is within `bound` of the exact one, a weighted sum S of n stored entries is within
; bound · W of the exact sum E, where W sums the sizes of the weights. Step: `gap` is S − E and `total` is W so far, and
; the next entry is off by `error`.
(declare-const gap Real)
(declare-const error Real)
(declare-const weight Real)
(declare-const total Real)
(declare-const bound Real)
(define-fun size ((x Real)) Real (ite (< x 0.0) (- x) x))
(assert (<= (size gap) (* bound total)))
(assert (<= (size error) bound))
; The claim, negated.
(assert (not (<= (size (+ gap (* weight error))) (* bound (+ total (size weight))))))
(check-sat)
