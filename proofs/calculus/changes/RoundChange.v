(** [round]: derived constants for their definitions. Their shape is checked here, and their values are not. *)

From Cortado Require Export Replacement.

Section Round.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Variables (free : term -> bits) (is_source : N -> bool).

  Definition may_define (t : term) : bool :=
    match op_of t with
    | Load (Table n) _ => is_source n
    | Load _ _ | Div _ _ | Apply _ _ => false
    | _ => true
    end.

  Definition is_derived_table (t : term) : bool :=
    match op_of t with Load (Table n) _ => negb (is_source n) | _ => false end.

  Definition is_derived (t : term) : bool :=
    match op_of t with
    | Sum _ (Node _ (Mul a b)) => is_derived_table a && is_derived_table b
    | _ => is_derived_table t
    end.

  Definition check_round (constants : list (term * term)) (before after : kernel) : fault :=
    require forallb (fun '(a, b) => within (free b) (free a)) constants else "the right side has a new index";
    require forallb may_define (subterms (map fst constants)) && forallb is_derived (map snd constants)
    else "only a polynomial in the input's constants may be rounded, and only to a derived table";
    check_replacement false constants before after.

  Lemma round_sound constants before after :
    Forall (fun '(a, b) => equal a b) constants -> check_round constants before after = None ->
    same_effect before after.
  Proof. unfold check_round. intros Hequal E. passed E. eapply replacement_sound; eauto. Qed.
End Round.
