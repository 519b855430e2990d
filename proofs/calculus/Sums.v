(** The laws of finite sums. *)

From Cortado Require Export Base.

Section Sums.
  Context {F : Field} {L : Layout}.
  Add Field laws : field_laws.
  Open Scope K_scope.

  Lemma total_ext n f g : (forall v, (0 <= v < Z.of_nat n)%Z -> f v = g v) -> total n f = total n g.
  Proof. induction n; intro H; cbn [total]; f_equal; [apply IHn; intros|]; apply H; lia. Qed.

  Lemma total_zero n : total n (fun _ => zero) = zero.
  Proof. induction n; cbn; [|rewrite IHn]; ring. Qed.

  Lemma total_add n f g : total n (fun v => f v + g v) = total n f + total n g.
  Proof. induction n; cbn; [|rewrite IHn]; ring. Qed.

  Lemma total_neg n f : total n (fun v => neg (f v)) = neg (total n f).
  Proof. induction n; cbn; [|rewrite IHn]; ring. Qed.

  Lemma total_scale n f c : total n (fun v => f v * c) = total n f * c.
  Proof. induction n; cbn; [|rewrite IHn]; ring. Qed.

  Lemma total_exchange n m f : total n (fun v => total m (f v)) = total m (fun w => total n (fun v => f v w)).
  Proof. induction n; cbn; [now rewrite total_zero | now rewrite total_add, IHn]. Qed.

  Lemma total_split n m f : total (m + n) f = total n f + total m (fun v => f (Z.of_nat n + v)%Z).
  Proof. induction m; cbn; [ring|]. rewrite IHm, Nat2Z.inj_add, Z.add_comm. ring. Qed.

  Lemma total_product m n f : total (m * n) f = total m (fun v => total n (fun w => f (Z.of_nat n * v + w)%Z)).
  Proof.
    induction m; [easy|]. cbn [Nat.mul total]. rewrite total_split, IHm. f_equal. apply total_ext. intros. f_equal. lia.
  Qed.

  Lemma add_all_app a b : add_all (a ++ b) = add_all a + add_all b.
  Proof. unfold add_all. induction a; cbn; [|rewrite IHa]; ring. Qed.

  Lemma sum_exchange i j f : sum_over i (sum_over j f) = sum_over j (sum_over i f).
  Proof.
    destruct (N.eq_dec i j) as [->|Hne]; [easy|]. extensionality p. unfold sum_over. rewrite total_exchange.
    do 2 (apply total_ext; intros). now rewrite set_commute.
  Qed.

  Lemma nested_cons i indices f : nested (i :: indices) f = sum_over i (nested indices f).
  Proof. easy. Qed.

  Lemma nested_app a b f : nested (a ++ b) f = nested a (nested b f).
  Proof. apply fold_right_app. Qed.

  Lemma nested_reorder a b f : Permutation a b -> nested a f = nested b f.
  Proof. induction 1; rewrite ?nested_cons; try congruence. apply sum_exchange. Qed.

  Lemma nested_innermost i indices f : nested (i :: indices) f = nested indices (sum_over i f).
  Proof. now rewrite (nested_reorder _ _ _ (Permutation_cons_append _ _)), nested_app. Qed.

  (** A nest visits only points that are in range if [p] is, and that agree with [p] on the other indices. *)
  Lemma nested_ext indices f g p :
    (forall q, (in_range p -> in_range q) -> (forall i, ~ In i indices -> q i = p i) -> f q = g q) ->
    nested indices f p = nested indices g p.
  Proof.
    revert p. induction indices as [|i rest IH]; intros p H; [now apply H|].
    rewrite !nested_cons. apply total_ext. intros v Hv. apply IH. intros q Hrange Hsame. apply H.
    - intro Hp. apply Hrange. intro k. by_indices. lia.
    - intros k Hk. cbn in Hk. rewrite Hsame by tauto. by_indices. tauto.
  Qed.

  Lemma nested_zero indices p : nested indices (fun _ => zero) p = zero.
  Proof.
    revert p. induction indices; intro p; [easy|]. rewrite nested_cons. unfold sum_over.
    erewrite total_ext; [apply total_zero | auto].
  Qed.

  Lemma nested_add indices f g p : nested indices (fun q => f q + g q) p = nested indices f p + nested indices g p.
  Proof.
    revert p. induction indices; intro p; [easy|]. rewrite !nested_cons. unfold sum_over.
    rewrite <- total_add. now apply total_ext.
  Qed.

  Lemma nested_add_all {A} indices (f : A -> point -> K) items p :
    nested indices (fun q => add_all (map (fun a => f a q) items)) p =
    add_all (map (fun a => nested indices (f a) p) items).
  Proof. induction items; [apply nested_zero|]. cbn [map add_all fold_right]. rewrite nested_add. now f_equal. Qed.
End Sums.
