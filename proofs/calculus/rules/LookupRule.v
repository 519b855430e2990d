(** [lookup]: every entry that a table read can reach is one literal. *)

From Cortado Require Export Terms.

Section Lookup.
  Context {F : Field} {L : Layout} {I : Inputs}.

  Definition all_below (n : positive) (test : Z -> bool) : bool :=
    Pos.peano_rect (fun _ => bool) (test 0%Z) (fun v rest => test (Z.pos v) && rest) n.

  Fixpoint all_reached (terms : list (index * Z)) (test : Z -> bool) (base : Z) : bool :=
    match terms with
    | [] => test base
    | (i, factor) :: rest => all_below (extent i) (fun v => all_reached rest test (base + factor * v))
    end.

  Definition check_lookup (is_source : N -> bool) (a b : term) : fault :=
    match op_of a, op_of b with
    | Load (Table n) place, Const c =>
        require is_source n else "a lookup reads a table that the first kernel does not";
        let t := tables n in
        require forallb (all_reached (by_index place) (fun spot => literal_eqb (read t spot) c))
          (nodup Z.eq_dec (map (origin place) cases))
        else "the table holds another value where the read can reach";
        None
    | _, _ => refuse "a lookup must turn a read of a table into a literal"
    end.

  Lemma all_below_sound n test v : all_below n test = true -> (0 <= v < Z.pos n)%Z -> test v = true.
  Proof.
    unfold all_below. induction n using Pos.peano_ind; intros E Hv; [now replace v with 0%Z by lia|].
    rewrite Pos.peano_rect_succ in E. split_tests. destruct (Z.eq_dec v (Z.pos n)) as [->|]; [easy|].
    apply IHn; [easy | lia].
  Qed.

  Lemma all_reached_sound terms test p base :
    in_range p -> all_reached terms test base = true -> test (base + weighted p terms)%Z = true.
  Proof.
    intro Hp. revert base. induction terms as [|[i factor] rest IH]; intros base E; [now rewrite Z.add_0_r|].
    rewrite weighted_cons, Z.add_assoc. apply IH, (all_below_sound _ _ _ E), Hp.
  Qed.

  Lemma lookup_sound is_source a b :
    table_is_as_listed {| reason := Lookup; lhs := a; rhs := b |} -> check_lookup is_source a b = None -> equal a b.
  Proof.
    destruct a as [? x], b as [? y]. unfold check_lookup. cbn [op_of]. intros Hlisted E p Hp. passed E.
    destruct Hlisted as [Hcase Hmemory]. cbn [value]. rewrite Hmemory. f_equal. apply literal_eqb_eq.
    apply (all_reached_sound _ (fun spot => literal_eqb (read _ spot) c) _ _ Hp).
    eapply forallb_forall; [eassumption|]. now apply nodup_In, in_map.
  Qed.
End Lookup.
