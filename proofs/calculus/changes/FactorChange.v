(** [factor]: polynomials in derived tables for reads of the input's tables, even inside calls and divisors.
    Their shape is checked here, and their values are not. *)

From Cortado Require Export Replacement.

Section Factor.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Variables (free : term -> bits) (is_source : N -> bool).

  Definition has_no_runtime (place : subscript) : bool := if by_runtime place then true else false.

  Definition is_source_read (t : term) : bool :=
    match op_of t with Load (Table n) place => is_source n && has_no_runtime place | _ => false end.

  Definition may_be_in_factored (t : term) : bool :=
    match op_of t with
    | Load (Table n) place => negb (is_source n) && has_no_runtime place
    | Load _ _ | Div _ _ | Apply _ _ => false
    | _ => true
    end.

  Definition check_factor (reads : list (term * term)) (before after : kernel) : fault :=
    require forallb (fun '(a, b) => within (free b) (free a)) reads else "the right side has a new index";
    require forallb is_source_read (map fst reads)
    else "only a read of the input's tables, with no run-time integer, may be factored";
    require forallb may_be_in_factored (subterms (map snd reads))
    else "a factored form is not a polynomial in derived tables, with no run-time integer";
    check_replacement true reads before after.

  Lemma factor_sound reads before after :
    Forall (fun '(a, b) => equal a b) reads -> check_factor reads before after = None -> same_effect before after.
  Proof. unfold check_factor. intros Hequal E. passed E. eapply replacement_sound; eauto. Qed.
End Factor.
