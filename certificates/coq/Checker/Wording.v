(** An accepted certificate in words, as checker.py puts it. *)
From Coq Require Import Ascii.
From Efx Require Export Checker.Validation.
#[local] Open Scope string_scope.

Definition claim_in_words (I : instance) (c : claim) : string :=
  let complete := if is_constrained I then "feasible, waste-free " else "complete " in
  let noun (orientation : bool) := if orientation then "orientation" else "allocation" in
  match c with
  | Fair UpToOneGood o _ => "a " ++ complete ++ "EF1 " ++ noun o ++ ", which is a weaker claim than EFX"
  | Fair _ o _ => "a " ++ complete ++ "EFX " ++ noun o
  | Feasible _ => "a feasible allocation, with no claim that it is fair"
  | Partial _ _ => "a partial EFX allocation, with % of % goods left over"
  | NoneFair o _ => "no " ++ complete ++ "EFX " ++ noun o ++ " exists"
  | NoneFeasible o _ => "no " ++ noun o ++ " meets the constraints"
  end.

Definition stated_terms (I : instance) : list string :=
  List.map snd (List.filter fst
    [(stated (stated_seats I), "seats"); (stated (stated_loads I), "loads"); (stated (conflicts I), "conflicts");
     (stated (clashes I), "clashes"); (stated (pins I), "pins"); (stated (quotas I), "quotas");
     (chores I, "chores"); (stated (entitlements I), "entitlements")]).

Definition speaks_of_fairness (c : claim) : bool :=
  match c with Feasible _ | NoneFeasible _ _ => false | _ => true end.

(** Below 1000 thousandths, such as "99.4%". It comes after the last blank, so its % stands for itself. *)
Definition percent (thousandths : N) : string :=
  let digit k := String (ascii_of_N (48 + k mod 10)) "" in
  (if (thousandths <? 100)%N then "" else digit (thousandths / 100)) ++ digit (thousandths / 10) ++ "."
    ++ digit thousandths ++ "%".

Definition reach_in_words (has_terms : bool) '((b, thousandths) : bound * N) : string :=
  let (rival, comma) :=
    match rivals b, has_terms with
    | AnyEFX, false => ("complete EFX allocation", "")
    | AnyEnvyFree, false => ("complete envy-free allocation", "")
    | AnyNoWorse, _ => ("feasible allocation that is as good for everyone", "")
    | _, _ => ("feasible allocation, fair or not", ",")
    end in
  let compared measure remark :=
    if (thousandths <? 1000)%N
    then "its " ++ measure ++ " is at least " ++ percent thousandths ++ " of that of any " ++ rival
    else "no " ++ rival ++ comma ++ " has a higher " ++ measure ++ remark in
  match measured b with
  | NoMeasure => "no " ++ rival ++ comma ++ " exists"
  | Total =>
      compared "total value" match rivals b with AnyNoWorse => ", so it is Pareto-optimal" | _ => "" end
  | Nash =>
      if (Qnum (significand b) =? 0)%Z
      then "every " ++ rival ++ comma ++ " leaves someone with nothing of value"
      else compared "Nash welfare" ""
  end.

Definition in_words (c : certificate) (no_envy : bool) (reached : list (bound * N)) : string * list blank :=
  let I := about c in
  let when (condition : bool) words := if condition then words else "" in
  let properties := "; the recorded orientation has Properties (1)-(4) of Theorem " in
  let terms := stated_terms I in
  (claim_in_words I (claimed c)
     ++ when (stated terms && speaks_of_fairness (claimed c))
          ("; fairness is only within the terms (" ++ String.concat ", " terms ++ ")")
     ++ when (chores I) "; the values are costs of chores"
     ++ when (stated (entitlements I)) "; each share is weighed by its holder's entitlement"
     ++ match option_map by_theorem (constructed c) with
        | Some Theorem1 => properties ++ "1"
        | Some Theorem2 => properties ++ "2"
        | None => ""
        end
     ++ when no_envy ("; it is also envy-free" ++ when (stated terms) " within those terms")
     ++ fold_left (fun later reach => "; " ++ reach_in_words (stated terms) reach ++ later) (rev' reached) "",
   match claimed c with
   | Partial _ left_over => [Number (size_of left_over); Number (size_of (endpoints I))]
   | _ => []
   end).
