(** Taking the sum sign over one index off a linear combination of sums. *)

From Cortado Require Export Free.

Section Strip.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Add Field laws : field_laws.
  Variables (free : term -> bits) (k : index) (is_chosen : term -> bool).

  Definition scaled (integrand : option term) (factor : term) : option term :=
    match integrand with
    | Some a => if has (free factor) k then None else Some (make (Mul a factor))
    | None => None
    end.

  Definition strip_node (known : term -> option term) (t : term) : option term :=
    match op_of t with
    | Sum i body => if (i =? k)%N && is_chosen t then Some body else None
    | Const c => if is_zero c then Some t else None
    | Neg a => match known a with Some a => Some (make (Neg a)) | None => None end
    | Add a b => match known a, known b with Some a, Some b => Some (make (Add a b)) | _, _ => None end
    | Mul a b => match scaled (known b) a with None => scaled (known a) b | found => found end
    | _ => None
    end.

  Definition linear_operands (t : term) : list term :=
    match op_of t with Neg a => [a] | Add a b | Mul a b => [a; b] | _ => [] end.

  Definition strip : list term -> term -> option term := walk linear_operands strip_node (fun _ => None).

  Definition strips (t : term) (found : option term) : Prop :=
    forall r, found = Some r -> forall p, value t p = sum_over k (value r) p.

  Hypothesis free_covers : covers free.

  Lemma scaled_sound a found factor r p :
    strips a found -> scaled found factor = Some r -> (value a p * value factor p)%K = sum_over k (value r) p.
  Proof.
    unfold scaled. intros Ha E. passed E. injection E as <-. rewrite (Ha _ eq_refl). unfold sum_over.
    rewrite <- total_scale. apply total_ext. intros. rewrite value_make. cbn. now rewrite (not_free free factor).
  Qed.

  Lemma strip_sound roots t : strips t (strip roots t).
  Proof.
    unfold strip. apply (walk_keeps _ _ _ strips); [easy|]. clear t. intros known Hknown [label op] r E p.
    unfold strip_node in E.
    destruct op; cbn [op_of] in E; passed E; try discriminate; try injection E as <-; cbn [value].
    - unfold sum_over. rewrite number_zero by easy. symmetry. apply total_zero.
    - erewrite Hknown by eassumption. unfold sum_over. rewrite <- total_neg. apply total_ext. intros.
      now rewrite value_make.
    - rewrite (Hknown a _ Heqo), (Hknown b _ Heqo0). unfold sum_over. rewrite <- total_add.
      apply total_ext. intros. now rewrite value_make.
    - erewrite <- (scaled_sound b) by eauto. ring.
    - eapply scaled_sound; eauto.
    - split_tests. now subst.
  Qed.
End Strip.

(** The same for a nest of sums, from the outside in. *)
Section StripAll.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Variable free : term -> bits.

  Fixpoint strip_all (indices : list index) (t : term) : option term :=
    match indices with
    | [] => Some t
    | k :: rest =>
        match strip (extend_free free [t]) k (fun _ => true) [t] t with Some r => strip_all rest r | None => None end
    end.

  Hypothesis free_covers : covers free.

  Lemma strip_all_sound indices t r : strip_all indices t = Some r -> forall p, value t p = nested indices (value r) p.
  Proof.
    revert t. induction indices as [|k rest IH]; cbn [strip_all]; intros t E p; [now injection E as <-|]. passed E.
    erewrite (strip_sound _ _ _ (extend_free_covers _ _ free_covers) _ t) by eassumption. apply total_ext. intros.
    now apply IH.
  Qed.
End StripAll.
