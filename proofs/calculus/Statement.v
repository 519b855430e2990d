(** What it means for a checker of certificates to be sound. The claim is at the end, and uses nothing but this file
    and the standard library. Soundness.v proves it. *)

From Coq Require Import String ZArith List Field_theory InitialRing.
Import ListNotations.

(** * Kernels *)

Notation index := N (only parsing).

(** [numerator / 2 ^ halvings]. Every finite float is one. *)
Record literal := { numerator : Z; halvings : nat }.

(** A constant, plus multiples of indices and of run-time integers. *)
Record subscript := { offset : Z; by_index : list (index * Z); by_runtime : list (nat * Z) }.

Inductive array := Argument (parameter : N) (stride : Z) | Table (number : N).

Inductive operation {T : Type} :=
| Const (c : literal)
| Load (from : array) (place : subscript)
| Neg (a : T)
| Add (a b : T)
| Mul (a b : T)
| Div (a b : T)
| Apply (name : string) (arguments : list T)
| Sum (i : index) (body : T)
| Transpose (i j : index) (body : T)
| Mirror (i j : index) (body : T).
Arguments operation : clear implicits.

(** The label has no meaning. It lets the checker visit a shared subterm once. *)
Inductive term := Node (label : positive) (op : operation term).

(** [A[target] += stored], for all values of the indices in [target]. *)
Record store := { target : subscript; stored : term }.
Definition kernel := list store.

(** * Certificates *)

Record table := { entry_count : Z; entry : Z -> literal }.

(** [cases] lists the values that the run-time integers can take together. *)
Class Layout := { extent : index -> positive; tables : N -> table; cases : list (list Z) }.

Inductive rule :=
| Ring
| Linearity (sums : list term)
| Exchange
| SplitSum (pieces : list subscript)
| Reshape (digits : list index)
| Nest (lefts rights : list index)
| Lookup
| Transposition (lefts rights renamed : list index).

Record equation := { reason : rule; lhs : term; rhs : term }.

Inductive change :=
| Replace (equations : list equation)
| Round (constants : list (term * term))
| Factor (reads : list (term * term))
| SplitLoop (i : index) (pieces : list subscript).

Record step := { action : change; result : kernel }.
Record proof := { nodes : list term; start : kernel; steps : list step }.

(** * Meaning *)

(** Any field in which a literal has a value. *)
Class Field := {
  K : Type;
  zero : K; one : K; add : K -> K -> K; mul : K -> K -> K; sub : K -> K -> K; neg : K -> K;
  div : K -> K -> K; inv : K -> K;
  field_laws : field_theory zero one add mul sub neg div inv eq;
  two_is_not_zero : add one one <> zero
}.
Declare Scope K_scope.
Delimit Scope K_scope with K.
Bind Scope K_scope with K.
Infix "+" := add : K_scope.
Infix "*" := mul : K_scope.

(** One call of a kernel: what each array holds, what each function returns, and the run-time integers. *)
Class Inputs {F : Field} := { memory : array -> Z -> K; call : string -> list K -> K; runtimes : list Z }.

(** A value for each index. *)
Definition point := index -> Z.
Definition set (p : point) (i : index) (v : Z) : point := fun k => if N.eqb k i then v else p k.
Definition swap (p : point) (i j : index) : point := set (set p i (p j)) j (p i).

Definition weighted {V} (get : V -> Z) (terms : list (V * Z)) : Z :=
  fold_right (fun '(v, factor) rest => factor * get v + rest)%Z 0%Z terms.
Definition origin (s : subscript) (case : list Z) : Z := offset s + weighted (fun n => nth n case 0%Z) (by_runtime s).
Definition loops (s : subscript) : list index := map fst (by_index s).

Definition read (t : table) (place : Z) : literal :=
  if ((0 <=? place) && (place <? entry_count t))%Z%bool then entry t place else {| numerator := 0; halvings := 0 |}.

Section Meaning.
  Context {F : Field} {L : Layout} {I : Inputs}.

  Definition integer : Z -> K := gen_phiZ zero one add mul neg.
  Definition number (c : literal) : K := Nat.iter (halvings c) (mul (inv (one + one))) (integer (numerator c)).
  Definition address (s : subscript) (p : point) : Z := origin s runtimes + weighted p (by_index s).

  (** [f 0 + ... + f (n - 1)] *)
  Fixpoint total (n : nat) (f : Z -> K) : K := match n with O => zero | S m => total m f + f (Z.of_nat m) end.
  Definition sum_over (i : index) (f : point -> K) (p : point) : K :=
    total (Pos.to_nat (extent i)) (fun v => f (set p i v)).
  Definition nested (indices : list index) (f : point -> K) : point -> K := fold_right sum_over f indices.
  Definition add_all : list K -> K := fold_right add zero.

  Fixpoint value (t : term) (p : point) : K :=
    let 'Node _ op := t in
    match op with
    | Const c => number c
    | Load from place => memory from (address place p)
    | Neg a => neg (value a p)
    | Add a b => value a p + value b p
    | Mul a b => value a p * value b p
    | Div a b => div (value a p) (value b p)
    | Apply name arguments => call name (map (fun a => value a p) arguments)
    | Sum i body => sum_over i (value body) p
    | Transpose i j body => value body (swap p i j)
    | Mirror i j body => if (p j <=? p i)%Z then value body p else value body (swap p i j)
    end.

  (** What a store, and then a kernel, adds to [A[place]]. *)
  Definition contribution (place : Z) (s : store) (p : point) : K :=
    if (address (target s) p =? place)%Z then value (stored s) p else zero.
  Definition effect (k : kernel) (place : Z) : K :=
    add_all (map (fun s => nested (loops (target s)) (contribution place s) (fun _ => 0%Z)) k).

  Definition same_effect (a b : kernel) : Prop := forall place, effect a place = effect b place.
  Definition in_range (p : point) : Prop := forall i, (0 <= p i < Z.pos (extent i))%Z.
  Definition equal (a b : term) : Prop := forall p, in_range p -> value a p = value b p.

  (** * What a step takes for granted *)

  (** A lookup: its table holds what the certificate lists, and the run-time integers are one of the cases. *)
  Definition table_is_as_listed (e : equation) : Prop :=
    match reason e, lhs e with
    | Lookup, Node _ (Load (Table n) _) =>
        In runtimes cases /\ forall place, memory (Table n) place = number (read (tables n) place)
    | _, _ => True
    end.

  (** A rounding or a factoring: the two terms of each pair are equal. No other step assumes anything. *)
  Definition given (s : step) : Prop :=
    match action s with
    | Replace equations => Forall table_is_as_listed equations
    | Round pairs | Factor pairs => Forall (fun '(old, new) => equal old new) pairs
    | SplitLoop _ _ => True
    end.

  Fixpoint each_step_holds (k : kernel) (chain : list step) : Prop :=
    match chain with
    | [] => True
    | s :: rest => (given s -> same_effect k (result s)) /\ each_step_holds (result s) rest
    end.
End Meaning.

(** * The claim *)

Definition final (c : proof) : kernel := fold_left (fun _ => result) (steps c) (start c).

(** The first half speaks of each step alone, so it holds of the exact steps even for the tables as rounded. *)
Definition sound (accepts : Layout -> proof -> Prop) : Prop :=
  forall (L : Layout) (c : proof), accepts L c ->
  forall (F : Field) (I : Inputs),
    each_step_holds (start c) (steps c) /\ (Forall given (steps c) -> same_effect (start c) (final c)).

(** What the checker asks of unproved code. Only [same] must be right, and only when it says yes. *)
Class Hints := {
  same : term -> term -> bool;
  same_is_equal : forall a b, same a b = true -> a = b;
  (** The one node for an operation. *)
  intern : operation term -> term;
  (** The subterms to keep as variables in a polynomial identity, or [None] to give up. *)
  variables : term -> term -> option (term -> bool)
}.
