(** Is the instance valid? Some rules only reject more than the proofs need, and those are only tested:
    the limits on numbers, unknown names in the terms, and the rules for tables and for combining terms. *)
From Efx Require Export Checker.Index Checker.Data.Memo.

(** ** Numbers. These come first, since they bound the cost of scaling. *)

(** Below 10^2000, which has 6,644 bits. A browser's stack cannot hold that, so it is made only if needed. *)
Definition is_short (scale : N) := (N.log2 scale <? 6643) || (scale <? 10 ^ 2000).

Definition check_denominators (numbers : list Q) : result unit :=
  let* _ := fold_checked (fun scale q =>
    let wider := widen scale q in
    require ((wider =? scale) || is_short wider) "the common denominator is too long" [] ;;
    Ok wider) numbers 1 in
  Ok tt.

Fixpoint listed_numbers (v : valuation Q) : list Q :=
  match v with
  | Bonus base _ _ => listed_numbers base
  | Budget values _ => mapped snd values
  | _ => numbers_in v
  end.

Definition check_numbers (I : instance) : result unit :=
  each (valuations I) (fun '(i, v) => at_place "agent %" (Name i) (
    check_denominators (listed_numbers v) ;;
    require (forallb (fun q => 0 <=? Qnum q)%Z (numbers_in v)) "a value is negative" [])) ;;
  check_denominators (mapped snd (entitlements I)) ;;
  each (entitlements I) (fun '(i, q) =>
    require (0 <? Qnum q)%Z "the entitlement of % must be above 0" [Name i]).

(** ** Valuations *)

Definition check_table (rows : list (list name * Q)) : result unit :=
  let rows := converted (scaled (scale_for (mapped snd rows))) rows in
  let e := table rows in
  let in_order := numbered (mapped (fun r => mapped N.succ_pos (sorted (mapped Pos.pred_N (fst r)))) rows) in
  let first_place := first_with snd fst in_order in
  each in_order (fun '(place, goods) =>
    require (match first_place goods with Some first => Pos.eqb first place | None => false end)
      "row % of the table repeats an earlier one" [Number (N.pos place)]) ;;
  each (numbered rows) (fun '(place, (goods, worth)) =>
    require (rate e goods <=? worth) "row % of the table is worth less than a subset of it"
      [Number (N.pos place)]).

Fixpoint check_valuation (edge : set) (v : valuation Q) : result unit :=
  let own_edges := check_names "a list of her own edges" edge in
  match v with
  | Additive values | Budget values _ | Demand values _ => own_edges (mapped fst values)
  | Coverage covers weights =>
      own_edges (mapped fst covers) ;;
      check_distinct "the object of weights" (mapped fst weights) ;;
      let element := has (bag_of (mapped fst weights)) in
      each covers (fun '(_, cover) => check_names "a cover" element cover)
  | Table rows => each rows (fun '(goods, _) => own_edges goods) ;; check_table rows
  | Bonus base good _ => check_valuation edge base ;; own_edges [good]
  end.

Lemma check_valuation_sound (edge : set) (is_edge : name -> Prop) v :
  (forall g, edge g = true -> is_edge g) ->
  passes (check_valuation edge v) -> well_formed is_edge v.
Proof.
  intros edges. induction v as [values|values ?|values ?|covers weights|rows|base IH good ?];
    cbn [check_valuation well_formed]; unfold keyed_by; open_checks; rewrite ?mapped_eq.
  1-3: intros (? & ?)%check_names_sound; auto.
  - intros ((? & ?)%check_names_sound & ?%check_distinct_sound & _). auto.
  - intros (all & _) row g ([goods worth] & <- & (_ & ?)%all%check_names_sound)%in_map_iff. auto.
  - intros (? & (_ & known)%check_names_sound). simpl in known. auto.
Qed.

(** ** The terms of formats 2 and 3 *)

Definition is_constrained (I : instance) :=
  stated (stated_seats I) || stated (stated_loads I) || stated (conflicts I) || stated (clashes I) ||
  stated (pins I) || stated (quotas I).

Definition check_pins_and_quotas (I : instance) (x : instance_index) : result unit :=
  let agent := has (all_agents x) in
  let good := has (all_goods x) in
  check_names "the object of pins" agent (mapped fst (pins I)) ;;
  each (pins I) (fun '(i, goods) =>
    check_names "a list of pins" good goods ;;
    each goods (fun g =>
      require (negb (has (conflicts_of x i) g)) "% is pinned to %, who has a conflict with it" [Name g; Name i])) ;;
  each (numbered (quotas I)) (fun '(k, q) =>
    at_place "quota %" (Number (N.pos k)) (check_names "it" (if is_per_good q then agent else good) (quota_members q))).

Lemma check_pins_and_quotas_sound I : passes (check_pins_and_quotas I (index_of I)) ->
  (forall i, NoDup (pins_for I i)) /\ forall q, In q (quotas I) -> NoDup (quota_members q).
Proof.
  unfold check_pins_and_quotas. open_checks. intros (_ & pins & quotas). split.
  - intros i. unfold pins_for. destruct (lookup_cases [] (Syntax.pins I) i) as [checked%pins| ->]; [|constructor].
    now apply then_passes in checked as ((? & _)%check_names_sound & _).
  - rewrite <- (proj2 (numbered_spec _)).
    now intros q ([k ?] & <- & (? & _)%quotas%at_place_passes%check_names_sound)%in_map_iff.
Qed.

Definition check_terms (I : instance) (x : instance_index) : result unit :=
  let agent := has (all_agents x) in
  let good := has (all_goods x) in
  let constrained := is_constrained I in
  let weighed := chores I || stated (entitlements I) in
  check_names "the object of seats" good (mapped fst (stated_seats I)) ;;
  check_names "the object of loads" agent (mapped fst (stated_loads I)) ;;
  check_names "the object of conflicts" agent (mapped fst (conflicts I)) ;;
  check_names "the object of entitlements" agent (mapped fst (entitlements I)) ;;
  each (conflicts I) (fun '(_, goods) => check_names "a list of conflicts" good goods) ;;
  require (negb (constrained && weighed)) "chores and entitlements cannot be combined with constraints" [] ;;
  each (if constrained || weighed then valuations I else []) (fun '(i, v) =>
    match v with
    | Additive values =>
        let barred := has (conflicts_of x i) in
        each values (fun '(g, q) =>
          require (negb (barred g) || (Qnum q =? 0)%Z) "% values her conflict %" [Name i; Name g])
    | _ => Wrong "terms need additive values, which % lacks" [Name i]
    end).

Definition check_instance (I : instance) (x : instance_index) : result unit :=
  let agent := has (all_agents x) in
  check_distinct "the list of agents" (agents I) ;;
  check_distinct "the object of goods" (mapped fst (endpoints I)) ;;
  each (endpoints I) (fun '(g, ends) =>
    at_place "good %" (Name g) (check_distinct "its list of endpoints" ends)) ;;
  check_names "a list of endpoints" agent (all_endpoints x) ;;
  check_names "the object of valuations" agent (mapped fst (valuations I)) ;;
  require (size_of (valuations I) =? size (all_agents x)) "every agent must have a valuation" [] ;;
  each (valuations I) (fun '(i, v) =>
    at_place "agent %" (Name i) (check_valuation (has (bag_of (edges_of x i))) v)) ;;
  each (agents I) (fun i => require (rate (evaluator_of x i) [] =? 0) "% values the empty bundle" [Name i]) ;;
  each (clashes I) (fun '(g, h) => check_names "a clash" (has (all_goods x)) [g; h]) ;;
  check_pins_and_quotas I x ;;
  check_terms I x.

Lemma checks_give_validity I : passes (check_numbers I) -> passes (check_instance I (index_of I)) -> valid I.
Proof.
  unfold check_numbers, check_instance. open_checks.
  intros (values & _ & entitled)
    (agents & goods & ends & _ & _ & _ & formed & empty & clashing & terms%check_pins_and_quotas_sound & _).
  split.
  - now apply check_distinct_sound in agents.
  - apply check_distinct_sound in goods. now rewrite mapped_eq in goods.
  - now intros g listed ?%ends%at_place_passes%check_distinct_sound.
  - intros i v checked%formed%at_place_passes. revert checked. apply check_valuation_sound.
    intros g. now rewrite has_bag_of, among_in, in_edges_of.
  - intros i v q checked%values listed. open_checks in checked. destruct checked as (_ & signs).
    rewrite forallb_forall in signs. apply signs, Z.leb_le in listed. unfold Qle. simpl. lia.
  - intros i q positive%entitled%require_passes%Z.ltb_lt. unfold Qlt. simpl. lia.
  - intros g ((twice & _)%NoDup_cons_iff & _)%clashing%check_names_sound. apply twice. now left.
  - apply terms.
  - apply terms.
  - now intros i ?%empty%require_passes%N.eqb_eq.
Qed.

Definition validate (I : instance) : result instance_index :=
  check_numbers I ;; let x := index_of I in check_instance I x ;; Ok x.

Theorem validate_sound I x : validate I = Ok x -> x = index_of I /\ valid I.
Proof. unfold validate. open_checks. intros (? & ? & [= <-]). auto using checks_give_validity. Qed.
