(** Exact arithmetic on literals. *)

From Cortado Require Export Base.
From Coq Require Import InitialRing.

Definition whole (n : Z) : literal := {| numerator := n; halvings := 0 |}.
Definition halve (c : literal) : literal := {| numerator := numerator c; halvings := S (halvings c) |}.
Definition is_zero (c : literal) : bool := (numerator c =? 0)%Z.
Definition literal_eqb (a b : literal) : bool := (numerator a =? numerator b)%Z && (halvings a =? halvings b).

Definition times (a b : literal) : literal :=
  {| numerator := numerator a * numerator b; halvings := halvings a + halvings b |}.

Fixpoint aligned_sum (m : Z) (j : nat) (n : Z) (k : nat) : literal :=
  match j, k with
  | S j, S k => halve (aligned_sum m j n k)
  | O, _ => {| numerator := Nat.iter k Z.double m + n; halvings := k |}
  | _, O => {| numerator := Nat.iter j Z.double n + m; halvings := j |}
  end.
Definition plus (a b : literal) : literal := aligned_sum (numerator a) (halvings a) (numerator b) (halvings b).

(** Only a power of two, of either sign, has a reciprocal among the literals. *)
Definition reciprocal (c : literal) : option literal :=
  let guess :=
    {| numerator := Nat.iter (halvings c) Z.double (Z.sgn (numerator c));
       halvings := Z.to_nat (Z.log2 (Z.abs (numerator c))) |} in
  if is_zero (plus (times c guess) (whole (-1))) then Some guess else None.

Lemma literal_eqb_eq a b : literal_eqb a b = true -> a = b.
Proof. destruct a, b. unfold literal_eqb. cbn. intro. split_tests. congruence. Qed.

Section Values.
  Context {F : Field}.
  Add Field laws : field_laws.
  Open Scope K_scope.

  Let morphism := gen_phiZ_morph (Eqsth K) (Eq_ext add mul neg) (F_R field_laws).
  Let power (k : nat) : K := Nat.iter k (mul (inv (one + one))) one.

  Lemma integer_add m n : integer (m + n) = integer m + integer n.
  Proof. apply (morph_add morphism). Qed.

  Lemma integer_mul m n : integer (m * n) = integer m * integer n.
  Proof. apply (morph_mul morphism). Qed.

  Local Lemma power_next k : power (S k) = inv (one + one) * power k.
  Proof. easy. Qed.

  Local Lemma number_scaled c : number c = integer (numerator c) * power (halvings c).
  Proof. unfold number, power, Nat.iter. induction (halvings c) as [|k IH]; cbn [nat_rect]; [|rewrite IH]; ring. Qed.

  Local Lemma doubled k m : integer (Nat.iter k Z.double m) * power k = integer m.
  Proof.
    induction k; [cbn; ring|]. change (Nat.iter (S k) Z.double m) with (Z.double (Nat.iter k Z.double m)).
    rewrite Z.double_spec, <- Z.add_diag, integer_add, power_next, <- IHk. field. apply two_is_not_zero.
  Qed.

  Lemma number_zero c : is_zero c = true -> number c = zero.
  Proof. unfold is_zero. intro H. split_tests. rewrite number_scaled, H. cbn. ring. Qed.

  Lemma number_times a b : number (times a b) = number a * number b.
  Proof.
    rewrite !number_scaled. cbn [times numerator halvings]. rewrite integer_mul.
    assert (E : forall j k, power (j + k) = power j * power k); [|rewrite E; ring].
    induction j; intro k; cbn [Nat.add]; [cbn | rewrite !power_next, IHj]; ring.
  Qed.

  Lemma number_plus a b : number (plus a b) = number a + number b.
  Proof.
    rewrite (number_scaled a), (number_scaled b). destruct a as [m j], b as [n k]. unfold plus.
    cbn [numerator halvings].
    revert k. induction j as [|j IH]; intro k; [|destruct k]; cbn [aligned_sum].
    - rewrite number_scaled. cbn [numerator halvings]. rewrite integer_add, <- (doubled k m).
      change (power 0) with one. ring.
    - rewrite number_scaled. cbn [numerator halvings]. rewrite integer_add, <- (doubled (S j) n).
      change (power 0) with one. ring.
    - change (number (halve ?c)) with (inv (one + one) * number c). rewrite IH, !power_next. ring.
  Qed.

  Lemma number_one : number (whole 1) = one.
  Proof. easy. Qed.

  Lemma number_minus_one : number (whole (-1)) = neg one.
  Proof. easy. Qed.

  Lemma number_reciprocal c r : reciprocal c = Some r -> inv (number c) = number r.
  Proof.
    unfold reciprocal. set (guess := Build_literal _ _). destruct (is_zero _) eqn:E; [|easy]. intros [= <-].
    apply number_zero in E. rewrite number_plus, number_times, number_minus_one in E.
    assert (Hone : number c * number guess = one) by (transitivity (zero + one); [rewrite <- E|]; ring).
    assert (number c <> zero) by (intro Hzero; apply (F_1_neq_0 field_laws); rewrite <- Hone, Hzero; ring).
    transitivity (inv (number c) * (number c * number guess)); [rewrite Hone; ring | now field].
  Qed.
End Values.
