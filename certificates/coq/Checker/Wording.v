(** An accepted certificate in words, as checker.py puts it. *)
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

Definition in_words (c : certificate) (no_envy : bool) : string * list blank :=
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
     ++ when no_envy ("; it is also envy-free" ++ when (stated terms) " within those terms"),
   match claimed c with
   | Partial _ left_over => [Number (size_of left_over); Number (size_of (endpoints I))]
   | _ => []
   end).
