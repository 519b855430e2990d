(** The checker in OCaml. Numbers stay Coq's own; only booleans, options, pairs, lists and strings become OCaml's. *)

From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlNativeString.
From Cortado Require Import Checker.

Extraction "proved.ml" check make normal_subscript.
