(* Runs the verified checker on a file's bytes, and words its answer. The codes are those of checker.py. *)
module V = Verified

type t = { code : int; line : string; accepted : Parser.document option }

let filled (document : Parser.document) message blanks =
  let buffer = Buffer.create 80 in
  let write blanks letter =
    match (letter, blanks) with
    | '%', V.Name name :: rest ->
      Printf.bprintf buffer "\"%s\"" (Unicode.shown ~limit:80 (document.text_of name)); rest
    | '%', V.Number k :: rest -> Buffer.add_string buffer (Numbers.natural_to_digits k); rest
    | _ -> Buffer.add_char buffer letter; blanks
  in
  ignore (List.fold_left write blanks message);
  Buffer.contents buffer

let no code line = { code; line; accepted = None }

let judge read_bytes =
  try
    let document = Parser.parse (read_bytes ()) in
    match V.check document.tree with
    | V.Ok ((certificate, no_envy), reached) ->
        let message, blanks = V.in_words certificate no_envy reached in
        { code = 0; line = "valid: " ^ filled document message blanks; accepted = Some document }
    | V.Wrong (message, blanks) -> no 1 ("REJECTED: " ^ filled document message blanks)
  with
  | Parser.Malformed why | Sys_error why -> no 2 ("UNREADABLE: " ^ Unicode.shown why)
  | Out_of_memory | Stack_overflow -> no 3 "NOT CHECKED: out of memory"
  | Sys.Break -> raise Sys.Break
  | error -> no 70 ("NOT CHECKED: the checker failed with " ^ Printexc.to_string error)
