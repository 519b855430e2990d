(* cortado-formal FILE: the proved checker's verdict on each proof of a self-contained certificate. Trusted. *)

let usage = "usage: cortado-formal FILE\nFILE is what `cortado verify --emit-formal FILE` writes."

(* Physically equal values are equal, which is all that the theorem asks of the hints. *)
let fresh_hints () = { Proved.same = ( == ); intern = Sharing.interner (); variables = Cut.variables }

(* The step and the cause of a rejection. *)
let fault json =
  let hints = fresh_hints () in
  match Reader.proof hints json with
  | Broken { step; cause } -> Some (step, cause)
  | Readable (layout, proof) -> (
      match Proved.check layout hints proof with
      | Accepted -> None
      | Rejected (step, cause) -> Some (Numbers.of_unary step, cause))

let verdicts path =
  let verdict position = function `Null -> None | json -> Some (position, fault json) in
  List.filter_map Fun.id (List.mapi verdict (Reader.proofs (Yojson.Safe.from_file path)))

let report = function
  | position, None -> Printf.printf "accepted %d\n" position
  | position, Some (step, cause) -> Printf.printf "rejected %d %d %s\n" position step cause

let give_up message =
  prerr_endline message;
  exit 2

let () =
  match Sys.argv with
  | [| _; "-h" | "--help" |] -> print_endline usage
  | [| _; path |] -> (
      match verdicts path with
      | found ->
          List.iter report found;
          exit (if List.exists (fun (_, fault) -> fault <> None) found then 1 else 0)
      | exception (Json.Unreadable why | Yojson.Json_error why) -> give_up (Printf.sprintf "error: %s: %s" path why)
      | exception Sys_error why -> give_up ("error: " ^ why)
      | exception Stack_overflow ->
          give_up (Printf.sprintf "error: %s: too deep for the stack; raise `ulimit -s`" path))
  | _ -> give_up usage
