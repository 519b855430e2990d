(** [transposition]: one nest of sums is another with two indices exchanged, once the summed indices are renamed. *)

From Cortado Require Export Strip Substitution RingRule.

Section Transposition.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Variable free : term -> bits.

  Definition renaming (pairs : list (index * index)) : images :=
    map (fun '(old, new) => (old, index_subscript new)) pairs.

  (** An index that keeps its name cannot be captured. *)
  Definition changing : list (index * index) -> list (index * index) := filter (fun '(old, new) => negb (old =? new)%N).

  (** [a] is [source] with [i] and [j] exchanged. *)
  Definition check_exchanged (lefts rights renamed : list index) (i j : index) (a source : term) : fault :=
    let moves := combine rights renamed ++ [(j, i); (i, j)] in
    require negb (among i renamed) && negb (among j renamed) && negb (among i rights) && negb (among j rights)
    else "an exchanged index is listed as summed";
    require negb (length lefts =? 0) && distinct (map fst moves) && reorders renamed lefts
    else "the lists of indices do not correspond";
    require pairwise (fun old new => (extent old =? extent new)%positive) rights renamed
    else "a renamed index has another extent";
    require negb (existsb (has (free a)) lefts || existsb (has (free source)) rights)
    else "a listed index is free in its side";
    match strip_all free lefts a, strip_all free rights source with
    | Some x, Some y =>
        let free := extend_free free [y] in
        require forallb (fun k => among k rights || negb (has (free y) k)) renamed else "a renamed index is captured";
        match substitute free (renaming (changing moves)) y with
        | Some y => check_ring x y
        | None => refuse "a renamed index is captured"
        end
    | _, _ => refuse "a side is not a linear combination of sums over the listed indices"
    end.

  Definition check_transposition (lefts rights renamed : list index) (a b : term) : fault :=
    match op_of b with
    | Transpose i j source => check_exchanged lefts rights renamed i j a source
    | Mirror i j source =>
        require same source a else "the mirrored term is not the left side";
        check_exchanged lefts rights renamed i j a source
    | _ => refuse "the right side is neither a transpose nor a mirror"
    end.

  Hypothesis free_covers : covers free.

  (** [base], with each old index at the value that its new name has in [q]. *)
  Fixpoint assigned (olds news : list index) (q base : point) : point :=
    match olds, news with
    | old :: olds, new :: news => set (assigned olds news q base) old (q new)
    | _, _ => base
    end.

  Lemma assigned_set olds news q base k v :
    ~ In k news -> assigned olds news (set q k v) base = assigned olds news q base.
  Proof.
    revert news. induction olds; intros [|new news] Hk; try easy. cbn in *. f_equal; [apply IHolds | by_indices]; tauto.
  Qed.

  Lemma assigned_ext olds news q base base' k :
    length olds = length news -> In k olds \/ base k = base' k ->
    assigned olds news q base k = assigned olds news q base' k.
  Proof.
    revert news. induction olds; intros [|new news] Hlength Hk; try easy; cbn in *; [tauto|].
    by_indices. apply IHolds; intuition congruence.
  Qed.

  Lemma moved_renaming olds news others q :
    moved (renaming (combine olds news ++ others)) q = assigned olds news q (moved (renaming others) q).
  Proof.
    revert news. induction olds; intros [|new news]; try easy. cbn [combine app renaming map assigned].
    rewrite moved_cons, address_index. f_equal. apply IHolds.
  Qed.

  Lemma moved_changing pairs q :
    NoDup (map fst pairs) -> moved (renaming (changing pairs)) q = moved (renaming pairs) q.
  Proof.
    unfold changing, renaming. induction pairs as [|[old new] pairs IH]; [easy|]. cbn [map filter fst].
    intros [Hfirst Hrest]%NoDup_cons_iff.
    destruct (N.eqb_spec old new) as [<-|]; cbn [negb map]; rewrite !moved_cons, IH by easy; [|easy].
    extensionality k. rewrite address_index. by_indices. apply moved_other.
    now rewrite map_map, (map_ext _ fst) by now intros [].
  Qed.

  Lemma nested_rename olds news f p base :
    pairwise (fun old new => (extent old =? extent new)%positive) olds news = true -> NoDup news ->
    length olds = length news /\ nested news (fun q => f (assigned olds news q base)) p = nested olds f base.
  Proof.
    revert news f. induction olds as [|old olds IH]; intros [|new news] f E Hdistinct; try easy.
    cbn in E. apply andb_prop in E as [Hextent%Pos.eqb_eq E]. apply NoDup_cons_iff in Hdistinct as [Hnew Hdistinct].
    destruct (IH news (sum_over old f) E Hdistinct) as [Hlength Hrest]. split; [cbn; congruence|].
    rewrite !nested_innermost, <- Hrest. apply nested_ext. intros q _ _. unfold sum_over. rewrite Hextent.
    apply total_ext. intros v _. cbn [assigned]. rewrite assigned_set by easy. do 2 f_equal. by_indices.
  Qed.

  Lemma exchanged_sound lefts rights renamed i j a source :
    check_exchanged lefts rights renamed i j a source = None -> forall p, value a p = value source (swap p i j).
  Proof.
    unfold check_exchanged. intros E p. cbv zeta in E. passed E.
    rename t into x, t0 into y, t1 into y', Heqb1 into Hextents, Heqb3 into Hfresh. split_tests.
    assert (Horder : Permutation renamed lefts) by now apply reorders_Permutation.
    assert (Hdistinct : NoDup renamed) by (apply distinct_NoDup; unfold reorders in *; now split_tests).
    assert (Hi : ~ In i renamed) by now apply not_among. assert (Hj : ~ In j renamed) by now apply not_among.
    destruct (nested_rename _ _ (value y) p (swap p i j) Hextents Hdistinct) as [Hlength Hrename].
    erewrite (strip_all_sound _ free_covers _ a), (strip_all_sound _ free_covers _ source) by eassumption.
    rewrite <- Hrename, <- (nested_reorder _ _ _ Horder). apply nested_ext. intros q _ Hq.
    pose proof (extend_free_covers free [y] free_covers) as Hfree.
    erewrite (ring_sound _ _ E), (substitute_sound _ _ y y' Hfree) by eassumption.
    rewrite moved_changing, moved_renaming by now apply distinct_NoDup.
    apply Hfree. intros k Hk. apply assigned_ext; [easy|].
    destruct (among k rights) eqn:Hright; [left; now apply among_In | right].
    cbn [renaming map]. rewrite !moved_cons, moved_nil, !address_index. by_indices. apply Hq. intro Hin.
    apply (proj1 (forallb_forall _ _) Hfresh) in Hin. now rewrite Hright, Hk in Hin.
  Qed.

  Lemma transposition_sound lefts rights renamed a b : check_transposition lefts rights renamed a b = None -> equal a b.
  Proof.
    destruct b as [? op]. unfold check_transposition. cbn [op_of]. intros E p _.
    passed E; try discriminate; cbn [value].
    - eapply exchanged_sound, E.
    - split_tests. subst. destruct (_ <=? _)%Z; [easy | eapply exchanged_sound, E].
  Qed.
End Transposition.
