(** How one operation moves an error bound. *)

From Cortado Require Export Model.
From Flocq Require Import Relative.

Section Operations.
  Context {format : Format}.

  Lemma unit_roundoff_positive : 0 < unit_roundoff.
  Proof. unfold unit_roundoff. pose proof (bpow_gt_0 radix2 (- precision + 1)). lra. Qed.

  Lemma within_exact x : within 0 (Rabs x) x x.
  Proof. split; [lra|]. rewrite Rminus_diag_eq, Rabs_R0 by easy. cbn. lra. Qed.

  Lemma within_more m n size exact computed :
    within m size exact computed -> (m <= n)%nat -> within n size exact computed.
  Proof.
    intros [Hsize Herror] Hle. split; [easy|]. pose proof unit_roundoff_positive. pose proof (Rabs_pos exact).
    assert ((1 + unit_roundoff) ^ m <= (1 + unit_roundoff) ^ n) by (apply Rle_pow; [lra | easy]). nra.
  Qed.

  Lemma within_size n size exact computed :
    within n size exact computed -> Rabs computed <= (1 + unit_roundoff) ^ n * size.
  Proof. intros [? ?]. pose proof (Rabs_triang_inv computed exact). lra. Qed.

  Lemma within_gives n size exact x r : within n size exact x -> gives x r -> within (S n) size exact r.
  Proof.
    intros Hx [-> | ->]; [|eapply within_more; eauto]. pose proof (within_size _ _ _ _ Hx). destruct Hx. split; [easy|].
    assert (Rabs (rounded x - x) <= unit_roundoff * Rabs x) by apply relative_error_N_FLX, precision_is_positive.
    replace (rounded x - exact) with ((rounded x - x) + (x - exact)) by ring.
    pose proof (Rabs_triang (rounded x - x) (x - exact)). pose proof unit_roundoff_positive. cbn [pow]. nra.
  Qed.

  Lemma within_add n s t a b x y : within n s a x -> within n t b y -> within n (s + t) (a + b) (x + y).
  Proof.
    intros [? ?] [? ?]. pose proof (Rabs_triang a b). pose proof (Rabs_triang (x - a) (y - b)).
    split; [|replace (x + y - (a + b)) with ((x - a) + (y - b)) by ring]; lra.
  Qed.

  Lemma within_mul m n s t a b x y : within m s a x -> within n t b y -> within (m + n) (s * t) (a * b) (x * y).
  Proof.
    intros [Ha Hx] Hwithin. pose proof (within_size _ _ _ _ Hwithin) as Hy. destruct Hwithin as [Hb Herror].
    assert (Hproduct : forall p q c d, Rabs p <= c -> Rabs q <= d -> Rabs (p * q) <= c * d).
    { intros. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. }
    split; [auto|]. replace (x * y - a * b) with ((x - a) * y + a * (y - b)) by ring.
    pose proof (Rabs_triang ((x - a) * y) (a * (y - b))).
    pose proof (Hproduct _ _ _ _ Hx Hy). pose proof (Hproduct _ _ _ _ Ha Herror). rewrite pow_add. lra.
  Qed.

  Lemma combines_not_empty {A} op leaf (items : list A) r : combines op leaf items r -> (1 <= length items)%nat.
  Proof. induction 1 as [|? ? ? ? ? ? Horder]; [easy|]. rewrite (Permutation_length Horder), app_length. lia. Qed.

  Lemma sum_of_parts {A} (f : A -> R) items a b :
    Permutation items (a ++ b) -> sum_of f items = sum_of f a + sum_of f b.
  Proof.
    unfold sum_of. intro Horder. transitivity (sum_of f (a ++ b)); unfold sum_of.
    - induction Horder; cbn; lra.
    - clear. induction a; cbn; lra.
  Qed.

  Lemma product_of_parts {A} (f : A -> R) items a b :
    Permutation items (a ++ b) -> product_of f items = product_of f a * product_of f b.
  Proof.
    unfold product_of. intro Horder. transitivity (product_of f (a ++ b)); unfold product_of.
    - induction Horder; cbn; try congruence. ring.
    - clear. induction a; cbn; [|rewrite IHa]; ring.
  Qed.

  Lemma sum_of_scaled {A} (f : A -> R) c items : sum_of (fun a => c * f a) items = c * sum_of f items.
  Proof. unfold sum_of. induction items; cbn; [|rewrite IHitems]; ring. Qed.
End Operations.
