(** Polynomials whose variables are terms, as sorted lists. Only completeness rests on the order. *)

From Cortado Require Export Terms.

Definition monomial := list term.
Definition polynomial := list (literal * monomial).

Section Polynomials.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Add Field laws : field_laws.

  (** The lexicographic order of the exponents, which a product preserves. *)
  Fixpoint compare_monomials (m n : monomial) : comparison :=
    match m, n with
    | [], [] => Eq
    | [], _ => Gt
    | _, [] => Lt
    | a :: m, b :: n =>
        if same a b then compare_monomials m n else if (label_of a <? label_of b)%positive then Lt else Gt
    end.

  Fixpoint multiply_monomials (m : monomial) : monomial -> monomial :=
    match m with
    | [] => fun n => n
    | a :: m' => fix with_m n :=
        match n with
        | [] => m
        | b :: n' => if (label_of a <? label_of b)%positive then a :: multiply_monomials m' n else b :: with_m n'
        end
    end.

  Definition with_term (c : literal) (m : monomial) (rest : polynomial) := if is_zero c then rest else (c, m) :: rest.

  Fixpoint add_polynomials (x : polynomial) : polynomial -> polynomial :=
    match x with
    | [] => fun y => y
    | (c, m) :: x' => fix with_x y :=
        match y with
        | [] => x
        | (d, n) :: y' =>
            match compare_monomials m n with
            | Eq => with_term (plus c d) m (add_polynomials x' y')
            | Lt => (c, m) :: add_polynomials x' y
            | Gt => (d, n) :: with_x y'
            end
        end
    end.

  Definition scale (c : literal) (m : monomial) : polynomial -> polynomial :=
    map (fun '(d, n) => (times c d, multiply_monomials m n)).
  Definition negate : polynomial -> polynomial := scale (whole (-1)) [].

  Definition distribute (x y : polynomial) : polynomial :=
    fold_right (fun '(c, m) => add_polynomials (scale c m y)) [] x.
  Definition multiply_polynomials (x y : polynomial) : polynomial :=
    if length x <=? length y then distribute x y else distribute y x.

  Open Scope K_scope.
  Variable p : point.

  Fixpoint product (m : monomial) : K := match m with [] => one | a :: m => value a p * product m end.
  Fixpoint evaluate (x : polynomial) : K :=
    match x with [] => zero | (c, m) :: x => number c * product m + evaluate x end.

  Lemma compare_monomials_eq m n : compare_monomials m n = Eq -> m = n.
  Proof. revert n. induction m; intros [|b n] E; try easy. cbn in E. passed E. split_tests. f_equal; auto. Qed.

  Lemma product_multiply m n : product (multiply_monomials m n) = product m * product n.
  Proof.
    revert n. induction m as [|a m IHm]; intro n; [cbn; ring|]. induction n as [|b n IHn]; [cbn; ring|].
    cbn in *. destruct (_ <? _)%positive; cbn; [rewrite IHm; cbn | rewrite IHn]; ring.
  Qed.

  Lemma evaluate_with_term c m x : evaluate (with_term c m x) = number c * product m + evaluate x.
  Proof. unfold with_term. destruct (is_zero c) eqn:E; [rewrite (number_zero _ E); ring | easy]. Qed.

  Lemma evaluate_add x y : evaluate (add_polynomials x y) = evaluate x + evaluate y.
  Proof.
    revert y. induction x as [|[c m] x IHx]; intro y; [cbn; ring|]. induction y as [|[d n] y IHy]; [cbn; ring|].
    cbn [add_polynomials evaluate] in *. destruct (compare_monomials m n) eqn:E; cbn [evaluate].
    - apply compare_monomials_eq in E as ->. rewrite evaluate_with_term, number_plus, IHx. ring.
    - rewrite IHx. cbn [evaluate]. ring.
    - rewrite IHy. ring.
  Qed.

  Lemma evaluate_scale c m x : evaluate (scale c m x) = number c * product m * evaluate x.
  Proof.
    unfold scale. induction x as [|[d n] x IH]; cbn [map evaluate]; [|rewrite IH, number_times, product_multiply]; ring.
  Qed.

  Lemma evaluate_negate x : evaluate (negate x) = neg (evaluate x).
  Proof. unfold negate. rewrite evaluate_scale, number_minus_one. cbn [product]. ring. Qed.

  Lemma evaluate_distribute x y : evaluate (distribute x y) = evaluate x * evaluate y.
  Proof.
    unfold distribute. induction x as [|[c m] x IH]; cbn [fold_right evaluate];
      [|rewrite evaluate_add, evaluate_scale, IH]; ring.
  Qed.

  Lemma evaluate_multiply x y : evaluate (multiply_polynomials x y) = evaluate x * evaluate y.
  Proof. unfold multiply_polynomials. destruct (_ <=? _); rewrite evaluate_distribute; ring. Qed.
End Polynomials.
