(** [linearity]: both sides are linear in some sums over one index, and they agree term by term. *)

From Cortado Require Export Strip RingRule.

Section Linearity.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.

  Definition is_sum_over (k : index) (t : term) : bool := match op_of t with Sum i _ => (i =? k)%N | _ => false end.

  Definition check_linearity (free : term -> bits) (sums : list term) (a b : term) : fault :=
    match sums with
    | Node _ (Sum k _) :: others =>
        require forallb (is_sum_over k) others else "the sums do not share one index";
        let chosen := map_of (map (fun t => (t, tt)) sums) in
        let integrand := strip free k (fun t => is_some (find_term chosen t)) [a; b] in
        match integrand a, integrand b with
        | Some a, Some b => check_ring a b
        | _, _ => refuse "a side is not a linear combination of the sums, with coefficients free of their index"
        end
    | _ => refuse "the sums do not share one index"
    end.

  Lemma linearity_sound free sums a b : covers free -> check_linearity free sums a b = None -> equal a b.
  Proof.
    unfold check_linearity. intros Hfree E p _. cbv zeta in E. passed E.
    erewrite (strip_sound free _ _ Hfree _ a), (strip_sound free _ _ Hfree _ b) by eassumption.
    apply total_ext. intros. now apply ring_sound.
  Qed.
End Linearity.
