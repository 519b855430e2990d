; The step of lookup, with the last entry not compared.
(declare-fun table (Int) Real)
(declare-fun at (Int) Int)
(declare-const value Real)
(declare-const k Int)
(declare-const n Int)
(define-fun uniform ((m Int)) Bool (=> (and (<= 0 k) (< k m)) (= (table (at k)) value)))
(assert (uniform n))
; The claim, negated.
(assert (not (uniform (+ n 1))))
(check-sat)
