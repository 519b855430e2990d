(** The reals are such a field, and a literal has its usual value there. So the claim is not empty. *)

From Coq Require Import Reals Lra RealField.
From Cortado Require Import Statement.
Open Scope R_scope.

Definition reals : Field := {| field_laws := Rfield; two_is_not_zero := ltac:(lra) |}.

Theorem literals_are_binary_fractions c : @number reals c = IZR (numerator c) / 2 ^ halvings c.
Proof.
  unfold number, Nat.iter. induction (halvings c) as [|k IH]; cbn [nat_rect pow].
  - assert (Hpositive : forall n, InitialRing.gen_phiPOS 1 Rplus Rmult n = IZR (Z.pos n)).
    { intro n. rewrite <- (InitialRing.same_gen (Eqsth R) (Eq_ext _ _ Ropp) (Rth_ARth (Eqsth R)
      (Eq_ext _ _ _) RTheory)).
      induction n; cbn [InitialRing.gen_phiPOS1]; rewrite ?IHn; [rewrite (Pos2Z.inj_xI n) | rewrite (Pos2Z.inj_xO n) |];
        rewrite ?plus_IZR, ?mult_IZR; lra. }
    destruct (numerator c); cbn; rewrite ?Hpositive, ?IZR_NEG; lra.
  - rewrite IH. cbn. field. apply pow_nonzero. lra.
Qed.
