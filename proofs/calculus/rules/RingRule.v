(** [ring]: both sides expand to one polynomial. Any choice of subterms to keep as variables is sound. *)

From Cortado Require Export Memo Polynomials.

Section Ring.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Add Field laws : field_laws.

  Definition variable (t : term) : polynomial := [(whole 1, [t])].

  Definition inverse_of (divisor : term) : polynomial :=
    match match op_of divisor with Const c => reciprocal c | _ => None end with
    | Some r => [(r, [])]
    | None => variable (make (Div (make (Const (whole 1))) divisor))
    end.

  Definition expand_node (is_variable : term -> bool) (known : term -> polynomial) (t : term) : polynomial :=
    match op_of t, is_variable t with
    | Const c, _ => with_term c [] []
    | Neg a, false => negate (known a)
    | Add a b, false => add_polynomials (known a) (known b)
    | Mul a b, false => multiply_polynomials (known a) (known b)
    | Div a b, false => multiply_polynomials (known a) (inverse_of b)
    | _, _ => variable t
    end.

  Definition opened (is_variable : term -> bool) (t : term) : list term :=
    match op_of t, is_variable t with
    | Neg a, false | Div a _, false => [a]
    | Add a b, false | Mul a b, false => [a; b]
    | _, _ => []
    end.

  Definition check_ring (a b : term) : fault :=
    match variables a b with
    | None => refuse "not a polynomial identity, or too large to expand"
    | Some is_variable =>
        let expand := walk (opened is_variable) (expand_node is_variable) variable [a; b] in
        match add_polynomials (expand a) (negate (expand b)) with
        | [] => None
        | _ => refuse "not a polynomial identity"
        end
    end.

  Lemma evaluate_variable p t : evaluate p (variable t) = value t p.
  Proof. cbn. ring. Qed.

  Lemma evaluate_inverse p t : evaluate p (inverse_of t) = inv (value t p).
  Proof.
    unfold inverse_of. destruct (match op_of t with Const c => _ | _ => _ end) eqn:E.
    - destruct t as [? []]; try discriminate. cbn [value evaluate product]. rewrite (number_reciprocal _ _ E). ring.
    - rewrite evaluate_variable, value_make. cbn [value]. rewrite value_make, (Fdiv_def field_laws). cbn. ring.
  Qed.

  Lemma ring_sound a b : check_ring a b = None -> forall p, value a p = value b p.
  Proof.
    unfold check_ring. destruct (variables a b) as [is_variable|]; [|easy].
    set (expand := walk _ _ _ _). intros E p. passed E.
    assert (Hexpand : forall t, evaluate p (expand t) = value t p).
    { apply (walk_keeps _ _ _ (fun t x => evaluate p x = value t p)); [apply evaluate_variable|].
      intros known Hknown t. unfold expand_node.
      destruct (is_variable t), t as [? []]; cbn [op_of]; try apply evaluate_variable; cbn [value];
        rewrite ?evaluate_with_term, ?evaluate_negate, ?evaluate_add, ?evaluate_multiply, ?evaluate_inverse, ?Hknown,
          ?(Fdiv_def field_laws); cbn [evaluate product]; ring. }
    apply (f_equal (evaluate p)) in Heqp0. rewrite evaluate_add, evaluate_negate, !Hexpand in Heqp0. cbn in Heqp0.
    transitivity (zero + value b p)%K; [rewrite <- Heqp0|]; ring.
  Qed.
End Ring.
