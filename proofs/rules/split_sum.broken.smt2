; The step of split_sum, with pieces that need not tile the range.
(declare-fun f (Int) Real)
(declare-fun S (Int) Real)
(declare-fun P (Int) Real)
(declare-const start Int)
(declare-const end Int)
(declare-const n Int)
(assert (= (S (+ (+ end n) 1)) (+ (S (+ end n)) (f (+ end n)))))
(assert (= (P (+ n 1)) (+ (P n) (f (+ start n)))))
(assert (= (S (+ end n)) (+ (S end) (P n))))
; The claim, negated.
(assert (not (= (S (+ end (+ n 1))) (+ (S end) (P (+ n 1))))))
(check-sat)
