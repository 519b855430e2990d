; S(n) sums f(k) for k < n, and P(n) sums f(start + k). If the piece starts where the sum so far ends,
; then S(end + n) = S(end) + P(n). Step: from n to n + 1.
(declare-fun f (Int) Real)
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
