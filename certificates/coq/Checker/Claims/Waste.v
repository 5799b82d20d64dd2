(** Nobody would gain by a move to a free seat. *)
From Efx Require Export Checker.Claims.Holdings Checker.Claims.Moves Checker.Claims.Prices Checker.Data.Memo.

Section Binding.
  Variables (x : instance_index) (held : positive * name -> N).

  Definition is_full key := negb (at_most (snd (bounds_at x key)) (held key + 1)).
  Definition is_tight key := held key <=? fst (bounds_at x key).

  (** The quotas that list her act on each good as its seats do. *)
  Definition binds_per_good (binds : positive * name -> bool) i g :=
    existsb (fun k => binds (k, g)) (listing_agent (all_quotas x) i).

  (** A quota that lists goods has one count for her, whichever the good. *)
  Definition binds_her (binds : positive * name -> bool) i k := binds (key_for x (i, xH) k).
End Binding.

Definition check_waste (I : instance) (x : instance_index) (H : holdings) held : result unit :=
  let goods_where test :=
    has (bag_of (kept (fun g => test (size_of (holders_of H g)) (seats_of x g)) (items (all_goods x)))) in
  let has_free_seat := goods_where (fun k seats => k <? snd seats) in
  let has_spare_holder := goods_where (fun k seats => fst seats <? k) in
  let listing := listing_good (all_quotas x) in
  each (agents I) (fun i =>
    let mine := bundle_of H i in
    let worth g := rate (evaluator_of x i) [g] in
    let full := binds_her x (is_full x held) i in
    let tight := binds_her x (is_tight x held) i in
    let open := kept (fun g => has_free_seat g && negb (has mine g) && negb (binds_per_good x (is_full x held) i g))
                     (edges_of x i) in
    let is_spare g :=
      has_spare_holder g && negb (has (pins_of x i) g) && negb (binds_per_good x (is_tight x held) i g) in
    let has_room := size mine <? snd (load_of x i) in
    (* Only a quota or her load can keep her from a good, and only then does the ceiling matter. *)
    let ceiling := if has_room && negb (stated (quotas I)) then 0 else max_by worth open in
    (* What she must give up for a good that clashes with nothing of hers. *)
    let price := memo (mapped listing open)
                      (prices listing full tight worth has_room (kept is_spare (items mine)) ceiling) in
    each open (fun g =>
      require (match common (clashes_of x g) mine with
               | [] => worth g <=? price (listing g)
               | [in_the_way] =>
                   negb (is_spare in_the_way && may_swap listing full tight (listing g) in_the_way) ||
                   (worth g <=? worth in_the_way)
               | _ => true
               end) "a seat is wasted: % would gain by taking %" [Name i; Name g])).

Section Quotas.
  Context {I : instance} (is_valid : valid I) (given : bundles) (i gained : name) (lost : list name).
  Notation x := (index_of I).
  Notation X := (allocation_of given).
  Notation held := (tally_of I x (holdings_of I given)).
  Notation listing := (listing_good (all_quotas x)).
  Hypothesis is_proper : proper I X.
  Hypothesis is_new : X i gained = false.
  Hypothesis was_held : forall g, In g lost -> X i g = true.
  Hypothesis may : may_move (I := I) X i gained lost.

  Lemma key_listing_her k g : In k (listing_agent (all_quotas x) i) ->
    In (k, g) (keys_on x (i, g)) /\ forall h, inside (region_at x (k, g)) (i, h) = true -> h = g.
  Proof using.
    rewrite in_keys_on. unfold key_for, region_at, inside. rewrite all_quotas_eq, in_listing_agent.
    unfold lists_agent, is_per_good. cbn [fst snd]. rewrite quota_of_eq. destruct per; try discriminate. split; [auto|].
    cbn [rows columns]. now intros h (_ & [|[]]%has_items%in_bag_of)%andb_prop.
  Qed.

  Lemma key_listing_it k g (key := key_for x (i, xH) k) : In k (listing g) ->
    In key (keys_on x (i, g)) /\ forall h, inside (region_at x key) (i, h) = true -> In k (listing h).
  Proof using.
    rewrite in_keys_on. unfold key, key_for, region_at, inside. rewrite all_quotas_eq.
    setoid_rewrite in_listing_good. cbn [fst snd]. rewrite quota_of_eq. unfold lists_good, is_per_good.
    destruct per; try discriminate; (split; [auto|]); cbn [rows columns]; intros h; rewrite has_members_of;
      now intros (_ & ?)%andb_prop.
  Qed.

  Lemma full_count_is_quit key : In key (keys_on x (i, gained)) -> is_full x held key = true ->
    exists g, In g lost /\ inside (region_at x key) (i, g) = true.
  Proof using is_proper may.
    intros on. unfold is_full. rewrite tally_of_eq; [|assumption|].
    2: { apply (key_on_is_key _ (i, gained)); [split; apply may|assumption]. }
    rewrite <- existsb_exists. destruct existsb eqn:quits; [easy|].
    now rewrite (quotas_have_room _ _ _ _ may key on quits).
  Qed.

  Lemma tight_count_is_entered key g : In g lost -> In key (keys_on x (i, g)) -> is_tight x held key = true ->
    inside (region_at x key) (i, gained) = true.
  Proof using is_proper was_held may.
    intros listed on. unfold is_tight. rewrite tally_of_eq, N.leb_le; [|assumption|].
    2: { apply (key_on_is_key _ (i, g)); [now apply is_proper, was_held|assumption]. }
    destruct inside eqn:enters; [easy|]. pose proof (quotas_can_spare _ _ _ _ may key g listed on enters). lia.
  Qed.

  Lemma gained_is_open : binds_per_good x (is_full x held) i gained = false.
  Proof using is_proper is_new was_held may.
    apply not_true_is_false. intros (k & (on & only)%(key_listing_her k gained) & full)%existsb_exists.
    destruct (full_count_is_quit _ on full) as (g & ?%was_held & ->%only). congruence.
  Qed.

  Lemma lost_is_loose g : In g lost -> binds_per_good x (is_tight x held) i g = false.
  Proof using is_proper is_new was_held may.
    intros listed. apply not_true_is_false. intros (k & (on & only)%(key_listing_her k g) & tight)%existsb_exists.
    apply (tight_count_is_entered _ g), only in tight; auto. apply was_held in listed. congruence.
  Qed.

  Lemma full_quota_is_quit k : In k (listing gained) -> binds_her x (is_full x held) i k = true ->
    exists g, In g lost /\ In k (listing g).
  Proof using is_proper may.
    intros (on & only)%key_listing_it full. destruct (full_count_is_quit _ on full) as (g & ? & ?). eauto.
  Qed.

  Lemma lost_may_be_swapped g : lost = [g] ->
    may_swap listing (binds_her x (is_full x held) i) (binds_her x (is_tight x held) i) (listing gained) g = true.
  Proof using is_proper was_held may.
    intros one. apply may_swap_iff. split; intros k listed binds.
    - destruct (full_quota_is_quit k listed binds) as (h & same & ?). rewrite one in same.
      now destruct same as [<-|[]].
    - apply key_listing_it in listed as (on & only). apply only, (tight_count_is_entered _ g); auto.
      rewrite one. now left.
  Qed.
End Quotas.

Theorem check_waste_sound I given (H := holdings_of I given) : valid I -> feasible I (allocation_of given) ->
  passes (check_waste I (index_of I) H (tally_of I (index_of I) H)) -> waste_free I (allocation_of given).
Proof.
  subst H. intros is_valid is_feasible checked i g lost is_new at_most_one still_feasible.
  pose proof (proj1 is_feasible) as is_proper. pose proof (lost_was_held _ _ _ at_most_one) as was_held.
  apply feasible_move_may_be_made in still_feasible as may; auto.
  pose proof may as [Hi Hg _ free room spare cleared no_pin _ _]. apply worth_le; [assumption|].
  destruct (in_dec Pos.eq_dec g (edges_of (index_of I) i)) as [edge|no_edge].
  2: { apply amount_le; [assumption|]. now intros h ?%in_edges_of [<-|[]]%among_in. }
  unfold check_waste in checked. open_checks in checked. specialize (checked i Hi).
  set (is_spare := fun h => has (bag_of (kept (fun g => _ <? size_of _) _)) h && _ && _) in checked.
  assert (lost_is_spare :
    forall h, In h lost -> is_spare h = true /\ In h (items (bundle_of (holdings_of I given) i))).
  { intros h listed. split; [|now apply in_bundle_of, was_held]. unfold is_spare.
    rewrite has_pins_of, no_pin, (lost_is_loose given i g lost), !andb_true_r by assumption.
    rewrite has_bag_of, among_in, kept_eq, filter_In, in_all_goods, seats_of_eq, size_holders_of.
    split; [now apply (is_proper i), was_held|now apply N.ltb_lt, spare]. }
  rewrite each_passes in checked. specialize (checked g). rewrite memo_eq in checked.
  set (ceiling := if _ && _ then 0 else _) in checked. clearbody ceiling.
  rewrite require_passes, kept_eq, filter_In, has_bag_of, has_bundle_of, is_new in checked.
  rewrite (gained_is_open given i g lost), !andb_true_r in checked by assumption.
  rewrite among_in, kept_eq, filter_In, in_all_goods, seats_of_eq, size_holders_of, N.ltb_lt in checked.
  specialize (checked (conj edge (conj Hg free))). rewrite rate_single in checked by assumption.
  set (in_the_way := common _ _) in checked.
  assert (given_up : incl in_the_way lost) by (intros h (?%in_clashes_of & ?%in_bundle_of)%in_common; auto).
  assert (distinct : NoDup in_the_way) by apply common_distinct.
  pose proof (NoDup_incl_length distinct given_up) as few. clearbody in_the_way.
  pose proof (lost_may_be_swapped given i g lost is_proper was_held may) as swaps.
  destruct at_most_one as [->|(h & -> & _)], in_the_way as [|other [|]]; simpl in few; try lia.
  - rewrite size_bundle_of, load_of_eq, (proj2 (N.ltb_lt _ _) (room eq_refl)), price_with_room, N.leb_le
      in checked; try assumption; [lia|].
    intros k listed full. now destruct (full_quota_is_quit given i g [] is_proper may k listed full).
  - apply N.leb_le in checked. rewrite checked, <- rate_single by assumption.
    apply (price_of_swap _ _ _ (fun g => rate _ [g])); [|now apply swaps].
    rewrite kept_eq, filter_In, and_comm. apply lost_is_spare. now left.
  - destruct (given_up other) as [<-|[]]; [now left|]. destruct (lost_is_spare h) as (is_so & _); [now left|].
    unfold is_spare in is_so. rewrite is_so, swaps, rate_single in checked by auto. now apply N.leb_le.
Qed.
