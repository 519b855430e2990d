(** Floating point as the error bounds see it: binary, to nearest, with no overflow or underflow. *)

From Coq Require Export Reals List Permutation Lra Lia.
From Flocq Require Export Core.
Export ListNotations.
Open Scope R_scope.

Class Format := { precision : Z; precision_is_positive :> Prec_gt_0 precision; ties : Z -> bool }.

Section Model.
  Context {format : Format}.

  Definition rounded : R -> R := round radix2 (FLX_exp precision) (Znearest ties).
  Definition unit_roundoff : R := / 2 * bpow radix2 (- precision + 1).

  (** An operation's result is rounded, or is kept exact because the next operation is fused with it. *)
  Definition gives (exact computed : R) : Prop := computed = rounded exact \/ computed = exact.

  (** [computed] is no further from [exact] than [n] roundings of something as large as [size] can take it. *)
  Definition within (n : nat) (size exact computed : R) : Prop :=
    Rabs exact <= size /\ Rabs (computed - exact) <= ((1 + unit_roundoff) ^ n - 1) * size.

  (** The results of joining [items] with [op], in any order and any bracketing. [leaf] gives those of one item. *)
  Inductive combines {A} (op : R -> R -> R) (leaf : A -> R -> Prop) : list A -> R -> Prop :=
  | single a x : leaf a x -> combines op leaf [a] x
  | joined items some others x y r :
      Permutation items (some ++ others) -> combines op leaf some x -> combines op leaf others y ->
      gives (op x y) r -> combines op leaf items r.

  Definition sum_of {A} (f : A -> R) : list A -> R := fold_right (fun a => Rplus (f a)) 0.
  Definition product_of {A} (f : A -> R) : list A -> R := fold_right (fun a => Rmult (f a)) 1.

  (** A format with a least exponent, such as IEEE 754's, rounds in the same way in its normal range. *)
  Theorem normal_range_rounds_alike least x :
    bpow radix2 (least + precision - 1) <= Rabs x ->
    round radix2 (FLT_exp least precision) (Znearest ties) x = rounded x.
  Proof. apply round_FLT_FLX. Qed.
End Model.
