; If a f(k) + b g(k) = h(k) at each k, with a and b free of k, the same holds of the sums F, G and H of
; their first n terms. More sums follow by using it again. Step: from n to n + 1.
(declare-fun f (Int) Real)
(declare-fun g (Int) Real)
(declare-fun h (Int) Real)
(declare-fun F (Int) Real)
(declare-fun G (Int) Real)
(declare-fun H (Int) Real)
(declare-const a Real)
(declare-const b Real)
(declare-const n Int)
(assert (= (F (+ n 1)) (+ (F n) (f n))))
(assert (= (G (+ n 1)) (+ (G n) (g n))))
(assert (= (H (+ n 1)) (+ (H n) (h n))))
(assert (= (+ (* a (F n)) (* b (G n))) (H n)))
(assert (= (+ (* a (f n)) (* b (g n))) (h n)))
; The claim, negated.
(assert (not (= (+ (* a (F (+ n 1))) (* b (G (+ n 1)))) (H (+ n 1)))))
(check-sat)
