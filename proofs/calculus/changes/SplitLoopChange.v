(** [split_loop]: each store that loops over an index becomes one store for each piece of its range. *)

From Cortado Require Export Pieces Replacement.

Section SplitLoop.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Add Field laws : field_laws.
  Variables (free : term -> bits) (k : index) (pieces : list subscript).

  Definition other_loops (s : store) : list index := remove N.eq_dec k (loops (target s)).

  Definition store_on_piece (s : store) (piece : subscript) : option store :=
    let place := substitute_subscript [(k, piece)] (target s) in
    match substitute free [(k, piece)] (stored s) with
    | Some r =>
        if reorders (loops place) (other_loops s ++ loops piece) then Some {| target := place; stored := r |} else None
    | None => None
    end.

  Definition split_store (s : store) : option kernel :=
    if negb (among k (loops (target s))) then Some [s]
    else if reorders (loops (target s)) (k :: other_loops s)
            && is_partition k (including (loops (target s)) (free (stored s))) pieces
    then all_of (store_on_piece s) pieces
    else None.

  Definition check_split_loop (before after : kernel) : fault :=
    match all_of split_store before with
    | Some parts =>
        require same_kernel (concat parts) after else "the step does not give the kernel that it states"; None
    | None => refuse "the pieces do not tile the loop with fresh indices"
    end.

  Hypothesis free_covers : covers free.

  Lemma contribution_depends place s :
    depends_on (including (loops (target s)) (free (stored s))) (contribution place s).
  Proof.
    intros p q E. unfold contribution.
    rewrite (address_ext _ p q), (free_covers _ p q); [easy|..]; intros i Hi; apply E, has_including; auto.
  Qed.

  Lemma split_store_sound s parts place :
    split_store s = Some parts -> effect parts place = nested (loops (target s)) (contribution place s) (fun _ => 0%Z).
  Proof.
    unfold split_store. intro E. passed E; [injection E as <-; cbn; unfold nested; ring|].
    apply andb_prop in Heqb0 as [Horder%reorders_Permutation Hpartition].
    rewrite (nested_reorder _ _ _ Horder), nested_innermost.
    erewrite nested_ext by (intros; apply (partition_sound _ _ _ _ _ Hpartition), contribution_depends).
    rewrite (nested_add_all _ (fun piece => nested (loops piece) (fun q => contribution place s
      (moved [(k, piece)] q)))).
    unfold effect. f_equal. apply (all_of_map _ _ _ _ _ E). unfold store_on_piece. intros piece part _ Hpiece.
    passed Hpiece. injection Hpiece as <-. cbn [target]. rewrite <- nested_app.
    erewrite nested_reorder by (apply reorders_Permutation; eassumption). apply nested_ext. intros q _ _.
    unfold contribution. cbn [target stored]. erewrite address_substitute, substitute_sound; eauto.
  Qed.

  Lemma effect_concat parts place : effect (concat parts) place = add_all (map (fun part => effect part place) parts).
  Proof. induction parts; [easy|]. unfold effect in *. cbn [concat map]. now rewrite map_app, add_all_app, IHparts. Qed.

  Lemma split_loop_sound before after : check_split_loop before after = None -> same_effect before after.
  Proof.
    unfold check_split_loop. intros E place. passed E. erewrite <- (same_kernel_eq _ after) by eassumption.
    rewrite effect_concat. unfold effect at 1. f_equal. symmetry. eapply all_of_map; eauto using split_store_sound.
  Qed.
End SplitLoop.
