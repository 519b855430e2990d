(* A certificate's JSON as the values that the theorem speaks of. Trusted. *)

open Proved

(* A reference to nothing makes the proof false, not the file unreadable. *)
exception Undefined of string

type kernel = Readable of layout * proof | Broken of { step : int; cause : string }

type scope = {
  indices : int;
  runtimes : int;
  table_count : int;
  (* Those read so far. *)
  defined : (int, term) Hashtbl.t;
}

let extent_limit = 1 lsl 20

let below what limit json =
  let n = Json.count json in
  if n < limit then n else raise (Undefined (Printf.sprintf "%s %d is not defined" what n))

let index scope json = Numbers.natural (below "index" scope.indices json)
let node scope json = Hashtbl.find scope.defined (below "node" (Hashtbl.length scope.defined) json)
let integer json = Numbers.integer (Json.int json)

let subscript scope json =
  let variable = function
    | `Assoc [ ("index", i) ], factor -> Either.Left (index scope i, factor)
    | `Assoc [ ("runtime", n) ], factor ->
        Either.Right (Numbers.unary (below "run-time integer" scope.runtimes n), factor)
    | json, _ -> Json.expected "an index or a run-time integer" json
  in
  let offset, terms = Json.pair integer (Json.list (Json.pair Fun.id integer)) json in
  let by_index, by_runtime = List.partition_map variable terms in
  normal_subscript { offset; by_index; by_runtime }

let array scope = function
  | `Assoc [ ("table", n) ] -> Table (Numbers.natural (below "table" scope.table_count n))
  | `Assoc [ ("argument", json) ] ->
      let get = Json.record [ "parameter"; "stride" ] json in
      Argument (Numbers.natural (Json.count (get "parameter")), integer (get "stride"))
  | json -> Json.expected "an array" json

let operation scope json =
  let node = node scope and index = index scope in
  match json with
  | `Assoc [ ("const", x) ] -> Const (Numbers.literal (Json.float x))
  | `Assoc [ ("load", `List [ from; place ]) ] -> Load (array scope from, subscript scope place)
  | `Assoc [ ("neg", a) ] -> Neg (node a)
  | `Assoc [ ("add", `List [ a; b ]) ] -> Add (node a, node b)
  | `Assoc [ ("mul", `List [ a; b ]) ] -> Mul (node a, node b)
  | `Assoc [ ("div", `List [ a; b ]) ] -> Div (node a, node b)
  | `Assoc [ ("apply", `List [ name; arguments ]) ] -> Apply (Json.string name, Json.list node arguments)
  | `Assoc [ ("sum", `List [ i; body ]) ] -> Sum (index i, node body)
  | `Assoc [ ("transpose", `List [ i; j; body ]) ] -> Transpose (index i, index j, node body)
  | `Assoc [ ("mirror", `List [ i; j; body ]) ] -> Mirror (index i, index j, node body)
  | _ -> Json.expected "a node" json

let stores scope =
  Json.list (fun json ->
      let get = Json.record [ "at"; "value" ] json in
      { target = subscript scope (get "at"); stored = node scope (get "value") })

let rule scope = function
  | `String "ring" -> Ring
  | `String "exchange" -> Exchange
  | `String "lookup" -> Lookup
  | `Assoc [ ("linearity", json) ] -> Linearity (Json.list (node scope) (Json.record [ "sums" ] json "sums"))
  | `Assoc [ ("split_sum", json) ] -> SplitSum (Json.list (subscript scope) (Json.record [ "pieces" ] json "pieces"))
  | `Assoc [ ("reshape", json) ] -> Reshape (Json.list (index scope) (Json.record [ "onto" ] json "onto"))
  | `Assoc [ ("nest", json) ] ->
      let indices key = Json.list (index scope) (Json.record [ "left"; "right" ] json key) in
      Nest (indices "left", indices "right")
  | `Assoc [ ("transposition", json) ] ->
      let indices key = Json.list (index scope) (Json.record [ "left"; "right"; "renamed" ] json key) in
      Transposition (indices "left", indices "right", indices "renamed")
  | json -> Json.expected "a rule" json

let equation scope json =
  let get = Json.record [ "rule"; "left"; "right" ] json in
  { reason = rule scope (get "rule"); lhs = node scope (get "left"); rhs = node scope (get "right") }

let change scope = function
  | `Assoc [ ("replace", json) ] -> Replace (Json.list (equation scope) json)
  | `Assoc [ ("round", json) ] -> Round (Json.list (Json.pair (node scope) (node scope)) json)
  | `Assoc [ ("factor", json) ] -> Factor (Json.list (Json.pair (node scope) (node scope)) json)
  | `Assoc [ ("loosen", json) ] ->
      (* The kernel stays as it is. How a call is rounded is outside the theorem. *)
      ignore (Json.list (Json.pair (node scope) ignore) json);
      Replace []
  | `Assoc [ ("split_loop", json) ] ->
      let get = Json.record [ "index"; "pieces" ] json in
      SplitLoop (index scope (get "index"), Json.list (subscript scope) (get "pieces"))
  | json -> Json.expected "a change" json

let step scope json =
  let get = Json.record [ "operator"; "change"; "result" ] json in
  { action = change scope (get "change"); result = stores scope (get "result") }

let table = function
  | `Assoc [ ("values", json) ] ->
      let values = Json.array Json.float json in
      let entry place = Numbers.literal values.(Numbers.of_integer place) in
      { entry_count = Numbers.integer (Array.length values); entry }
  | json -> Json.expected "a table's values, as `cortado verify --emit-formal` writes them" json

let extent json =
  let n = Json.count json in
  if 1 <= n && n <= extent_limit then Numbers.positive n else raise (Undefined "an extent is out of range")

(* With no case, what a lookup takes for granted could never be true. *)
let cases runtimes json =
  let cases = Json.list (Json.list integer) json in
  if cases <> [] && List.for_all (fun case -> List.length case = runtimes) cases then cases
  else Json.expected "one case or more, each with a value for every run-time integer" json

let proof hints json =
  let get = Json.record [ "indices"; "runtimes"; "cases"; "tables"; "nodes"; "start"; "steps" ] json in
  let position = ref 0 in
  try
    let extents = Json.array extent (get "indices") and tables = Json.array table (get "tables") in
    let runtimes = List.length (Json.list ignore (get "runtimes")) in
    let defined = Hashtbl.create 4096 in
    let scope = { indices = Array.length extents; runtimes; table_count = Array.length tables; defined } in
    let define json =
      let term = make hints (operation scope json) in
      Hashtbl.add defined (Hashtbl.length defined) term;
      term
    in
    let cases = cases runtimes (get "cases") in
    let nodes = Json.list define (get "nodes") in
    let start = stores scope (get "start") in
    let steps = Json.list (fun json -> incr position; step scope json) (get "steps") in
    let find items n = items.(Numbers.of_natural n) in
    Readable ({ extent = find extents; tables = find tables; cases }, { nodes; start; steps })
  with Undefined cause -> Broken { step = !position; cause }

(* The JSON of each kernel's proof, which is null for an unchanged kernel. *)
let proofs json =
  match Json.member "format" json with
  | `Int (1 | 2 | 3) -> Json.list (Json.member "proof") (Json.member "kernels" json)
  | format -> Json.expected "format 1, 2 or 3" format
