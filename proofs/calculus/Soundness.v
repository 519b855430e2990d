(** The checker is sound, whatever its hints are. *)

From Cortado Require Import Checker.

Section Chains.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.

  Lemma step_sound free is_source before s :
    covers free -> check_step free is_source before s = None -> given s -> same_effect before (result s).
  Proof.
    unfold check_step, given. intros Hfree E Hgiven. passed E. destruct (action s).
    - eapply replace_sound; eauto.
    - eapply round_sound; eauto.
    - eapply factor_sound; eauto.
    - eapply split_loop_sound; eauto.
  Qed.

  Lemma chain_sound free is_source chain position before :
    covers free -> check_chain (check_step free is_source) position before chain = Accepted ->
    each_step_holds before chain.
  Proof.
    intro Hfree. revert position before. induction chain; cbn; intros position before E; [easy|].
    passed E. eauto using step_sound.
  Qed.

  Lemma steps_compose chain before :
    each_step_holds before chain -> Forall given chain -> same_effect before (fold_left (fun _ => result) chain before).
  Proof.
    intros Hsteps Hgiven. revert before Hsteps. induction Hgiven as [|s rest Hs _ IH]; [easy|].
    intros before [Hfirst Hrest] place. rewrite (Hfirst Hs). now apply IH.
  Qed.
End Chains.

Theorem checker_is_sound : forall hints : Hints, sound (fun layout c => @check layout hints c = Accepted).
Proof.
  intros hints L c E F I. unfold check in E. passed E.
  apply chain_sound in E; [|apply extend_free_covers, everything_covers]. split; [easy | now apply steps_compose].
Qed.
