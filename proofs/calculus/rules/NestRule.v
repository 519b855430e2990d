(** [nest]: two nests of sums over the same indices, in any two orders, around equal summands. *)

From Cortado Require Export Strip RingRule.

Section Nest.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.

  Definition check_nest (free : term -> bits) (lefts rights : list index) (a b : term) : fault :=
    require reorders lefts rights else "the lists are not two orders of the same distinct indices";
    match strip_all free lefts a, strip_all free rights b with
    | Some x, Some y => check_ring x y
    | _, _ => refuse "a side is not a linear combination of sums over the listed indices"
    end.

  Lemma nest_sound free lefts rights a b : covers free -> check_nest free lefts rights a b = None -> equal a b.
  Proof.
    unfold check_nest. intros Hfree E p _. passed E.
    erewrite (strip_all_sound _ Hfree _ a), (strip_all_sound _ Hfree _ b) by eassumption.
    rewrite (nested_reorder lefts rights) by now apply reorders_Permutation.
    apply nested_ext. intros. now apply ring_sound.
  Qed.
End Nest.
