(** A count bounds how many pairs hold in a region: some agents, each with some goods. *)
From Efx Require Export Checker.Index.

Record region := { rows : bag; columns : bag }.

Definition inside (r : region) (p : name * name) := has (rows r) (fst p) && has (columns r) (snd p).
Definition area (r : region) := size (rows r) * size (columns r).
Definition is_held (X : allocation) (p : name * name) := X (fst p) (snd p).
Definition pairs_in (r : region) := list_prod (items (rows r)) (items (columns r)).
Definition filled (X : allocation) (r : region) := count (is_held X) (pairs_in r).

Lemma in_region r p : In p (pairs_in r) <-> inside r p = true.
Proof. destruct p. unfold pairs_in, inside. now rewrite in_prod_iff, andb_true_iff, !has_items. Qed.

Lemma region_distinct r : NoDup (pairs_in r).
Proof. apply product_distinct; apply items_distinct. Qed.

Lemma area_eq r : area r = size_of (pairs_in r).
Proof. unfold area, pairs_in. rewrite !size_eq, !size_of_eq, prod_length. lia. Qed.

Lemma filled_at_least X r some : NoDup some ->
  (forall p, In p some -> inside r p = true /\ is_held X p = true) -> size_of some <= filled X r.
Proof. setoid_rewrite <- in_region. apply count_at_least. Qed.

Lemma filled_at_most X r ruled_out : NoDup ruled_out ->
  (forall p, In p ruled_out -> inside r p = true /\ is_held X p = false) ->
  filled X r + size_of ruled_out <= area r.
Proof. setoid_rewrite <- in_region. intros. rewrite area_eq. apply count_leaves_out; auto using region_distinct. Qed.

Lemma filled_eq X r agents goods : NoDup agents -> NoDup goods ->
  (forall i, In i (items (rows r)) <-> In i agents) -> (forall g, In g (items (columns r)) <-> In g goods) ->
  filled X r = count (fun '(i, g) => X i g) (list_prod agents goods).
Proof.
  intros ? ? same_rows same_columns.
  apply N.le_antisymm; (apply count_le; [auto using region_distinct, product_distinct|]); intros [i g];
    unfold pairs_in; rewrite !in_prod_iff, same_rows, same_columns; auto.
Qed.

(** ** The counts of quotas. The key of one is its quota's number, and its agent, its good or 1. *)

Section Keys.
  Variable x : instance_index.
  Notation Q := (all_quotas x).

  Definition subjects k :=
    match per (quota_of Q k) with
    | PerAgent => items (all_agents x)
    | PerGood => items (all_goods x)
    | PerGroup => [xH]
    end.

  Definition region_at '((k, subject) : positive * name) :=
    match per (quota_of Q k) with
    | PerAgent => {| rows := bag_of [subject]; columns := members_of Q k |}
    | PerGood => {| rows := members_of Q k; columns := bag_of [subject] |}
    | PerGroup => {| rows := all_agents x; columns := members_of Q k |}
    end.

  Definition bounds_at (key : positive * name) := quota_bounds (quota_of Q (fst key)).

  Definition key_for (p : name * name) k :=
    (k, match per (quota_of Q k) with PerAgent => fst p | PerGood => snd p | PerGroup => xH end).

  Definition keys_on (p : name * name) :=
    mapped (key_for p) (rev_append (listing_agent Q (fst p)) (listing_good Q (snd p))).

  (** How many of these pairs each count has. A pair may be listed twice. *)
  Definition tally (pairs : list (name * name)) : positive * name -> N :=
    let t := totals keys_on (fun _ => 1) (once (kept (fun p => stated (keys_on p)) pairs)) in
    cell t.
End Keys.

Section Counts.
  Context {I : instance} (is_valid : valid I).
  Notation x := (index_of I).

  Definition is_key (key : positive * name) := In (snd key) (subjects x (fst key)).
  Definition is_pair (p : name * name) := In (fst p) (agents I) /\ In (snd p) (goods I).

  Lemma in_keys_on key p : In key (keys_on x p) <-> key = key_for x p (fst key) /\
    (lists_agent (quota_at I (fst key)) (fst p) = true \/ lists_good (quota_at I (fst key)) (snd p) = true).
  Proof using.
    unfold keys_on. rewrite mapped_eq, in_map_iff, rev_append_rev, <- in_listing_agent, <- in_listing_good.
    setoid_rewrite in_app_iff. setoid_rewrite <- in_rev. rewrite all_quotas_eq.
    split; [intros (k & <- & ?); auto|intros (? & ?); eauto].
  Qed.

  Lemma key_on_is_key key p : is_pair p -> In key (keys_on x p) -> is_key key.
  Proof using.
    intros (?%in_all_agents & ?%in_all_goods) (-> & _)%in_keys_on. unfold is_key, subjects. simpl.
    destruct per; simpl; auto.
  Qed.

  Lemma inside_iff key p : is_key key -> In (fst p) (agents I) ->
    inside (region_at x key) p = true <-> In key (keys_on x p).
  Proof using.
    destruct key as [k s]. rewrite in_keys_on.
    unfold is_key, subjects, region_at, key_for, inside, lists_agent, lists_good, is_per_good. cbn [fst snd].
    rewrite all_quotas_eq, quota_of_eq, pair_equal_spec.
    destruct per; cbn [rows columns negb andb];
      rewrite andb_true_iff, has_members_of, ?is_agent, ?has_items, ?in_bag_of; simpl; intuition congruence.
  Qed.

  Lemma keys_on_distinct p : NoDup (keys_on x p).
  Proof using.
    apply (NoDup_map_inv fst). unfold keys_on. rewrite mapped_eq, map_map, map_id, all_quotas_eq.
    assert (apart : forall k, In k (listing_agent (index_quotas I) (fst p)) ->
      ~ In k (listing_good (index_quotas I) (snd p))).
    { intros k. rewrite in_listing_agent, in_listing_good. unfold lists_agent, lists_good.
      now destruct is_per_good. }
    revert apart. generalize (proj1 (listings_distinct I (snd p))).
    generalize (listing_good (index_quotas I) (snd p)).
    induction (proj2 (listings_distinct I (fst p))) as [|k rest new _ IH]; simpl; intros l ? apart; [assumption|].
    apply IH; [constructor; auto|]. intros j ? [<-|?]; [tauto|]. apply (apart j); auto.
  Qed.

  Lemma keys_on_once key p : is_key key -> In (fst p) (agents I) ->
    count (same_pair key) (keys_on x p) = bit (inside (region_at x key) p).
  Proof using.
    intros ? ?. apply count_same_pair; [apply keys_on_distinct|now apply inside_iff].
  Qed.

  Lemma tally_spec pairs key : is_key key -> (forall p, In p pairs -> In (fst p) (agents I)) ->
    exists some, NoDup some /\ tally x pairs key = size_of some /\
      forall p, In p some <-> In p pairs /\ inside (region_at x key) p = true.
  Proof using.
    intros known agents. unfold tally. cbv zeta. rewrite cell_totals, kept_eq. set (relevant := once _).
    exists (filter (inside (region_at x key)) relevant). split; [apply NoDup_filter, once_distinct|]. split.
    - rewrite size_of_eq. fold (count (inside (region_at x key)) relevant). rewrite count_as_sum.
      apply sum_ext. intros p (? & _)%in_once%filter_In. rewrite keys_on_once by auto. lia.
    - intros p. unfold relevant. rewrite filter_In, in_once, filter_In. split; [tauto|].
      intros (listed & within). repeat split; auto. apply inside_iff in within; auto. now destruct keys_on.
  Qed.

  Lemma meets_quotas_iff X : meets_quotas I X <->
    forall key, is_key key -> allows (bounds_at x key) (filled X (region_at x key)).
  Proof.
    set (pairs_for q s := match per q with
                          | PerAgent => list_prod [s] (quota_members q)
                          | PerGood => list_prod (quota_members q) [s]
                          | PerGroup => list_prod (agents I) (quota_members q)
                          end).
    assert (same : forall k s, In (quota_at I k) (quotas I) ->
      filled X (region_at x (k, s)) = count (fun '(i, g) => X i g) (pairs_for (quota_at I k) s)).
    { intros k s ?%(quota_members_distinct I is_valid). unfold region_at, pairs_for.
      rewrite all_quotas_eq, quota_of_eq. assert (NoDup [s]) by now repeat constructor.
      destruct per; apply filled_eq; cbn [rows columns];
        auto using in_bag_of, in_members_of, in_all_agents, agents_distinct. }
    assert (listed : forall k pairs, In pairs (counted I (quota_at I k)) <->
      exists s, pairs_for (quota_at I k) s = pairs /\ In s (subjects x k)).
    { intros k pairs. unfold counted, subjects, pairs_for. rewrite all_quotas_eq, quota_of_eq. destruct per.
      - setoid_rewrite in_all_agents. apply in_map_iff.
      - setoid_rewrite in_all_goods. apply in_map_iff.
      - apply (in_map_iff (fun _ => _) [xH]). }
    unfold bounds_at. rewrite all_quotas_eq. split.
    - intros met [k s] known. cbn [fst]. rewrite quota_of_eq. destruct (quota_at_cases I k) as [real| ->].
      + rewrite same by assumption. apply met, listed; eauto.
      + split; [apply N.le_0_l|reflexivity].
    - intros met q pairs real. destruct (quota_has_a_number I q real) as (k & _ & <-).
      intros (s & <- & known)%listed. rewrite <- same, <- quota_of_eq by assumption. now apply (met (k, s)).
  Qed.
End Counts.
Arguments is_key : clear implicits.
Arguments is_pair : clear implicits.
