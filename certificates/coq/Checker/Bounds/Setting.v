(** What all the bounds of a certificate share.
    Values are in one unit for everyone, since they are added up. *)
From Efx Require Export Checker.Validation Checker.NoTerms Checker.Bounds.Cases Checker.Bounds.Sums.

Record setting := {
  common_scale : N;
  row_of : name -> list (name * N);
  value_of : name -> name -> N;
  own_value : name -> N;
  has_terms : bool;
  allowance : Z;  (* what the facts of one leaf may cost *)
  start : case
}.

Definition values_in (v : valuation Q) := match v with Additive values => values | _ => [] end.
Definition is_additive (v : valuation Q) := match v with Additive _ => true | _ => false end.
Definition got (row : list (name * N)) (S : set) :=
  sum_by (fun entry => if S (fst entry) then snd entry else 0) row.

Definition passes_per_leaf := 32.
Definition scale_limit := 10 ^ 100.

Definition allowance_for (I : instance) (x : instance_index) : Z :=
  let n := size (all_agents x) in
  let entries := sum_by (fun entry => size_of (values_in (snd entry))) (valuations I) in
  let members := sum_by (fun q => size_of (quota_members q)) (quotas I) in
  Z.of_N (passes_per_leaf * (n + size (all_goods x) + entries + members)) -
  Z.of_N (sum_by (fun g => N.min (snd (seats_of x g)) n) (items (all_goods x))).

(** Only Nash welfare looks up single values, so they are indexed only for that. *)
Definition setting_for (I : instance) (x : instance_index) (given : bundles) (for_nash : bool) :
  result setting :=
  let is_covered := forallb (fun entry => is_additive (snd entry)) (valuations I) in
  require (is_covered && negb (chores I || stated (entitlements I)))
    "bounds need additive values of goods, and no entitlements" [] ;;
  let numbers := gathered (fun entry => numbers_in (snd entry)) (valuations I) in
  let* _ := fold_checked (fun scale q =>
    let wider := widen scale q in
    require (wider <? scale_limit) "bounds need values with a common denominator below 10^100" [] ;;
    Ok wider) numbers 1 in
  let scale := scale_for numbers in
  let valuation := indexed (Additive []) (valuations I) in
  let row := cached (agents I) (fun i => converted (scaled scale) (values_in (valuation i))) in
  let bundle := indexed [] given in
  Ok {| common_scale := scale;
        row_of := row;
        value_of := cached (if for_nash then agents I else []) (fun i => indexed 0 (row i));
        own_value := cached (agents I) (fun i => got (row i) (has (bag_of (bundle i))));
        has_terms := is_constrained I;
        allowance := allowance_for I x;
        start := first_case x |}.

Record describes (I : instance) (own : allocation) (s : setting) : Prop := {
  scale_positive : 0 < common_scale s;
  row_in_units : forall i S, is_units (common_scale s) (value_to I i S) (got (row_of s i) S);
  row_keys : forall i, keyed_by (fun g => endpoint I g i) (row_of s i);
  value_of_eq : forall i g, value_of s i g = lookup 0 (row_of s i) g;
  own_value_eq : forall i, own_value s i = got (row_of s i) (own i);
  no_terms : has_terms s = false -> plain I;
  start_fits : forall X, feasible I X -> falls_in I X (start s)
}.

Lemma got_eq row S : got row S = sum (chosen S row).
Proof.
  unfold got. rewrite sum_by_eq. induction row as [|[g k] row IH]; [reflexivity|]. rewrite chosen_cons.
  simpl. rewrite IH. now destruct (S g).
Qed.

Lemma got_without row S g : NoDup (map fst row) -> got row S <= got row (without g S) + lookup 0 row g.
Proof.
  rewrite !got_eq. induction row as [|[h k] row IH]; [easy|]. intros (new & ?%IH)%NoDup_cons_iff.
  rewrite !chosen_cons. unfold without at 1. cbn [lookup]. rewrite (Pos.eqb_sym g h).
  destruct (Pos.eqb_spec h g) as [->|]; [rewrite lookup_absent in * by assumption|];
    destruct (S _); simpl; lia.
Qed.

Lemma setting_describes I given for_nash s : valid I ->
  setting_for I (index_of I) given for_nash = Ok s -> describes I (allocation_of given) s.
Proof.
  intros is_valid. unfold setting_for. open_checks. rewrite andb_true_iff, forallb_forall.
  intros ((additive & unweighed) & (_ & _ & [= <-])%bind_ok). set (numbers := gathered _ _).
  destruct (scale_is_common numbers) as (positive & common).
  split; cbn [common_scale row_of value_of own_value has_terms start]; auto using falls_in_first_case.
  - intros i S. rewrite cached_eq, indexed_eq, got_eq. unfold value_to.
    destruct (lookup_cases (Additive []) (valuations I) i) as [listed| ->]; [|reflexivity].
    specialize (additive _ listed). destruct lookup as [values| | | | |]; try discriminate.
    apply (value_converted _ positive _ (Additive values)). intros q ?.
    apply scaled_is_exact; [now apply (values_not_negative I is_valid _ _ _ listed)|].
    apply common, in_gathered. now exists (i, Additive values).
  - intros i. rewrite cached_eq, indexed_eq. unfold keyed_by. rewrite converted_keys.
    destruct (lookup_cases (Additive []) (valuations I) i)
      as [formed%(valuations_well_formed I is_valid)| ->];
      [destruct lookup; [exact formed|..]|]; now repeat constructor.
  - intros i g. now rewrite cached_eq, indexed_eq.
  - intros i. rewrite cached_eq, !got_eq, indexed_eq. f_equal. apply chosen_ext, has_bag_of.
  - assert (none : forall A (l : list A), stated l = false -> l = []) by now intros ? [].
    unfold is_constrained, plain. rewrite negb_true_iff, !orb_false_iff in *. intuition auto.
Qed.
