(** Equals for equals throughout a kernel. *)

From Cortado Require Export Free.

Section Replacement.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Add Field laws : field_laws.

  (** An inexact equation applies only to a node as it stands, and never inside a call or a divisor. *)
  Variables (exact : bool) (equations : term_map term).

  Definition entered (op : operation term) : list term :=
    match op, exact with
    | Apply _ _, false => []
    | Div a _, false => [a]
    | _, _ => operands op
    end.

  Definition rebuild (new : term -> term) (op : operation term) : operation term :=
    match op, exact with
    | Apply _ _, false => op
    | Div a b, false => Div (new a) b
    | _, _ => map_operands new op
    end.

  Definition keeps_range (op : operation term) : bool :=
    match op with Transpose i j _ | Mirror i j _ => (extent i =? extent j)%positive | _ => true end.

  (** The new term, and the left side of the equation that gave it. *)
  Definition replace_node (known : term -> term * option term) (t : term) : term * option term :=
    match find_term equations t with
    | Some r => (r, Some t)
    | None =>
        let rebuilt := if keeps_range (op_of t) then make (rebuild (fun a => fst (known a)) (op_of t)) else t in
        match (if exact then find_term equations rebuilt else None) with
        | Some r => (r, Some rebuilt)
        | None => (rebuilt, None)
        end
    end.

  Definition replacements : list term -> term_map (term * option term) :=
    tabulate (fun t => if find_term equations t then [] else entered (op_of t)) replace_node (fun t => (t, None)).

  Hypothesis equations_hold : all_entries equal equations.

  Lemma rebuild_sound new label op :
    keeps_range op = true -> (forall t, equal t (new t)) -> equal (Node label op) (Node 1 (rebuild new op)).
  Proof.
    intros Hkeeps Hnew p Hp.
    assert (Hmapped : value (Node label op) p = value (Node 1 (map_operands new op)) p).
    { symmetry. apply (congruence (fun p q => p = q /\ in_range q)); [|intros a _ q ? [<- Hq]; symmetry;
      now apply Hnew].
      destruct op; cbn in Hkeeps |- *; split_tests; auto.
      all: repeat apply conj; intros; auto; try (split; [easy|]); intro k; by_indices.
      all: first [rewrite Hkeeps; apply Hp | rewrite <- Hkeeps; apply Hp]. }
    unfold rebuild. destruct op, exact; auto. cbn. now rewrite (Hnew a).
  Qed.

  Lemma replacements_sound roots t : equal t (fst (recall (fun t => (t, None)) (replacements roots) t)).
  Proof.
    apply (walk_keeps _ _ _ (fun t found => equal t (fst found))); [easy|]. clear t.
    intros known Hknown t. unfold replace_node. destruct (find_term equations t) eqn:E; [now apply equations_hold|].
    set (rebuilt := if keeps_range _ then _ else _).
    assert (Hrebuilt : equal t rebuilt).
    { subst rebuilt. destruct t, (keeps_range _) eqn:?; [|easy]. intros p Hp. rewrite value_make.
      now apply rebuild_sound. }
    destruct (if exact then _ else _) eqn:Hagain; [|easy]. passed Hagain.
    intros p Hp. rewrite Hrebuilt by easy. now apply equations_hold.
  Qed.
End Replacement.

Section Kernels.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Add Field laws : field_laws.

  Definition same_kernel : kernel -> kernel -> bool :=
    pairwise (fun a b => subscript_eqb (target a) (target b) && same (stored a) (stored b)).

  Lemma same_kernel_eq a b : same_kernel a b = true -> a = b.
  Proof. apply pairwise_eq. intros [] [] E. cbn in E. split_tests. f_equal; auto using subscript_eqb_eq. Qed.

  (** The stores with new values, less those that now add zero. *)
  Definition map_stores (new : term -> term) (k : kernel) : kernel :=
    filter (fun s => negb (is_zero_term (stored s))) (map (fun s => {| target := target s;
      stored := new (stored s) |}) k).

  Definition count_used (found : term_map (term * option term)) : nat :=
    let note used '(_, (_, side)) := match side with Some t => (t, tt) :: used | None => used end in
    length (entries (map_of (fold_left note (entries found) []))).

  Definition check_replacement (exact : bool) (pairs : list (term * term)) (before after : kernel) : fault :=
    let found := replacements exact (map_of pairs) (map stored before) in
    require count_used found =? length pairs else "an equation applies nowhere in the kernel";
    require same_kernel (map_stores (fun t => fst (recall (fun t => (t, None)) found t)) before) after
    else "the step does not give the kernel that it states";
    None.

  Lemma map_stores_sound new k : (forall t, equal t (new t)) -> same_effect k (map_stores new k).
  Proof.
    intros Hnew place. unfold effect, map_stores, add_all. induction k as [|s k IH]; [easy|].
    cbn [map filter fold_right stored]. rewrite IH.
    rewrite (nested_ext _ _ (contribution place {| target := target s; stored := new (stored s) |})).
    - destruct (is_zero_term _) eqn:E; [|easy]. cbn [negb].
      rewrite (nested_ext _ _ (fun _ => zero)), nested_zero; [ring|].
      intros. unfold contribution. cbn. rewrite (value_zero _ _ E). now destruct (_ =? _)%Z.
    - intros q Hq _. unfold contribution. cbn. rewrite (Hnew (stored s)); [easy|]. apply Hq. intro. lia.
  Qed.

  Lemma replacement_sound exact pairs before after :
    Forall (fun '(a, b) => equal a b) pairs -> check_replacement exact pairs before after = None ->
    same_effect before after.
  Proof.
    unfold check_replacement. intros Hpairs E. passed E. erewrite <- (same_kernel_eq _ after) by eassumption.
    apply map_stores_sound, replacements_sound, all_entries_map_of, Hpairs.
  Qed.
End Kernels.
