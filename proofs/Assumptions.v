(** The theorems, and what they rest on. `make proofs` fails if an axiom here is not in axioms.txt. *)

From Cortado Require Import Statement Checker Soundness OverReals Model Bounds.

(** Naming the type ties the theorem to the function that is extracted. *)
Definition theorems :=
  (checker_is_sound : forall hints, sound (fun layout c => @check layout hints c = Accepted),
   @Terms.value_make, @Subscripts.address_normal, literals_are_binary_fractions, @normal_range_rounds_alike,
   @sum_in_any_order, @product_in_any_order, @dot_product_in_any_order, @distributing_keeps_the_bound,
   @rounded_table_in_a_sum).

Print Assumptions checker_is_sound.
Print Assumptions theorems.
