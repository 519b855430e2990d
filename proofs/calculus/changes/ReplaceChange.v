(** [replace]: each equation holds by its rule, and is put in. A new rule needs a line in each half of this file. *)

From Cortado Require Export Replacement.
From Cortado Require Import RingRule LinearityRule ExchangeRule SplitSumRule ReshapeRule NestRule LookupRule
  TranspositionRule.

Section Replace.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Variables (free : term -> bits) (is_source : N -> bool).

  Definition check_equation (e : equation) : fault :=
    require within (free (rhs e)) (free (lhs e)) else "the right side has a new index";
    match reason e with
    | Ring => check_ring
    | Linearity sums => check_linearity free sums
    | Exchange => check_exchange
    | SplitSum pieces => check_split_sum free pieces
    | Reshape digits => check_reshape free digits
    | Nest lefts rights => check_nest free lefts rights
    | Lookup => check_lookup is_source
    | Transposition lefts rights renamed => check_transposition free lefts rights renamed
    end (lhs e) (rhs e).

  Definition check_replace (equations : list equation) (before after : kernel) : fault :=
    match first_fault check_equation equations with
    | None => check_replacement true (map (fun e => (lhs e, rhs e)) equations) before after
    | found => found
    end.

  Hypothesis free_covers : covers free.

  Lemma equation_sound e : table_is_as_listed e -> check_equation e = None -> equal (lhs e) (rhs e).
  Proof.
    unfold check_equation. intros Hlisted E. passed E. destruct e as [[] a b]; cbn [reason lhs rhs] in *.
    - intros p _. now apply ring_sound.
    - eapply linearity_sound; eauto.
    - now apply exchange_sound.
    - eapply split_sum_sound; eauto.
    - eapply reshape_sound; eauto.
    - eapply nest_sound; eauto.
    - eapply lookup_sound; eauto.
    - eapply transposition_sound; eauto.
  Qed.

  Lemma replace_sound equations before after :
    Forall table_is_as_listed equations -> check_replace equations before after = None -> same_effect before after.
  Proof.
    unfold check_replace. intros Hlisted E. passed E. eapply replacement_sound; [|exact E].
    rewrite Forall_map. rewrite Forall_forall in *. eauto using equation_sound, no_fault.
  Qed.
End Replace.
