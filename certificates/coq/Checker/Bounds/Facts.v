(** The inequalities that a leaf may add to its measure. Each adds 0 or more, for every rival in the case. *)
From Efx Require Export Checker.Bounds.Setting Checker.Bounds.Highest Checker.Proofs.Named.
#[local] Open Scope Z_scope.

Definition is_limit (x : instance_index) (l : limit) : bool :=
  match l with
  | Named which => is_count x which
  | Clique i goods =>
      has (all_agents x) i && (2 <=? size_of goods)%N && (size (bag_of goods) =? size_of goods)%N &&
      forallb (fun g =>
        let clashing := clashes_of x g in forallb (fun h => Pos.eqb g h || has clashing h) goods) goods
  end.

Definition region_for x (l : limit) : region :=
  match l with
  | Named which => region_of x which
  | Clique i goods => {| rows := bag_of [i]; columns := bag_of goods |}
  end.
Definition least_for x (l : limit) := match l with Named which => least_of x which | Clique _ _ => 0%N end.
Definition most_for x (l : limit) := match l with Named which => most_of x which | Clique _ _ => 1%N end.

Definition add_region (z : Z) (r : region) (B : bids) :=
  fold_left (fun B i => fold_left (add_pair z i) (items (columns r)) B) (items (rows r)) B.

(** Adds [z] for each pair of the count that holds, and says what that cost. *)
Definition add_count (x : instance_index) (l : limit) (z : Z) (B : bids) : bids * N :=
  let r := region_for x l in
  let for_all_agents (_ : unit) := (fold_left (add_good z) (items (columns r)) B, size (columns r)) in
  match l with
  | Named (LoadOf i) => (add_agent z B i, 1%N)
  | Named (SeatsOf _) | Named (QuotaOf _ PerGroup _) => for_all_agents tt
  | Named _ => (add_region z r B, area r)
  | Clique _ _ => (add_region z r B, (area r * area r)%N)
  end.

Definition add_values (s : setting) (z : Z) (valuer holder : name) :=
  add_row (fun k => Z.of_N k * z) (row_of s valuer) holder.

Definition speaks_of (k : class) (but_for : option name) :=
  match k, but_for with AnyEnvyFree, None | AnyEFX, Some _ => true | _, _ => false end.

Definition add_fact (x : instance_index) (s : setting) (k : class) (c : case)
  (f : inequality) (z : Z) (B : bids) : result (bids * N) :=
  let count l := require (is_limit x l) "a count is not one of this instance" [] in
  let agent i := require (has (all_agents x) i) "% is not an agent" [Name i] in
  let in_class is_so := require is_so "a fact does not hold of this class" [] in
  match f with
  | Least l => count l ;; Ok (add_count x l z (add_constant (- z * Z.of_N (least_for x l)) B))
  | Most l => count l ;; Ok (add_count x l (- z) (add_constant (z * Z.of_N (most_for x l)) B))
  | NoWorse i =>
      in_class match k with AnyNoWorse => true | _ => false end ;; agent i ;;
      Ok (add_values s z i i (add_constant (- z * Z.of_N (own_value s i)) B), size_of (row_of s i))
  | Unenvious i j but_for =>
      in_class (speaks_of k but_for) ;; agent i ;; agent j ;;
      require (negb (has_terms s)) "a fact speaks of envy, but the instance has terms" [] ;;
      require match but_for with Some g => has (taken (settled_for c g)) j | None => true end
        "a fact needs a case in which % holds the good" [Name j] ;;
      let spared := match but_for with Some g => lookup 0%N (row_of s i) g | None => 0%N end in
      Ok (add_values s z i i (add_values s (- z) i j (add_constant (z * Z.of_N spared) B)),
          size_of (row_of s i))
  end.

Definition add_facts x s k c (facts : list (inequality * N)) (B : bids) (allowed : Z) : result bids :=
  let affordable left := require (0 <=? left) "it would cost too much to check" [] in
  affordable allowed ;;
  let* (B, _) := fold_checked (fun '(B, rest) '(f, times) =>
    let* (B, cost) := add_fact x s k c f (Z.of_N times) B in
    affordable (rest - Z.of_N cost) ;; Ok (B, rest - Z.of_N cost)) facts (B, allowed) in
  Ok B.

Lemma filled_as_net X r z :
  net (fun i => net (fun g => only (X i g) z) (items (columns r))) (items (rows r)) = z * Z.of_N (filled X r).
Proof.
  unfold filled, pairs_in. rewrite <- net_of_count.
  induction (items (rows r)) as [|i rest IH]; [reflexivity|].
  cbn [list_prod]. now rewrite net_cons, net_app, net_map, IH.
Qed.

Section Facts.
  Context {I : instance} (is_valid : valid I) {X : allocation} (is_feasible : feasible I X).
  Notation x := (index_of I).
  Notation outcome := (outcome I X).
  Let agents_once := agents_distinct I is_valid.
  Let goods_once := goods_distinct I is_valid.
  Let is_proper : proper I X := proj1 is_feasible.

  Lemma limit_is_met l : is_limit x l = true ->
    (least_for x l <= filled X (region_for x l) <= most_for x l)%N.
  Proof.
    destruct l as [which|i goods]; [now apply count_is_within|]. intros (_ & all)%andb_prop.
    split; [apply N.le_0_l|]. cbn [most_for]. set (r := region_for _ _).
    destruct (N.eq_0_gt_0_cases (filled X r)) as [|([j g] & within & held)%count_positive]; [lia|].
    apply (count_at_most _ _ [(j, g)]); [apply region_distinct|]. intros [j' h] within' also. left.
    apply in_prod_iff in within as ([<-|[]] & Hg), within' as ([<-|[]] & Hh).
    apply (proj1 (in_bag_of goods _)) in Hg, Hh.
    rewrite forallb_forall in all. specialize (all g Hg). cbv zeta in all. rewrite forallb_forall in all.
    apply all, orb_prop in Hh as [->%Pos.eqb_eq|clashing%has_items%in_clashes_of]; [reflexivity|].
    pose proof is_feasible as (_ & _ & _ & _ & unclashing & _). now destruct (unclashing i g h).
  Qed.

  Lemma outcome_region z r B : outcome (add_region z r B) = outcome B + z * Z.of_N (filled X r).
  Proof.
    rewrite <- filled_as_net. apply fold_left_adds. intros ? i. apply fold_left_adds. intros.
    now apply outcome_pair.
  Qed.

  Lemma outcome_goods z r B : rows r = all_agents x ->
    outcome (fold_left (add_good z) (items (columns r)) B) = outcome B + z * Z.of_N (filled X r).
  Proof.
    intros all. rewrite <- filled_as_net, all, over_all_agents, net_both_ways by assumption.
    apply fold_left_adds. intros. now apply outcome_good.
  Qed.

  Lemma outcome_count l z B : is_limit x l = true ->
    outcome (fst (add_count x l z B)) = outcome B + z * Z.of_N (filled X (region_for x l)).
  Proof.
    intros known. destruct l as [[g|i|i g h|k [] subject]|i goods]; cbn [add_count fst];
      try apply outcome_region; [now apply outcome_goods| |apply outcome_goods].
    - rewrite outcome_agent, <- filled_as_net by assumption. change (items (rows _)) with [i].
      rewrite net_cons, net_nil. cbn [region_for region_of columns].
      rewrite over_all_goods by assumption. lia.
    - apply andb_prop in known as (_ & known). cbn [region_for region_of region_at]. now destruct per.
  Qed.

  Context {own : allocation} {s : setting} (is_described : describes I own s).

  Lemma outcome_values z i j B :
    outcome (add_values s z i j B) = outcome B + z * Z.of_N (got (row_of s i) (X j)).
  Proof.
    unfold add_values, got. rewrite outcome_row, sum_by_eq, net_of_sum, <- net_times by assumption. f_equal.
    apply net_ext. intros entry _. destruct (X j _); cbn [only]; lia.
  Qed.

  Lemma got_le i S T : (value_to I i S <= value_to I i T)%Q -> (got (row_of s i) S <= got (row_of s i) T)%N.
  Proof. apply (units_le (common_scale s)); apply is_described. Qed.

  Context {k : class} (in_class : is_rival I k own X) {c : case} (in_case : falls_in I X c).

  Lemma envy_is_bounded i j but_for :
    plain I -> speaks_of k but_for = true -> In i (agents I) -> In j (agents I) ->
    match but_for with Some g => has (taken (settled_for c g)) j | None => true end = true ->
    (got (row_of s i) (X j) <=
     got (row_of s i) (X i) + match but_for with Some g => lookup 0 (row_of s i) g | None => 0 end)%N.
  Proof.
    intros is_plain meant Hi Hj held.
    destruct in_class as (_ & is_fair), k, but_for as [g|]; try discriminate;
      specialize (is_fair is_plain).
    - apply has_items, in_case in held. destruct (X i g) eqn:also.
      + rewrite <- (plain_holder is_plain X g i j) by assumption. lia.
      + rewrite (got_without _ (X j) g) by apply (row_keys _ _ _ is_described).
        apply N.add_le_mono_r, got_le. now apply (proj1 (plain_efx is_plain X)).
    - rewrite N.add_0_r. now apply got_le, plain_no_envy.
  Qed.

  Lemma add_fact_sound f z B next :
    0 <= z -> add_fact x s k c f z B = Ok next -> outcome B <= outcome (fst next).
  Proof.
    intros sign. destruct f as [l|l|i|i j but_for]; unfold add_fact; open_checks.
    1, 2: intros (known & [= <-]); rewrite outcome_count, outcome_constant by assumption;
      apply limit_is_met in known; nia.
    - intros (meant & Hi%is_agent & [= <-]). cbn [fst].
      rewrite outcome_values, outcome_constant, (own_value_eq _ _ _ is_described).
      destruct in_class as (_ & better), k; try discriminate. apply better, got_le in Hi. nia.
    - intros (meant & Hi%is_agent & Hj%is_agent & is_plain%negb_true_iff%is_described & held & [= <-]).
      cbn [fst]. rewrite !outcome_values, outcome_constant.
      pose proof (envy_is_bounded i j but_for is_plain meant Hi Hj held). nia.
  Qed.

  Theorem add_facts_sound facts B allowed last : add_facts x s k c facts B allowed = Ok last ->
    outcome B <= outcome last.
  Proof.
    unfold add_facts. open_checks. intros (_ & ([B' rest] & folded & [= <-])%bind_ok). revert folded.
    apply (fold_checked_invariant (fun state => outcome B <= outcome (fst state))); [|reflexivity].
    intros [before ?] [f times] next so_far ([later cost] & added & (_ & [= <-])%then_ok)%bind_ok.
    apply add_fact_sound in added; cbn [fst] in *; lia.
  Qed.
End Facts.
