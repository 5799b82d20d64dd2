(** The lemmas of a refutation. Each that passes gives a clause that every solution satisfies. *)
From Efx Require Export Checker.Proofs.Clause Checker.Proofs.Named Checker.Claims.Moves.

(** What the lemmas look up, beyond the index. [worth_to (i :: goods)] is what the goods are worth to [i]. *)
Record context := {
  is_chores : bool;
  candidates : side -> name -> bag;
  degree_of : name -> N;
  worth_to : list name -> N
}.

Definition false_lemma (is_true : bool) := require is_true "it is false" [].
Definition all_in (b : bag) (names : list name) := forallb (has b) names.

(** ** Envy: if one agent holds [bundle] and [good], the other holds an edge that is not [within] *)

Definition envy_clause x (c : context) (agent other : name) bundle good within :=
  let heavy := if is_chores c then agent else other in
  let light := if is_chores c then other else agent in
  let one_seat g := snd (seats_of x g) <=? 1 in
  check_names "its pair of agents" (has (all_agents x)) [agent; other] ;;
  check_names "its bundle with its good" (has (all_goods x)) (good :: bundle) ;;
  check_names "its list within" (has (all_goods x)) within ;;
  false_lemma (worth_to c (agent :: within) * share_of x heavy <?
    worth_to c (agent :: bundle) * share_of x light) ;;
  false_lemma (negb (existsb (has (pins_of x heavy)) (good :: bundle))) ;;
  let spared := bag_of (good :: rev_append (kept one_seat bundle) within) in
  let is_long := 2 * size spared <? degree_of c agent in
  let written_out := if is_long then [] else kept (fun g => negb (has spared g)) (edges_of x agent) in
  Ok {| by_slot := grouped (literals_in [(false, good :: bundle, [heavy]);
                                         (true, if one_seat good then [] else [good], [light]);
                                         (true, written_out, [light])]);
        spilled := if is_long then Some {| holder := light; owner := agent; spared := spared |} else None |}.

(** ** Bounds: not all of the named pairs hold, or one of them does *)

Definition bound_clause x (c : context) (s : side) subject (named : list name) (held : bool) :=
  require (has (everyone x s) subject) "it is about %, which does not belong there" [Name subject] ;;
  check_names "its list" (has (everyone x (opposite s))) named ;;
  let them := bag_of named in
  let allowed := candidates c s subject in
  let forbidden :=
    match s with
    | Goods => false
    | Agents => meets (conflicts_of x subject) them || existsb (fun g => meets (clashes_of x g) them) named
    end in
  false_lemma (if held then negb (all_in allowed named) || (snd (bounds_of x s subject) <? size_of named) ||
    forbidden
               else size allowed - size_of (common allowed them) <? fst (bounds_of x s subject)) ;;
  let pairs :=
    match s with Goods => (negb held, [subject], named) | Agents => (negb held, named, [subject]) end in
  Ok (clause_of (literals_in [pairs])).

Definition pin_clause x agent good :=
  false_lemma (has (pins_of x agent) good) ;; Ok (clause_of (literals_of true [(agent, good)])).

Definition check_pairs (known : name * name -> bool) (pairs : list (name * name)) : result unit :=
  each pairs (fun p =>
    require (known p) "it names the pair [%, %], which does not belong there" [Name (snd p); Name (fst p)]) ;;
  require (size_of (once pairs) =? size_of pairs) "it names a pair twice" [].

Definition counted_clause x (which : count_name) (pairs : list (name * name)) (held : bool) :=
  require (is_count x which) "its count is not one of this instance" [] ;;
  let r := region_of x which in
  check_pairs (inside r) pairs ;;
  false_lemma (if held then most_of x which <? size_of pairs else area r - size_of pairs <? least_of x which) ;;
  Ok (clause_of (literals_of (negb held) pairs)).

(** ** Waste: she could take [good] in place of [instead], and would gain *)

(** Whatever else holds, the quotas that she enters have room, and those that she quits can spare her. *)
Definition quotas_let_her x agent good (instead : list name) (absent present : list (name * name)) : bool :=
  let entered := kept (fun key => negb (existsb (fun g => inside (region_at x key) (agent, g)) instead))
                      (keys_on x (agent, good)) in
  let quit := kept (fun key => negb (inside (region_at x key) (agent, good)))
                   (gathered (fun g => keys_on x (agent, g)) instead) in
  let lacked := tally x absent in
  let held := tally x present in
  forallb (fun key => at_most (snd (bounds_at x key)) (area (region_at x key) - lacked key + 1)) entered &&
  forallb (fun key => fst (bounds_at x key) <? held key) quit.

Definition waste_clause x (c : context) agent good (instead without lacks keepers : list name)
  (absent present : list (name * name)) :=
  let everything := inside {| rows := all_agents x; columns := all_goods x |} in
  check_pairs everything absent ;;
  check_pairs everything present ;;
  check_names "its list without" (has (all_agents x)) (agent :: without) ;;
  check_names "its list of keepers" (has (all_agents x)) (agent :: keepers) ;;
  check_names "its list lacks" (has (all_goods x)) (good :: lacks) ;;
  check_names "its list instead" (has (all_goods x)) instead ;;
  false_lemma (match instead with
               | [] => size (all_goods x) - size_of (good :: lacks) <? snd (load_of x agent)
               | [g] => fst (seats_of x g) <? size_of (agent :: keepers)
               | _ => false
               end) ;;
  false_lemma (size (all_agents x) - size_of (agent :: without) <? snd (seats_of x good)) ;;
  false_lemma (all_in (bag_of (rev_append instead (good :: lacks))) (items (clashes_of x good))) ;;
  false_lemma (negb (has (conflicts_of x agent) good)) ;;
  false_lemma (worth_to c (agent :: instead) <? worth_to c [agent; good]) ;;
  false_lemma (negb (existsb (has (pins_of x agent)) instead)) ;;
  let absent := product (agent :: without) [good] (product [agent] lacks absent) in
  let present := product (agent :: keepers) instead present in
  false_lemma (quotas_let_her x agent good instead absent present) ;;
  Ok (clause_of (rev_append (literals_of true absent) (literals_of false present))).

Definition lemma_clause x c (of_fairness : bool) (l : lemma) : result clause :=
  let needs_fairness := require of_fairness "this claim allows no lemma of envy or waste" [] in
  match l with
  | Bound s subject named held => bound_clause x c s subject named held
  | Envy agent other bundle good within => needs_fairness ;; envy_clause x c agent other bundle good within
  | Pin agent good => pin_clause x agent good
  | Counted which pairs held => counted_clause x which pairs held
  | Waste agent good instead without lacks keepers absent present =>
      needs_fairness ;; waste_clause x c agent good instead without lacks keepers absent present
  end.
