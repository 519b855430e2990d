(* Between OCaml's numbers and Coq's. Trusted. *)

open Proved

let rec positive n = if n = 1 then XH else if n land 1 = 1 then XI (positive (n lsr 1)) else XO (positive (n lsr 1))
let natural n = if n = 0 then N0 else Npos (positive n)

(* [positive] shifts logically, so it reads [-min_int] as the 2^62 that it stands for. *)
let integer n = if n = 0 then Z0 else if n > 0 then Zpos (positive n) else Zneg (positive (-n))
let rec unary n = if n = 0 then O else S (unary (n - 1))
let rec of_unary = function O -> 0 | S n -> 1 + of_unary n
let rec of_positive = function XH -> 1 | XO p -> 2 * of_positive p | XI p -> (2 * of_positive p) + 1
let of_natural = function N0 -> 0 | Npos p -> of_positive p
let of_integer = function Z0 -> 0 | Zpos p -> of_positive p | Zneg p -> -of_positive p

(* A finite float in lowest terms, so that equal floats are equal literals. *)
let literal x =
  let rec lowest whole exponent =
    if whole land 1 = 0 then lowest (whole asr 1) (exponent + 1)
    else if exponent < 0 then { numerator = integer whole; halvings = unary (-exponent) }
    else { numerator = Nat.iter (unary exponent) Z.double (integer whole); halvings = O }
  in
  let fraction, exponent = Float.frexp x in
  if x = 0.0 then { numerator = Z0; halvings = O } else lowest (Float.to_int (Float.ldexp fraction 53)) (exponent - 53)
