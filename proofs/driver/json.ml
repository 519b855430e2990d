(* Strict views of JSON values. Trusted. *)

exception Unreadable of string

let expected what (found : Yojson.Safe.t) =
  let text = Yojson.Safe.to_string found in
  let shown = if String.length text > 60 then String.sub text 0 60 ^ "..." else text in
  raise (Unreadable (Printf.sprintf "expected %s, found %s" what shown))

let int = function `Int n -> n | json -> expected "an integer" json
let count = function `Int n when n >= 0 -> n | json -> expected "an integer from 0 up" json
let string = function `String text -> text | json -> expected "a string" json

let float json =
  let x =
    match json with `Int n -> Float.of_int n | `Intlit digits -> float_of_string digits | `Float x -> x | _ -> nan
  in
  if Float.is_finite x then x else expected "a finite number" json

(* In order, and in constant stack. *)
let list item = function `List items -> List.rev (List.rev_map item items) | json -> expected "a list" json
let array item json = Array.of_list (list item json)

let pair first second = function
  | `List [ a; b ] -> (first a, second b)
  | json -> expected "a list of two" json

let member key json =
  match json with
  | `Assoc members -> (
      match List.filter (fun (name, _) -> name = key) members with
      | [ (_, value) ] -> value
      | _ -> expected (Printf.sprintf "the key `%s`, once" key) json)
  | _ -> expected "an object" json

(* The members of an object that has no other keys. *)
let record keys json =
  match json with
  | `Assoc members -> (
      match List.find_opt (fun (name, _) -> not (List.mem name keys)) members with
      | Some (name, _) -> raise (Unreadable (Printf.sprintf "unknown key `%s`" (String.escaped name)))
      | None -> fun key -> member key json)
  | _ -> expected "an object" json
