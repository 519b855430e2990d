(** The indices on which a term's value can depend. *)

From Cortado Require Export Memo.

(** A set of indices, as the bits of an integer. *)
Definition bits := Z.
Definition everything : bits := (-1)%Z.
Definition has (s : bits) (i : index) : bool := Z.testbit s (Z.of_N i).
Definition including (indices : list index) (s : bits) : bits :=
  fold_right (fun i s => Z.setbit s (Z.of_N i)) s indices.
Definition without (i : index) (s : bits) : bits := Z.clearbit s (Z.of_N i).
Definition within (a b : bits) : bool := (Z.ldiff a b =? 0)%Z.

Lemma has_everything i : has everything i = true.
Proof. apply Z.bits_m1. lia. Qed.

Lemma has_including indices s i : has (including indices s) i = true <-> In i indices \/ has s i = true.
Proof.
  unfold has, including. induction indices; cbn [fold_right In]; [tauto|].
  rewrite Z.setbit_iff, IHindices, N2Z.inj_iff by lia. tauto.
Qed.

Lemma has_without k s i : has (without k s) i = true <-> has s i = true /\ k <> i.
Proof. unfold has, without. now rewrite Z.clearbit_iff, N2Z.inj_iff. Qed.

Section Free.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.

  Definition free_in_operands (free : term -> bits) (op : operation term) : bits :=
    fold_right (fun a => Z.lor (free a)) 0%Z (operands op).

  Definition free_in (free : term -> bits) (op : operation term) : bits :=
    let below := free_in_operands free op in
    match op with
    | Load _ place => including (loops place) below
    | Sum i _ => without i below
    | Transpose i j _ | Mirror i j _ => including [i; j] below
    | _ => below
    end.

  (** [known], extended to [roots]. It answers [everything] for a term that it has not seen. *)
  Definition extend_free (known : term -> bits) (roots : list term) : term -> bits :=
    let is_new t := (known t =? everything)%Z in
    walk (fun t => if is_new t then operands (op_of t) else [])
      (fun free t => if is_new t then free_in free (op_of t) else known t) known roots.

  Definition agree (s : bits) (p q : point) : Prop := forall i, has s i = true -> p i = q i.
  Definition depends_on (s : bits) (f : point -> K) : Prop := forall p q, agree s p q -> f p = f q.
  Definition covers (free : term -> bits) : Prop := forall t, depends_on (free t) (value t).

  Lemma everything_covers : covers (fun _ => everything).
  Proof. intros t p q E. f_equal. extensionality i. apply E, has_everything. Qed.

  Lemma has_operand free op a i :
    In a (operands op) -> has (free a) i = true -> has (free_in_operands free op) i = true.
  Proof.
    unfold free_in_operands, has. induction (operands op); cbn [In fold_right]; [easy|].
    rewrite Z.lor_spec, orb_true_iff. intros [->|]; auto.
  Qed.

  Lemma free_in_covers free label op : covers free -> depends_on (free_in free op) (value (Node label op)).
  Proof.
    intros Hfree p q E. rewrite <- (map_operands_id op) at 1.
    apply (congruence (agree (free_in_operands free op))).
    - unfold free_in in E. set (below := free_in_operands free op) in *. clearbody below.
      destruct op; cbn [passes_down]; try exact E; unfold agree in *.
      + apply address_ext. intros. apply E, has_including. auto.
      + intros v _ k Hk. by_indices. apply E, has_without. auto.
      + intros k Hk. by_indices; apply E, has_including; cbn; auto.
      + repeat split; intros; by_indices; apply E, has_including; cbn; auto.
    - intros a Ha p' q' E'. apply Hfree. intros i Hi. eapply E', has_operand; eauto.
  Qed.

  Lemma extend_free_covers known roots : covers known -> covers (extend_free known roots).
  Proof.
    intro Hknown. unfold covers, extend_free. apply (walk_keeps _ _ _ (fun t s => depends_on s (value t))); [easy|].
    intros free Hfree [label op]. destruct (_ =? _)%Z; [now apply free_in_covers | apply Hknown].
  Qed.

  Lemma not_free free t i p v : covers free -> has (free t) i = false -> value t (set p i v) = value t p.
  Proof. intros Hfree Hi. apply Hfree. intros k Hk. by_indices. Qed.
End Free.
