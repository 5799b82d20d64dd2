(** * From a tree to an instance *)
From Efx Require Export Checker.Read.Plain.
#[local] Open Scope string_scope.

Definition read_row j : result (list name * Q) :=
  let* row := read_record "a bundle" ["goods"; "value"] [] j in
  let* goods := read_names "the goods of a bundle" (field row "goods") in
  let* worth := read_number (field row "value") in
  Ok (goods, worth).

Definition read_base j : result (valuation Q) :=
  let kind := tag "kind" j in
  let record others := read_record "a valuation" ("kind" :: others) [] j in
  let numbers v key := read_object key read_number (field v key) in
  if kind =? "additive" then
    let* v := record ["values"] in
    let* values := numbers v "values" in
    Ok (Additive values)
  else if kind =? "budget-additive" then
    let* v := record ["values"; "budget"] in
    let* values := numbers v "values" in
    let* budget := read_number (field v "budget") in
    Ok (Budget values budget)
  else if kind =? "k-demand" then
    let* v := record ["values"; "k"] in
    let* values := numbers v "values" in
    match field v "k" with
    | Integer (Z.pos k) => Ok (Demand values (N.pos k))
    | _ => Wrong "k must be an integer, 1 or more" []
    end
  else if kind =? "coverage" then
    let* v := record ["covers"; "weights"] in
    let* covers := read_object "covers" (read_names "a cover") (field v "covers") in
    let* weights := numbers v "weights" in
    Ok (Coverage covers weights)
  else if kind =? "table" then
    let* v := record ["bundles"] in
    let* rows := read_list "bundles" read_row (field v "bundles") in
    Ok (Table rows)
  else Wrong "a valuation must be an object of a known kind" [].

Definition read_valuation j : result (valuation Q) :=
  if tag "kind" j =? "bonus" then
    let* v := read_record "a valuation" ["kind"; "base"; "good"; "bonus"] [] j in
    let* base := read_base (field v "base") in
    let* good := read_name (field v "good") in
    let* bonus := read_number (field v "bonus") in
    Ok (Bonus base good bonus)
  else read_base j.

Definition read_seats j : result (N * N) :=
  match j with
  | Array [least; most] =>
      let* least := read_natural least in
      let* most := read_natural most in
      require (least <=? most)%N "the least is above the most" [] ;;
      Ok (least, most)
  | _ => Wrong "bounds must be [least, most]" []
  end.

Definition read_load j : result (N * option N) :=
  match j with
  | Array [least; Null] => let* least := read_natural least in Ok (least, None)
  | _ => let* (least, most) := read_seats j in Ok (least, Some most)
  end.

Definition read_scope j : result scope :=
  if tag "per" j =? "agent" then Ok PerAgent
  else if tag "per" j =? "good" then Ok PerGood
  else if tag "per" j =? "group" then Ok PerGroup
  else Wrong "a quota must be per agent, good or group" [].

Definition read_quota j : result quota :=
  let* scope := read_scope j in
  let key := match scope with PerGood => "agents" | _ => "goods" end in
  let* raw := read_record "a quota" ["per"; key; "bounds"] ["name"] j in
  let* _ := match find_field "name" raw with Some text => read_name text | None => Ok xH end in
  let* members := read_names "the members of a quota" (field raw key) in
  let* bounds := read_load (field raw "bounds") in
  Ok {| per := scope; quota_members := members; quota_bounds := bounds |}.

(** The number of its format, or 0. *)
Definition format_of (kind : string) j : N :=
  let is number := tag "format" j =? kind ++ number in
  if is "/1" then 1%N else if is "/2" then 2%N else if is "/3" then 3%N else 0%N.

Definition read_instance (highest_format : N) j : result instance :=
  let format := format_of "efx-instance" j in
  let since first (terms : list string) := if (first <=? format)%N then terms else [] in
  let terms := (since 2%N ["seats"; "loads"; "conflicts"; "clashes"; "chores"; "entitlements"] ++
                since 3%N ["pins"; "quotas"])%list in
  let* raw := read_record "the instance" ["format"; "agents"; "goods"; "valuations"] terms j in
  require ((1 <=? format) && (format <=? highest_format))%N "the instance has the wrong format" [] ;;
  let object {A} key (read : json -> result A) := read_object key read (field_or (Object []) raw key) in
  let* agents := read_names "agents" (field raw "agents") in
  let* endpoints := object "goods" (read_names "the endpoints") in
  let* valuations := object "valuations" read_valuation in
  let* seats := object "seats" read_seats in
  let* loads := object "loads" read_load in
  let* conflicts := object "conflicts" (read_names "the conflicts") in
  let* clashes := read_list "clashes" (read_pair "a clash") (field_or (Array []) raw "clashes") in
  let* pins := object "pins" (read_names "the pins") in
  let* quotas := read_list "quotas" read_quota (field_or (Array []) raw "quotas") in
  let* chores := read_boolean "chores" (field_or (Boolean false) raw "chores") in
  let* entitlements := object "entitlements" read_number in
  Ok {| agents := agents; endpoints := endpoints; valuations := valuations; stated_seats := seats;
        stated_loads := loads; conflicts := conflicts; clashes := clashes; pins := pins; quotas := quotas;
        chores := chores; entitlements := entitlements |}.
