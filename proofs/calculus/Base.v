(** Vocabulary for every other file: faults, lists and points. *)

From Coq Require Export String Bool ZArith List Lia Ring Field Permutation FunctionalExtensionality.
From Cortado Require Export Statement.
Export ListNotations.

(** Why a check failed. [None] is success. *)
Definition fault := option string.

Notation "'require' condition 'else' cause ; rest" := (if condition then rest else Some cause%string)
  (at level 200, condition at level 100, cause at level 0, rest at level 200, only parsing).
Notation "'refuse' cause" := (Some cause%string) (at level 10, only parsing).

Fixpoint first_fault {A} (check : A -> fault) (items : list A) : fault :=
  match items with
  | [] => None
  | item :: rest => match check item with None => first_fault check rest | found => found end
  end.

Lemma no_fault {A} (check : A -> fault) items :
  first_fault check items = None -> forall a, In a items -> check a = None.
Proof.
  induction items as [|b rest IH]; cbn; [easy|].
  destruct (check b) eqn:E; [easy|]. intros H a [<-|Hin]; auto.
Qed.

(** Follows the one path through [H]'s tests that ends in success. *)
Ltac passed H :=
  repeat match type of H with
  | match ?test with _ => _ end = _ => destruct test eqn:?; try discriminate H
  end.

Ltac split_tests :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  | H : negb _ = true |- _ => apply negb_true_iff in H
  | H : N.eqb _ _ = true |- _ => apply N.eqb_eq in H
  | H : N.eqb _ _ = false |- _ => apply N.eqb_neq in H
  | H : Z.eqb _ _ = true |- _ => apply Z.eqb_eq in H
  | H : Pos.eqb _ _ = true |- _ => apply Pos.eqb_eq in H
  | H : Nat.eqb _ _ = true |- _ => apply Nat.eqb_eq in H
  | H : String.eqb _ _ = true |- _ => apply String.eqb_eq in H
  | H : same _ _ = true |- _ => apply same_is_equal in H
  end.

Definition is_some {A} (o : option A) : bool := if o then true else false.

Fixpoint pairwise {A} (test : A -> A -> bool) (a b : list A) : bool :=
  match a, b with
  | [], [] => true
  | x :: a, y :: b => test x y && pairwise test a b
  | _, _ => false
  end.

Lemma pairwise_eq {A} (test : A -> A -> bool) :
  (forall x y, test x y = true -> x = y) -> forall a b, pairwise test a b = true -> a = b.
Proof. intros T a. induction a; intros [|y b] H; try easy. cbn in H. split_tests. f_equal; auto. Qed.

Fixpoint all_of {A B} (f : A -> option B) (items : list A) : option (list B) :=
  match items with
  | [] => Some []
  | a :: rest => match f a, all_of f rest with Some b, Some others => Some (b :: others) | _, _ => None end
  end.

Lemma all_of_map {A B C} (f : A -> option B) (g : B -> C) (h : A -> C) items found :
  all_of f items = Some found -> (forall a b, In a items -> f a = Some b -> g b = h a) -> map g found = map h items.
Proof.
  revert found. induction items; cbn; intros found H E; passed H; injection H as <-; cbn; f_equal; auto.
Qed.

Definition among (i : index) (indices : list index) : bool := existsb (N.eqb i) indices.

Lemma among_In i indices : among i indices = true <-> In i indices.
Proof.
  unfold among. rewrite existsb_exists. split.
  - intros (x & Hin & E). now split_tests; subst.
  - exists i. now rewrite N.eqb_refl.
Qed.

Lemma not_among i indices : among i indices = false <-> ~ In i indices.
Proof. now rewrite <- among_In, not_true_iff_false. Qed.

Fixpoint distinct (indices : list index) : bool :=
  match indices with [] => true | i :: rest => negb (among i rest) && distinct rest end.

Lemma distinct_NoDup indices : distinct indices = true -> NoDup indices.
Proof. induction indices; cbn; intro H; split_tests; constructor; auto. now apply not_among. Qed.

Definition reorders (a b : list index) : bool :=
  distinct a && (length b =? length a) && forallb (fun i => among i b) a.

Lemma reorders_Permutation a b : reorders a b = true -> Permutation a b.
Proof.
  unfold reorders. intro H. split_tests. apply NoDup_Permutation_bis; [now apply distinct_NoDup | lia |].
  intros i Hin. apply among_In. now apply (proj1 (forallb_forall _ _) H0).
Qed.

(** Decides a goal about [set] and [swap] by cases on which indices coincide. *)
Ltac by_indices :=
  unfold swap, set in *;
  repeat match goal with |- context [N.eqb ?a ?b] => destruct (N.eqb_spec a b) end; subst; try congruence; auto.

Lemma set_twice p i v w : set (set p i v) i w = set p i w.
Proof. extensionality k. by_indices. Qed.

Lemma set_commute p i j v w : i <> j -> set (set p i v) j w = set (set p j w) i v.
Proof. intro. extensionality k. by_indices. Qed.
