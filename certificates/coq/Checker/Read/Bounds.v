(** * From a tree to a bound *)
From Coq Require Import Ascii.
From Efx Require Export Checker.Read.Evidence.
#[local] Open Scope string_scope.

(** What stands before the first "e", and what follows it. [room] only keeps the recursion short. *)
Fixpoint split_at_e (text : string) (room : N) : string * option string :=
  match text, room with
  | String letter rest, N.pos _ =>
      if Ascii.eqb letter "e" then ("", Some rest)
      else let (before, after) := split_at_e rest (N.pred room) in (String letter before, after)
  | _, _ => (text, None)
  end.

(** "12" or "-12", in at most 8 digits. *)
Definition read_exponent (text : string) : result Z :=
  let (sign, rest) :=
    match text with
    | String letter rest => if Ascii.eqb letter "-" then ((-1)%Z, rest) else (1%Z, text)
    | "" => (1%Z, text)
    end in
  let '(magnitude, length, after) := digits rest 0 0 in
  require ((1 <=? length) && (length <=? 8) && (after =? "")%string)%N
    "an exponent must have 1 to 8 digits" [] ;;
  Ok (sign * Z.of_N magnitude)%Z.

(** "7/2" or "1.25e40". *)
Definition read_at_most j : result (Q * Z) :=
  let (before, after) := split_at_e (match j with Text text => letters text | _ => "" end) 802 in
  let* exponent := match after with Some text => read_exponent text | None => Ok 0%Z end in
  match fraction before with
  | Some significand => Ok (significand, exponent)
  | None => Wrong "at_most must be a string like ""7/2"" or ""1.25e40""" []
  end.

Definition read_choice {A} (key : string) (choices : list (string * A)) j : result A :=
  match find (fun choice => tag key j =? fst choice) choices with
  | Some (_, meant) => Ok meant
  | None => Wrong (key ++ " must be one of " ++ String.concat ", " (List.map fst choices)) []
  end.

Definition read_bound_note j : result bound :=
  let* raw := read_record "a bound" ["measure"; "among"; "at_most"; "proof"] [] j in
  let* m := read_choice "measure" [("total", Total); ("nash", Nash); ("none", NoMeasure)] j in
  let* class := read_choice "among"
    [("feasible", AnyFeasible); ("efx", AnyEFX); ("envy-free", AnyEnvyFree); ("no-worse", AnyNoWorse)] j in
  let* (significand, exponent) := read_at_most (field raw "at_most") in
  let* nodes := read_list "the proof of a bound" (read_node m) (field raw "proof") in
  Ok {| measured := m; rivals := class; significand := significand; exponent := exponent; tree := nodes |}.
