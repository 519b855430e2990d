; If a f(k) + b g(k) = h(k) at each k, with a and b free of k, the same holds of the sums F, G and H of
; their first n terms. More sums follow by using it again. Base: n = 0.
(declare-fun f (Int) Real)
(declare-fun g (Int) Real)
(declare-fun h (Int) Real)
(declare-fun F (Int) Real)
(declare-fun G (Int) Real)
(declare-fun H (Int) Real)
(declare-const a Real)
(declare-const b Real)
(declare-const n Int)
(assert (= (F 0) (G 0) (H 0) 0.0))
; The claim, negated.
(assert (not (= (+ (* a (F 0)) (* b (G 0))) (H 0))))
(check-sat)
