(** [split_sum]: a sum is the total of its sums over pieces of its range. *)

From Cortado Require Export Pieces.

Section SplitSum.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Add Field laws : field_laws.

  Definition sum_on_piece (free : term -> bits) (k : index) (body : term) (piece : subscript) : option term :=
    match substitute free [(k, piece)] body with
    | Some r => Some (make_nest (loops piece) r)
    | None => None
    end.

  Definition check_split_sum (free : term -> bits) (pieces : list subscript) (a b : term) : fault :=
    match op_of a with
    | Sum k body =>
        require is_partition k (free body) pieces else "the pieces do not tile the sum with fresh indices";
        match all_of (sum_on_piece free k body) pieces with
        | Some (first :: rest) =>
            require same (fold_left (fun x y => make (Add x y)) rest first) b
            else "the right side is not the sum split into these pieces";
            None
        | _ => refuse "an index of a piece is captured"
        end
    | _ => refuse "the left side is not a sum"
    end.

  Lemma value_added rest first p :
    value (fold_left (fun x y => make (Add x y)) rest first) p = add_all (map (fun t => value t p) (first :: rest)).
  Proof.
    revert first. induction rest; intro; cbn [fold_left]; [|rewrite IHrest; cbn [map]; rewrite value_make]; cbn; ring.
  Qed.

  Lemma split_sum_sound free pieces a b : covers free -> check_split_sum free pieces a b = None -> equal a b.
  Proof.
    destruct a as [? op]. unfold check_split_sum. cbn [op_of]. intros Hfree E p _. passed E. split_tests. subst b.
    rewrite value_added. cbn [value]. erewrite partition_sound by eauto. f_equal. symmetry.
    eapply all_of_map; [eassumption|]. unfold sum_on_piece. intros piece r _ Hpiece. passed Hpiece.
    injection Hpiece as <-. rewrite value_nested. apply nested_ext. intros. eapply substitute_sound; eauto.
  Qed.
End SplitSum.
