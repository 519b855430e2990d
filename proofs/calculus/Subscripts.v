(** Subscripts in their one form, sorted and with no zero factor, and substitution in them. *)

From Cortado Require Export Base.

Section Terms.
  Context {V : Type} (compare : V -> V -> comparison).

  Definition prepend (v : V) (factor : Z) (terms : list (V * Z)) :=
    if (factor =? 0)%Z then terms else (v, factor) :: terms.

  Fixpoint insert (v : V) (factor : Z) (terms : list (V * Z)) : list (V * Z) :=
    match terms with
    | [] => prepend v factor []
    | (w, other) :: rest =>
        match compare v w with
        | Lt => prepend v factor terms
        | Eq => prepend w (factor + other) rest
        | Gt => (w, other) :: insert v factor rest
        end
    end.

  (** [terms + scale * extra] *)
  Definition accumulate (terms : list (V * Z)) (scale : Z) (extra : list (V * Z)) :=
    fold_right (fun '(v, factor) => insert v (scale * factor)) terms extra.

  Hypothesis compare_eq : forall v w, compare v w = Eq -> v = w.

  Lemma weighted_cons (get : V -> Z) v factor terms :
    weighted get ((v, factor) :: terms) = (factor * get v + weighted get terms)%Z.
  Proof. easy. Qed.

  Lemma weighted_prepend get v factor terms :
    weighted get (prepend v factor terms) = (factor * get v + weighted get terms)%Z.
  Proof. unfold prepend. now destruct (Z.eqb_spec factor 0) as [->|]. Qed.

  Lemma weighted_insert get v factor terms :
    weighted get (insert v factor terms) = (factor * get v + weighted get terms)%Z.
  Proof.
    induction terms as [|[w other] rest IH]; cbn [insert]; [apply weighted_prepend|].
    destruct (compare v w) eqn:E; [apply compare_eq in E as ->|..]; rewrite ?weighted_prepend, !weighted_cons; lia.
  Qed.

  Lemma weighted_accumulate get terms scale extra :
    weighted get (accumulate terms scale extra) = (weighted get terms + scale * weighted get extra)%Z.
  Proof.
    unfold accumulate. induction extra as [|[v factor] rest IH]; cbn [fold_right]; [cbn; lia|].
    rewrite weighted_insert, IH, weighted_cons. lia.
  Qed.
End Terms.

Definition constant_subscript (n : Z) : subscript := {| offset := n; by_index := []; by_runtime := [] |}.
Definition index_subscript (i : index) : subscript := {| offset := 0; by_index := [(i, 1%Z)]; by_runtime := [] |}.

(** [a + scale * b] *)
Definition shift (a : subscript) (scale : Z) (b : subscript) : subscript :=
  {| offset := offset a + scale * offset b;
     by_index := accumulate N.compare (by_index a) scale (by_index b);
     by_runtime := accumulate Nat.compare (by_runtime a) scale (by_runtime b) |}.

Definition normal_subscript (s : subscript) : subscript := shift (constant_subscript 0) 1 s.

Definition subscript_eqb (a b : subscript) : bool :=
  (offset a =? offset b)%Z
  && pairwise (fun x y => (fst x =? fst y)%N && (snd x =? snd y)%Z) (by_index a) (by_index b)
  && pairwise (fun x y => (fst x =? fst y) && (snd x =? snd y)%Z) (by_runtime a) (by_runtime b).

Lemma subscript_eqb_eq a b : subscript_eqb a b = true -> a = b.
Proof.
  destruct a, b. unfold subscript_eqb. cbn. intro. split_tests.
  f_equal; [easy|..]; (eapply pairwise_eq; [|eassumption]); intros [] [] E; cbn in E; split_tests; congruence.
Qed.

(** New values for some indices, all at once. *)
Definition images := list (index * subscript).

Fixpoint image (m : images) (i : index) : subscript :=
  match m with [] => index_subscript i | (k, s) :: rest => if (i =? k)%N then s else image rest i end.

Definition substitute_subscript (m : images) (s : subscript) : subscript :=
  fold_right (fun '(i, factor) rest => shift rest factor (image m i))
    {| offset := offset s; by_index := []; by_runtime := by_runtime s |} (by_index s).

Section Addresses.
  Context {F : Field} {I : Inputs}.

  Definition moved (m : images) (p : point) : point := fun i => address (image m i) p.

  Lemma address_index i p : address (index_subscript i) p = p i.
  Proof. unfold address, origin. cbn -[Z.mul Z.add]. lia. Qed.

  Lemma moved_nil p : moved [] p = p.
  Proof. extensionality i. apply address_index. Qed.

  Lemma moved_cons k s m p : moved ((k, s) :: m) p = set (moved m p) k (address s p).
  Proof. extensionality i. unfold moved, set. cbn [image]. now destruct (i =? k)%N. Qed.

  Lemma moved_other m p i : ~ In i (map fst m) -> moved m p i = p i.
  Proof.
    induction m as [|[k s] m IH]; cbn [map In fst]; intro; [now rewrite moved_nil|]. rewrite moved_cons.
    by_indices; tauto.
  Qed.

  Lemma address_shift a scale b p : address (shift a scale b) p = (address a p + scale * address b p)%Z.
  Proof.
    unfold address, origin. cbn [shift offset by_index by_runtime].
    rewrite (weighted_accumulate _ N.compare_eq), (weighted_accumulate _ Nat.compare_eq). lia.
  Qed.

  Lemma address_normal s p : address (normal_subscript s) p = address s p.
  Proof. unfold normal_subscript. rewrite address_shift. change (address (constant_subscript 0) p) with 0%Z. lia. Qed.

  Lemma address_substitute m s p : address (substitute_subscript m s) p = address s (moved m p).
  Proof.
    unfold substitute_subscript, address at 2. induction (by_index s) as [|[i factor] rest IH]; [easy|].
    cbn [fold_right]. rewrite address_shift, IH, weighted_cons. change (moved m p i) with (address (image m i) p). lia.
  Qed.

  Lemma address_ext s p q : (forall i, In i (loops s) -> p i = q i) -> address s p = address s q.
  Proof.
    unfold address, loops. intro H. f_equal. induction (by_index s) as [|[i factor] rest IH]; [easy|].
    rewrite !weighted_cons, IH, (H i); cbn in *; auto.
  Qed.
End Addresses.
