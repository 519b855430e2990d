(* The [intern] hint: one node for each operation, labelled in order of creation. Not trusted. *)

open Proved

let label (Node (label, _)) = Numbers.of_positive label

module Known = Hashtbl.Make (struct
  type t = int operation

  let equal = ( = )

  (* The default would see only the lowest bits of a literal. *)
  let hash = Hashtbl.hash_param 256 256
end)

let key = function
  | Const c -> Const c
  | Load (array, place) -> Load (array, place)
  | Neg a -> Neg (label a)
  | Add (a, b) -> Add (label a, label b)
  | Mul (a, b) -> Mul (label a, label b)
  | Div (a, b) -> Div (label a, label b)
  | Apply (name, arguments) -> Apply (name, List.map label arguments)
  | Sum (i, a) -> Sum (i, label a)
  | Transpose (i, j, a) -> Transpose (i, j, label a)
  | Mirror (i, j, a) -> Mirror (i, j, label a)

let older_first = function
  | Add (a, b) when label b < label a -> Add (b, a)
  | Mul (a, b) when label b < label a -> Mul (b, a)
  | op -> op

let interner () =
  let known = Known.create 4096 in
  fun op ->
    let op = older_first op in
    let key = key op in
    match Known.find_opt known key with
    | Some node -> node
    | None ->
        let node = Node (Numbers.positive (Known.length known + 1), op) in
        Known.add known key node;
        node
