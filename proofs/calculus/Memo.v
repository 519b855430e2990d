(** The one way in which the checker walks a term: operands first, and each shared subterm once. *)

From Cortado Require Export Terms.
From Coq Require Import FMapPositive.

(** Deeper subterms get the fallback. This only makes the recursion structural. *)
Definition depth_limit : nat := Z.to_nat 100000.

Definition term_map (A : Type) := PositiveMap.t (term * A).

Section Maps.
  Context {H : Hints} {A : Type}.

  Definition find_term (m : term_map A) (t : term) : option A :=
    match PositiveMap.find (label_of t) m with
    | Some (key, a) => if same key t then Some a else None
    | None => None
    end.
  Definition add_term (t : term) (a : A) (m : term_map A) : term_map A := PositiveMap.add (label_of t) (t, a) m.
  Definition map_of (pairs : list (term * A)) : term_map A :=
    fold_left (fun m '(t, a) => add_term t a m) pairs (PositiveMap.empty _).
  Definition entries (m : term_map A) : list (term * A) := PositiveMap.fold (fun _ => cons) m [].

  Variable P : term -> A -> Prop.
  Definition all_entries (m : term_map A) : Prop := forall t a, find_term m t = Some a -> P t a.

  Lemma all_entries_empty : all_entries (PositiveMap.empty _).
  Proof. intros t a. unfold find_term. now rewrite PositiveMap.gempty. Qed.

  Lemma all_entries_add t a m : P t a -> all_entries m -> all_entries (add_term t a m).
  Proof.
    intros Ht Hm u b. unfold find_term, add_term. destruct (Pos.eq_dec (label_of u) (label_of t)) as [->|].
    - rewrite PositiveMap.gss. intro E. passed E. split_tests. congruence.
    - rewrite PositiveMap.gso by easy. apply Hm.
  Qed.

  Lemma all_entries_map_of pairs : Forall (fun '(t, a) => P t a) pairs -> all_entries (map_of pairs).
  Proof.
    intro Hall. unfold map_of. generalize all_entries_empty. generalize (PositiveMap.empty (term * A)).
    induction Hall as [|[t a]]; cbn; auto using all_entries_add.
  Qed.
End Maps.

Section Walk.
  Context {H : Hints} {A : Type}.

  (** [compute] gives a term's answer from those of the terms that it [needs]. *)
  Variables (needs : term -> list term) (compute : (term -> A) -> term -> A) (fallback : term -> A).

  Definition recall (m : term_map A) (t : term) : A := match find_term m t with Some a => a | None => fallback t end.

  Fixpoint visit (depth : nat) (m : term_map A) (t : term) : term_map A :=
    match depth, find_term m t with
    | S below, None => let m := fold_left (visit below) (needs t) m in add_term t (compute (recall m) t) m
    | _, _ => m
    end.

  Definition tabulate (roots : list term) : term_map A := fold_left (visit depth_limit) roots (PositiveMap.empty _).
  Definition walk (roots : list term) : term -> A := recall (tabulate roots).

  Lemma walk_keeps (P : term -> A -> Prop) :
    (forall t, P t (fallback t)) ->
    (forall known, (forall t, P t (known t)) -> forall t, P t (compute known t)) ->
    forall roots t, P t (walk roots t).
  Proof.
    intros Hfallback Hcompute.
    assert (Hrecall : forall m, all_entries P m -> forall t, P t (recall m t)).
    { intros m Hm t. unfold recall. destruct (find_term m t) eqn:E; auto. }
    assert (Hvisit : forall depth roots m, all_entries P m -> all_entries P (fold_left (visit depth) roots m)).
    { induction depth; induction roots as [|t roots IH]; intros m Hm; cbn [fold_left]; auto.
      apply IH. cbn. destruct (find_term m t); auto using all_entries_add. }
    intro roots. apply Hrecall, Hvisit, all_entries_empty.
  Qed.
End Walk.

Definition subterms {H : Hints} (roots : list term) : list term :=
  let seen := tabulate (fun t => operands (op_of t)) (fun _ _ => tt) (fun _ => tt) roots in
  PositiveMap.fold (fun _ '(t, _) => cons t) seen [].
