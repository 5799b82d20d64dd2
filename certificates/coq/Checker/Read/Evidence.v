(** From a tree to a refutation, a cut or a bound's proof. A mistake here could only reject a true claim. *)
From Efx Require Export Checker.Read.Plain.
#[local] Open Scope string_scope.

Definition read_bound (subject_is : side) (subject named : string) j : result lemma :=
  let* raw := read_record "a lemma" ["rule"; subject; named; "held"] [] j in
  let* subject := read_name (field raw subject) in
  let* named := read_names named (field raw named) in
  let* held := read_boolean "held" (field raw "held") in
  Ok (Bound subject_is subject named held).

(** The file has the good first. *)
Definition read_pairs what :=
  read_list what (fun j => let* (good, agent) := read_pair "a pair" j in Ok (agent, good)).

(** The name of a count, in an object with these further fields. *)
Definition read_count (more : list string) j : result (count_name * fields) :=
  let rule := tag "rule" j in
  let has key := match j with Object raw => present raw key | _ => false end in
  let record keys := read_record "a count" ("rule" :: keys ++ more) [] j in
  let about key others (make : name -> fields -> result count_name) :=
    let* raw := record (key :: others) in
    let* subject := read_name (field raw key) in
    let* count := make subject raw in Ok (count, raw) in
  let quota scope subject raw :=
    match field raw "quota" with
    | Integer (Z.pos k) => Ok (QuotaOf k scope subject)
    | _ => Wrong "the number of a quota must be 1 or more" []
    end in
  if rule =? "seats" then about "good" [] (fun g _ => Ok (SeatsOf g))
  else if rule =? "load" then about "agent" [] (fun i _ => Ok (LoadOf i))
  else if rule =? "clash" then
    about "agent" ["goods"] (fun i raw =>
      let* (g, h) := read_pair "a clash" (field raw "goods") in Ok (ClashOf i g h))
  else if negb (rule =? "quota") then Wrong "the rule of a count must be seats, load, clash or quota" []
  else if has "agent" then about "agent" ["quota"] (quota PerAgent)
  else if has "good" then about "good" ["quota"] (quota PerGood)
  else let* raw := record ["quota"] in let* count := quota PerGroup xH raw in Ok (count, raw).

Definition read_counted j : result lemma :=
  let* (count, raw) := read_count ["pairs"; "held"] j in
  let* pairs := read_pairs "pairs" (field raw "pairs") in
  let* held := read_boolean "held" (field raw "held") in
  Ok (Counted count pairs held).

Definition read_pin j : result lemma :=
  let* raw := read_record "a lemma" ["rule"; "agent"; "good"] [] j in
  let* agent := read_name (field raw "agent") in
  let* good := read_name (field raw "good") in
  Ok (Pin agent good).

Definition read_waste (format : N) j : result lemma :=
  let* raw := read_record "a lemma" ["rule"; "agent"; "good"; "instead"; "without"; "lacks"; "keepers"]
    (if (3 <=? format)%N then ["absent"; "present"] else []) j in
  let pairs key := read_pairs key (field_or (Array []) raw key) in
  let names key := read_names key (field raw key) in
  let* agent := read_name (field raw "agent") in
  let* good := read_name (field raw "good") in
  let* instead := names "instead" in
  let* without := names "without" in
  let* lacks := names "lacks" in
  let* keepers := names "keepers" in
  let* absent := pairs "absent" in
  let* present := pairs "present" in
  Ok (Waste agent good instead without lacks keepers absent present).

Definition read_envy j : result lemma :=
  let* raw := read_record "a lemma" ["agent"; "other"; "bundle"; "good"; "within"] [] j in
  let* agent := read_name (field raw "agent") in
  let* other := read_name (field raw "other") in
  let* bundle := read_names "bundle" (field raw "bundle") in
  let* good := read_name (field raw "good") in
  let* within := read_names "within" (field raw "within") in
  Ok (Envy agent other bundle good within).

Definition read_lemma (format : N) j : result lemma :=
  let rule := if (2 <=? format)%N then tag "rule" j else "" in
  if rule =? "seats" then read_bound Goods "good" "agents" j
  else if rule =? "load" then read_bound Agents "agent" "goods" j
  else if rule =? "waste" then read_waste format j
  else if (rule =? "pin") && (3 <=? format)%N then read_pin j
  else if (rule =? "quota") && (3 <=? format)%N then read_counted j
  else read_envy j.

Definition read_literal j : result Z :=
  match j with Integer literal => Ok literal | _ => Wrong "a literal must be an integer" [] end.

Definition read_hint j : result hint :=
  match j with
  | Integer (Z.pos clause) => Ok (Earlier clause)
  | Text good => Ok (OneHolder (name_of good))
  | _ => Wrong "a hint must be the number of a clause, or a good" []
  end.

Definition read_step j : result (list Z * list hint) :=
  let* raw := read_record "a step" ["clause"; "hints"] [] j in
  let* clause := read_list "a clause" read_literal (field raw "clause") in
  let* hints := read_list "hints" read_hint (field raw "hints") in
  Ok (clause, hints).

Definition read_refutation (format : N) j : result refutation :=
  let* raw := read_record "the refutation" ["lemmas"; "variables"; "proof"] [] j in
  let* lemmas := read_list "lemmas" (read_lemma format) (field raw "lemmas") in
  let* variables := read_list "variables" (read_pair "a variable") (field raw "variables") in
  let* steps := read_list "the proof" read_step (field raw "proof") in
  Ok {| lemmas := lemmas; variables := variables; steps := steps |}.

Definition read_multiple j : result (count_name * N) :=
  let* (count, raw) := read_count ["times"] j in
  let* times := read_natural (field raw "times") in
  require (1 <=? times)%N "times must be 1 or more" [] ;;
  Ok (count, times).

Definition read_weighted_cut j : result evidence :=
  let* raw := read_record "the cut" ["need"; "allow"] [] j in
  let* need := read_list "need" read_multiple (field raw "need") in
  let* allow := read_list "allow" read_multiple (field raw "allow") in
  Ok (WeightedCut need allow).

Definition read_plain_cut j : result evidence :=
  let* raw := read_record "the cut" [] ["goods"; "agents"] j in
  match raw with
  | [(_, members)] =>
      let* members := read_names "the cut" members in
      Ok (Cut (if present raw "goods" then Goods else Agents) members)
  | _ => Wrong "the cut must list either goods or agents" []
  end.

Definition read_cut (format : N) j : result evidence :=
  let is_weighted := match j with Object raw => present raw "need" || present raw "allow" | _ => false end in
  if is_weighted && (3 <=? format)%N then read_weighted_cut j else read_plain_cut j.

(** ** The proof of a bound *)

Definition read_limit j : result (limit * fields) :=
  if tag "rule" j =? "clash" then
    let* raw := read_record "a count" ["rule"; "agent"; "goods"; "times"] [] j in
    let* agent := read_name (field raw "agent") in
    let* goods := read_names "a clash" (field raw "goods") in
    Ok (Clique agent goods, raw)
  else let* (count, raw) := read_count ["times"] j in Ok (Named count, raw).

Definition read_fact (is_needed : bool) j : result (inequality * N) :=
  let is rule := is_needed && (tag "rule" j =? rule) in
  let record keys := read_record "a fact" ("rule" :: "times" :: "agent" :: keys) [] j in
  let envy raw but_for :=
    let* agent := read_name (field raw "agent") in
    let* other := read_name (field raw "other") in
    Ok (Unenvious agent other but_for, raw) in
  let* (fact, raw) :=
    if is "no-worse" then
      let* raw := record [] in let* agent := read_name (field raw "agent") in Ok (NoWorse agent, raw)
    else if is "envy-free" then let* raw := record ["other"] in envy raw None
    else if is "efx" then
      let* raw := record ["other"; "good"] in
      let* good := read_name (field raw "good") in envy raw (Some good)
    else let* (limit, raw) := read_limit j in Ok (if is_needed then Least limit else Most limit, raw) in
  let* times := read_natural (field raw "times") in
  Ok (fact, times).

Definition read_node (m : yardstick) j : result node :=
  match j with
  | Array _ => let* (good, agent) := read_pair "a split" j in Ok (Split agent good)
  | _ =>
      let weighed := match m with Nash => ["weights"] | _ => [] end in
      let* raw := read_record "a leaf" ("unit" :: "need" :: "allow" :: weighed) [] j in
      let* unit := read_natural (field raw "unit") in
      let* weights := read_object "weights" read_natural (field_or (Object []) raw "weights") in
      let* need := read_list "need" (read_fact true) (field raw "need") in
      let* allow := read_list "allow" (read_fact false) (field raw "allow") in
      Ok (Leaf {| unit_weight := unit; agent_weights := weights; facts := rev_append need allow |})
  end.
