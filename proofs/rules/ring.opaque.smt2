; An identity in variables holds when any subterms stand for them, the same subterm for each use.
(declare-fun p (Real Real) Real)
(declare-fun q (Real Real) Real)
(declare-fun s (Int) Real)
(declare-fun t (Int) Real)
(declare-const k Int)
(assert (forall ((x Real) (y Real)) (= (p x y) (q x y))))
; The claim, negated.
(assert (not (= (p (s k) (t k)) (q (s k) (t k)))))
(check-sat)
