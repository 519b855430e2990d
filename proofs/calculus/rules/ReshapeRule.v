(** [reshape]: a sum is a nest of sums over the digits of its index, the most significant first. *)

From Cortado Require Export Substitution.

Section Reshape.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Add Field laws : field_laws.

  Fixpoint capacity (digits : list index) : positive :=
    match digits with [] => 1 | d :: rest => extent d * capacity rest end.

  Fixpoint numeral (digits : list index) : subscript :=
    match digits with
    | [] => constant_subscript 0
    | d :: rest => shift (numeral rest) (Z.pos (capacity rest)) (index_subscript d)
    end.

  Definition check_reshape (free : term -> bits) (digits : list index) (a b : term) : fault :=
    match op_of a with
    | Sum k body =>
        require distinct digits && negb (existsb (has (without k (free body))) digits)
        else "the digits are not distinct and fresh";
        require (capacity digits =? extent k)%positive else "the digits do not count as far as the sum";
        match substitute free [(k, numeral digits)] body with
        | Some r => require same (make_nest digits r) b else "the right side is not the sum over these digits"; None
        | None => refuse "a digit is captured"
        end
    | _ => refuse "the left side is not a sum"
    end.

  Lemma digits_count digits g p :
    NoDup digits -> nested digits (fun q => g (address (numeral digits) q)) p = total (Pos.to_nat (capacity digits)) g.
  Proof.
    intro Hdistinct. revert g p. induction Hdistinct as [|d rest Hd _ IH]; intros g p; cbn [capacity numeral].
    - change (Pos.to_nat 1) with 1. cbn. ring.
    - rewrite nested_cons, Pos2Nat.inj_mul, total_product. apply total_ext. intros v _.
      rewrite <- (IH _ (set p d v)). apply nested_ext. intros q _ Hq.
      rewrite address_shift, address_index, (Hq d Hd), positive_nat_Z, Z.add_comm. by_indices.
  Qed.

  Lemma reshape_sound free digits a b : covers free -> check_reshape free digits a b = None -> equal a b.
  Proof.
    destruct a as [? op]. unfold check_reshape. cbn [op_of]. intros Hfree E p _. passed E.
    apply andb_prop in Heqb0 as [Hdistinct%distinct_NoDup Hfresh%negb_true_iff].
    apply Pos.eqb_eq in Heqb1 as Hcapacity. split_tests. subst b.
    rewrite value_nested. cbn [value]. unfold sum_over. rewrite <- Hcapacity, <- (digits_count _ _ p Hdistinct).
    apply nested_ext. intros q _ Hq. erewrite (substitute_sound _ _ body t Hfree) by eassumption.
    apply Hfree. intros k Hk. rewrite moved_cons, moved_nil. by_indices. symmetry. apply Hq. intro Hin.
    apply not_true_iff_false in Hfresh. apply Hfresh, existsb_exists. exists k. rewrite has_without. auto.
  Qed.
End Reshape.
