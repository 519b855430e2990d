; f(k) is what iteration k of a store adds to one arbitrary entry. S(n) is that of the first n iterations,
; and P(n) that of a piece. If the piece starts at `end`, then S(end + n) = S(end) + P(n). Step: from n to n + 1.
(declare-fun value (Int) Real)
(declare-fun at (Int) Int)
(declare-const entry Int)
(define-fun f ((k Int)) Real (ite (= (at k) entry) (value k) 0.0))
(declare-fun S (Int) Real)
(declare-fun P (Int) Real)
(declare-const start Int)
(declare-const end Int)
(declare-const n Int)
(assert (= (S (+ (+ end n) 1)) (+ (S (+ end n)) (f (+ end n)))))
(assert (= (P (+ n 1)) (+ (P n) (f (+ start n)))))
(assert (= (S (+ end n)) (+ (S end) (P n))))
(assert (= start end))
; The claim, negated.
(assert (not (= (S (+ end (+ n 1))) (+ (S end) (P (+ n 1))))))
(check-sat)
