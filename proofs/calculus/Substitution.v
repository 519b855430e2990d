(** New values for some indices of a term. It fails where a node binds an index that it reads or replaces. *)

From Cortado Require Export Free.

Section Substitution.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Variables (free : term -> bits) (m : images).

  Definition avoids (bound : index) : bool :=
    forallb (fun '(i, s) => negb (i =? bound)%N && negb (among bound (loops s))) m.

  Definition is_not_captured (op : operation term) : bool :=
    match op with
    | Sum i _ => avoids i
    | Transpose i j _ | Mirror i j _ => avoids i && avoids j
    | _ => true
    end.

  Definition is_touched (t : term) : bool := let s := free t in existsb (fun '(i, _) => has s i) m.

  Definition substitute_node (known : term -> option term) (t : term) : option term :=
    if negb (is_touched t) then Some t else
    match op_of t with
    | Load from place => Some (make (Load from (substitute_subscript m place)))
    | op =>
        if is_not_captured op && forallb (fun a => is_some (known a)) (operands op)
        then Some (make (map_operands (fun a => match known a with Some b => b | None => a end) op))
        else None
    end.

  Definition substitute (t : term) : option term :=
    walk (fun t => if is_touched t then operands (op_of t) else []) substitute_node (fun _ => None) [t] t.

  Lemma moved_under i p : avoids i = true -> moved m p i = p i /\ forall v, moved m (set p i v) = set (moved m p) i v.
  Proof.
    unfold avoids. induction m as [|[k s] rest IH]; cbn [forallb]; intro E.
    - split; intros; now rewrite !moved_nil.
    - split_tests. destruct IH as [Hsame Hset]; [easy|]. split; intros; rewrite !moved_cons; [by_indices|].
      rewrite Hset, set_commute by auto. do 2 f_equal. apply address_ext. intros x Hx. by_indices.
      now apply not_among in Hx.
  Qed.

  Lemma moved_swap i j p : avoids i = true -> avoids j = true -> moved m (swap p i j) = swap (moved m p) i j.
  Proof.
    intros Hi Hj. unfold swap. rewrite (proj2 (moved_under j _ Hj)).
    now destruct (moved_under i p Hi) as [-> ->], (moved_under j p Hj) as [-> _].
  Qed.

  Lemma substitute_sound t r : covers free -> substitute t = Some r -> forall p, value r p = value t (moved m p).
  Proof.
    intro Hfree. revert r. unfold substitute. generalize [t] as roots. intro roots. revert t.
    apply (walk_keeps _ _ _ (fun t o => forall r, o = Some r -> forall p, value r p = value t (moved m p))); [easy|].
    intros known Hknown t r E p. unfold substitute_node in E. destruct (is_touched t) eqn:Htouched; cbn [negb] in E.
    - destruct t as [label op]. cbn [op_of] in E.
      destruct op eqn:Hop; cbv zeta in E.
      2: { injection E as <-. rewrite value_make. cbn. now rewrite address_substitute. }
      all: rewrite <- Hop in *; destruct (_ && _) eqn:Htests in E; [|easy]; injection E as <-; rewrite value_make.
      all: apply andb_prop in Htests as [Hbound Hall]; apply (congruence (fun p q => q = moved m p));
        [| intros x Hx p' q' ->; apply (proj1 (forallb_forall _ _) Hall) in Hx; destruct (known x) eqn:?;
          [auto | easy]].
      all: subst op; cbn in Hbound |- *; split_tests; try easy.
      + intros. symmetry. now apply moved_under.
      + now rewrite moved_swap.
      + rewrite moved_swap by easy. repeat split; symmetry; now apply moved_under.
    - injection E as <-. apply Hfree. intros i Hi. symmetry. apply moved_other. rewrite in_map_iff.
      intros ([k s] & <- & Hin). apply not_true_iff_false in Htouched. apply Htouched, existsb_exists.
      now exists (k, s).
  Qed.
End Substitution.
