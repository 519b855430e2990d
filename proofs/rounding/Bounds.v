(** The facts that the rounding rule rests on. No bound mentions the order of the operations, or which are fused. *)

From Cortado Require Import Operations.

Section Bounds.
  Context {format : Format} {A : Type}.
  Implicit Types (items : list A) (exact size : A -> R) (leaf : A -> R -> Prop).

  (** A sum of n terms, each within k roundings, is within k + n - 1 of the sum of their sizes. *)
  Theorem sum_in_any_order k exact size leaf items r :
    (forall a x, leaf a x -> within k (size a) (exact a) x) -> combines Rplus leaf items r ->
    within (k + length items - 1) (sum_of size items) (sum_of exact items) r.
  Proof.
    intro Hleaf. induction 1 as [a x Ha | items some others x y r Horder Hx IHx Hy IHy Hr].
    - cbn. rewrite !Rplus_0_r. eapply within_more; [eauto | lia].
    - apply combines_not_empty in Hx, Hy.
      rewrite !(sum_of_parts _ _ _ _ Horder), (Permutation_length Horder), app_length.
      apply (within_more (S (k + length some + length others - 2))); [|lia]. eapply within_gives; [|exact Hr].
      apply within_add; (eapply within_more; [eassumption | lia]).
  Qed.

  (** A product of n factors, each within k roundings, is within n k + n - 1 of the product of their sizes. *)
  Theorem product_in_any_order k exact size leaf items r :
    (forall a x, leaf a x -> within k (size a) (exact a) x) -> combines Rmult leaf items r ->
    within (length items * S k - 1) (product_of size items) (product_of exact items) r.
  Proof.
    intro Hleaf. induction 1 as [a x Ha | items some others x y r Horder Hx IHx Hy IHy Hr].
    - cbn. rewrite !Rmult_1_r. eapply within_more; [eauto | lia].
    - apply combines_not_empty in Hx, Hy.
      rewrite !(product_of_parts _ _ _ _ Horder), (Permutation_length Horder), app_length.
      eapply within_more; [eapply within_gives; [apply within_mul; eassumption | exact Hr] | nia].
  Qed.

  (** A sum of n products, with or without fused multiply-adds. *)
  Theorem dot_product_in_any_order (x y : A -> R) items r :
    combines Rplus (fun a => gives (x a * y a)) items r ->
    within (length items) (sum_of (fun a => Rabs (x a * y a)) items) (sum_of (fun a => x a * y a) items) r.
  Proof.
    intro Hr. eapply within_more; [eapply (sum_in_any_order 1); [|exact Hr] | lia].
    intros a product. apply within_gives, within_exact.
  Qed.

  (** A factor that is accurate to its own size may be distributed over a sum, even one that cancels: the two ways
      have one bound, and the factor adds only its own j roundings and one more to that of the sum. *)
  Theorem distributing_keeps_the_bound j k factor computed exact size leaf items r :
    within j (Rabs factor) factor computed -> (forall a x, leaf a x -> within k (size a) (exact a) x) ->
    (exists sum, combines Rplus leaf items sum /\ gives (computed * sum) r)
    \/ combines Rplus (fun a product => exists x, leaf a x /\ gives (computed * x) product) items r ->
    within (j + k + length items) (Rabs factor * sum_of size items) (factor * sum_of exact items) r.
  Proof.
    intros Hfactor Hleaf [(sum & Hsum & Hr) | Hr].
    - pose proof (combines_not_empty _ _ _ _ Hsum). apply (sum_in_any_order _ _ _ _ _ _ Hleaf) in Hsum.
      eapply within_more; [eapply within_gives; [apply within_mul; eassumption | exact Hr] | lia].
    - rewrite <- !sum_of_scaled. eapply within_more; [eapply (sum_in_any_order (S (j + k))); [|exact Hr] | lia].
      intros a product (x & Hx & Hproduct). eauto using within_gives, within_mul.
  Qed.

  (** Moving each entry of a table by at most [tolerance] moves a weighted sum by at most that times the weights. *)
  Theorem rounded_table_in_a_sum tolerance (weight stored exact : A -> R) items :
    (forall a, Rabs (stored a - exact a) <= tolerance) ->
    Rabs (sum_of (fun a => weight a * stored a) items - sum_of (fun a => weight a * exact a) items)
    <= tolerance * sum_of (fun a => Rabs (weight a)) items.
  Proof.
    intro Hentry. unfold sum_of. induction items as [|a items IH]; cbn [fold_right].
    - rewrite Rminus_0_r, Rabs_R0. lra.
    - replace (_ + _ - (_ + _)) with (weight a * (stored a - exact a)
        + (sum_of (fun a => weight a * stored a) items - sum_of (fun a => weight a * exact a) items))
          by (unfold sum_of; ring).
      eapply Rle_trans; [apply Rabs_triang|]. rewrite Rabs_mult. unfold sum_of.
      pose proof (Hentry a). pose proof (Rabs_pos (weight a)). nra.
  Qed.
End Bounds.
