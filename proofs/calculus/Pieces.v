(** A range cut into pieces, each of which is [start] or [start + index]. *)

From Cortado Require Export Substitution.

Section Pieces.
  Context {F : Field} {L : Layout} {I : Inputs}.
  Add Field laws : field_laws.

  Definition width (piece : subscript) : option positive :=
    match by_index piece, by_runtime piece with
    | [], [] => Some 1%positive
    | [(i, 1%Z)], [] => Some (extent i)
    | _, _ => None
    end.

  (** Whether [pieces] run in order from [next] up to [limit]. *)
  Fixpoint tiles (next limit : Z) (pieces : list subscript) : bool :=
    match pieces with
    | [] => (next =? limit)%Z
    | piece :: rest =>
        match width piece with
        | Some n => (offset piece =? next)%Z && tiles (next + Z.pos n) limit rest
        | None => false
        end
    end.

  (** The pieces tile the range of [k], and bring no index that is [taken] other than [k]. *)
  Definition is_partition (k : index) (taken : bits) (pieces : list subscript) : bool :=
    tiles 0 (Z.pos (extent k)) pieces
    && forallb (fun piece => forallb (fun i => negb (has (without k taken) i)) (loops piece)) pieces.

  Definition over_piece (g : Z -> K) (p : point) (piece : subscript) : K :=
    nested (loops piece) (fun q => g (address piece q)) p.

  Lemma over_piece_total g p piece n :
    width piece = Some n -> over_piece g p piece = total (Pos.to_nat n) (fun v => g (offset piece + v)%Z).
  Proof.
    destruct piece as [first terms others]. unfold width, over_piece, address, origin. cbn [by_index by_runtime offset].
    intro E. passed E; injection E as <-.
    - change (Pos.to_nat 1) with 1. cbn. rewrite !Z.add_0_r. ring.
    - apply total_ext. intros. cbn -[Z.mul Z.add]. f_equal. by_indices. lia.
  Qed.

  Lemma tiles_total g p limit pieces next :
    tiles (Z.of_nat next) (Z.of_nat limit) pieces = true ->
    total limit g = (total next g + add_all (map (over_piece g p) pieces))%K.
  Proof.
    revert next. induction pieces as [|piece rest IH]; cbn [tiles map]; intros next E; passed E; split_tests.
    - apply Nat2Z.inj in E as ->. cbn. ring.
    - rewrite (IH (Pos.to_nat p0 + next)), total_split.
      + unfold add_all. cbn [fold_right]. erewrite (over_piece_total g p piece), H by eassumption. ring.
      + rewrite <- H0. f_equal. lia.
  Qed.

  Lemma partition_sound k taken pieces f p :
    is_partition k taken pieces = true -> depends_on taken f ->
    sum_over k f p = add_all (map (fun piece => nested (loops piece) (fun q => f (moved [(k, piece)] q)) p) pieces).
  Proof.
    intros [Htiles Hfresh]%andb_prop Hf. rewrite <- positive_nat_Z in Htiles. unfold sum_over.
    rewrite (tiles_total _ p _ _ 0 Htiles). cbn [total]. rewrite (Radd_0_l (F_R field_laws)).
    f_equal. apply map_ext_in. intros piece Hin. apply nested_ext. intros q _ Hq. apply Hf. intros i Hi.
    rewrite moved_cons, moved_nil. by_indices. symmetry. apply Hq. intro Hloop.
    rewrite forallb_forall in Hfresh. specialize (Hfresh _ Hin). rewrite forallb_forall in Hfresh.
    specialize (Hfresh _ Hloop). now rewrite (proj2 (has_without k taken i)) in Hfresh by auto.
  Qed.
End Pieces.
