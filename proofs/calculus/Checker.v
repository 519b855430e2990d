(** The checker: a certificate's nodes, and then each of its steps. *)

From Cortado Require Export ReplaceChange RoundChange FactorChange SplitLoopChange.

(** Steps count from 1. A fault in the nodes or in the first kernel is at step 0. *)
Inductive verdict := Accepted | Rejected (at_step : nat) (cause : string).

Section Checker.
  Context {L : Layout} {H : Hints}.

  Definition is_well_formed (free : term -> bits) (t : term) : bool :=
    match op_of t with
    | Transpose i j body | Mirror i j body =>
        negb (i =? j)%N && (extent i =? extent j)%positive && has (free body) i && has (free body) j
    | _ => true
    end.

  Definition is_closed (free : term -> bits) : kernel -> bool :=
    forallb (fun s => within (free (stored s)) (including (loops (target s)) 0%Z)).

  Definition tables_read (k : kernel) : list N :=
    let note found t :=
      match op_of t with Load (Table n) _ => if among n found then found else n :: found | _ => found end in
    fold_left note (subterms (map stored k)) [].

  Definition check_step (free : term -> bits) (is_source : N -> bool) (before : kernel) (s : step) : fault :=
    require is_closed free (result s) else "a stored value has an index that no loop binds";
    match action s with
    | Replace equations => check_replace free is_source equations
    | Round constants => check_round free is_source constants
    | Factor reads => check_factor free is_source reads
    | SplitLoop k pieces => check_split_loop free k pieces
    end before (result s).

  Fixpoint check_chain (check_one : kernel -> step -> fault) (position : nat) (before : kernel) (chain : list step)
      : verdict :=
    match chain with
    | [] => Accepted
    | s :: rest =>
        match check_one before s with
        | None => check_chain check_one (S position) (result s) rest
        | Some cause => Rejected position cause
        end
    end.

  Definition check (c : proof) : verdict :=
    let free := extend_free (fun _ => everything) (nodes c) in
    let sources := tables_read (start c) in
    if negb (forallb (is_well_formed free) (nodes c))
    then Rejected 0 "a transpose or mirror needs two distinct indices of one extent, both free in its body"
    else if negb (is_closed free (start c)) then Rejected 0 "a stored value has an index that no loop binds"
    else check_chain (check_step free (fun n => among n sources)) 1 (start c) (steps c).
End Checker.
