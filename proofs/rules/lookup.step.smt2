; uniform(n): the read gives `value` at an arbitrary k below n. The checker compares each entry in turn. Step: from n to n + 1.
(declare-fun table (Int) Real)
(declare-fun at (Int) Int)
(declare-const value Real)
(declare-const k Int)
(declare-const n Int)
(define-fun uniform ((m Int)) Bool (=> (and (<= 0 k) (< k m)) (= (table (at k)) value)))
(assert (uniform n))
(assert (= (table (at n)) value))
; The claim, negated.
(assert (not (uniform (+ n 1))))
(check-sat)
