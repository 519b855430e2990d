; uniform(n): the read gives `value` at an arbitrary k below n. The checker compares each entry in turn. Base: n = 0.
(declare-fun table (Int) Real)
(declare-fun at (Int) Int)
(declare-const value Real)
(declare-const k Int)
(declare-const n Int)
(define-fun uniform ((m Int)) Bool (=> (and (<= 0 k) (< k m)) (= (table (at k)) value)))
; The claim, negated.
(assert (not (uniform 0)))
(check-sat)
