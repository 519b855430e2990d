(* The [variables] hint: subterms to keep as variables, so that an identity holds and expands to little.
   Candidates are tried at a point modulo a prime. Not trusted: a wrong answer can only cause a rejection. *)

open Proved
module Labelled = Map.Make (Int)

let label = Sharing.label
let monomial_limit = 2e6
let degree_limit = 1e3
let search_limit = 100_000_000

(* Two residues multiply within an OCaml integer. *)
let prime = 2147483629

type 'a arithmetic = {
  variable : int -> 'a;
  constant : literal -> 'a;
  sum : 'a -> 'a -> 'a;
  product : 'a -> 'a -> 'a;
}

let modular =
  let rec residue = function XH -> 1 | XO p -> 2 * residue p mod prime | XI p -> ((2 * residue p) + 1) mod prime in
  let signed = function Z0 -> 0 | Zpos p -> residue p | Zneg p -> (prime - residue p) mod prime in
  let halved x = (if x land 1 = 0 then x else x + prime) / 2 in
  {
    variable = Hashtbl.hash;
    constant = (fun c -> Nat.iter c.halvings halved (signed c.numerator));
    sum = (fun a b -> (a + b) mod prime);
    product = (fun a b -> a * b mod prime);
  }

(* Bounds on the number of monomials and on the degree. *)
let sizes =
  {
    variable = (fun _ -> (1.0, 1.0));
    constant = (fun _ -> (1.0, 0.0));
    sum = (fun (m, d) (n, e) -> (m +. n, Float.max d e));
    product = (fun (m, d) (n, e) -> (m *. n, d +. e));
  }

let inside = opened (fun _ -> false)

(* The value of each of [sides], and of each subterm that they need, by label. *)
let evaluate numbers variables sides =
  let values = Hashtbl.create 16 in
  let inverse divisor =
    let exact = match op_of divisor with Const c -> reciprocal c | _ -> None in
    match exact with Some r -> numbers.constant r | None -> numbers.variable (-label divisor)
  in
  let rec value t =
    let id = label t in
    match Hashtbl.find_opt values id with
    | Some known -> known
    | None ->
        let found =
          match op_of t with
          | Const c -> numbers.constant c
          | _ when Hashtbl.mem variables id -> numbers.variable id
          | Neg a -> numbers.product (numbers.constant (whole (Zneg XH))) (value a)
          | Add (a, b) -> numbers.sum (value a) (value b)
          | Mul (a, b) -> numbers.product (value a) (value b)
          | Div (a, b) -> numbers.product (value a) (inverse b)
          | _ -> numbers.variable id
        in
        Hashtbl.add values id found;
        found
  in
  (List.map value sides, values)

let holds variables a b = match evaluate modular variables [ a; b ] with [ x; y ], _ -> x = y | _ -> false

(* Visits each subterm after all that use it. A mark says which sides reach it: 1, 2, or 3 for both.
   [visit] returns the mark for the operands, or [None] to leave them alone. *)
let from_the_top a b visit =
  let push mark pending t =
    Labelled.update (label t) (fun old -> Some (t, Option.fold old ~none:mark ~some:(fun (_, m) -> m lor mark))) pending
  in
  let rec continue pending =
    match Labelled.max_binding_opt pending with
    | None -> ()
    | Some (id, (t, mark)) -> (
        let rest = Labelled.remove id pending in
        match visit t mark with
        | None -> continue rest
        | Some mark -> continue (List.fold_left (push mark) rest (inside t)))
  in
  continue (push 2 (push 1 Labelled.empty a) b)

(* The largest subterms that both sides have, and whatever is multiplied by zero. *)
let all_shared a b =
  let variables = Hashtbl.create 16 in
  from_the_top a b (fun t mark ->
      match op_of t with
      | _ when mark = 3 ->
          Hashtbl.add variables (label t) ();
          None
      | Mul (x, y) when is_zero_term x || is_zero_term y -> Some 3
      | _ -> Some mark);
  variables

(* Each shared subterm, from the top, that the identity can spare. *)
let spared a b =
  let variables = Hashtbl.create 16 and work = ref 0 in
  let reached side = snd (evaluate modular variables [ side ]) in
  let left = reached a and right = reached b in
  let is_spared id =
    work := !work + Hashtbl.length left + Hashtbl.length right;
    Hashtbl.add variables id ();
    holds variables a b || (Hashtbl.remove variables id; false)
  in
  from_the_top a b (fun t mark ->
      let id = label t in
      let is_shared = inside t <> [] && Hashtbl.mem left id && Hashtbl.mem right id in
      if is_shared && !work < search_limit && is_spared id then None else Some mark);
  variables

let variables a b =
  let if_small variables =
    let is_small (monomials, degree) = monomials <= monomial_limit && degree <= degree_limit in
    if List.for_all is_small (fst (evaluate sizes variables [ a; b ])) then
      Some (fun t -> Hashtbl.mem variables (label t))
    else None
  in
  let shared = all_shared a b in
  if holds shared a b then if_small shared else if holds (Hashtbl.create 1) a b then if_small (spared a b) else None
