(** Bundles arranged both ways, and whether they are feasible. *)
From Efx Require Export Checker.Counts.

Record holdings := { bundle_of : name -> bag; holders_of : name -> list name }.

Definition holdings_of (I : instance) (given : bundles) : holdings :=
  let listed := indexed [] given in
  let bundle := cached (agents I) (fun i => bag_of (listed i)) in
  let holders := group_by (fun i => items (bundle i)) (agents I) in
  {| bundle_of := bundle; holders_of := members holders |}.

Definition check_bundles (x : instance_index) (given : bundles) : result unit :=
  check_names "the object of bundles" (has (all_agents x)) (mapped fst given) ;;
  each given (fun '(i, goods) =>
    at_place "agent %" (Name i) (check_names "her bundle" (has (all_goods x)) goods)).

Definition in_bounds (bounds : N * N) k := (fst bounds <=? k) && (k <=? snd bounds).

Definition check_apart (a b : bag) message blanks : result unit :=
  match common a b with [] => Ok tt | g :: _ => Wrong message (blanks ++ [Name g]) end.

Definition tally_of (I : instance) (x : instance_index) (H : holdings) :=
  tally x (gathered (fun i => mapped (pair i) (items (bundle_of H i))) (agents I)).

Definition check_count (x : instance_index) (held : positive * name -> N) key : result unit :=
  let k := held key in
  let (least, most) := bounds_at x key in
  let fails words bound := at_place "quota %" (Number (N.pos (fst key)))
    match per (quota_of (all_quotas x) (fst key)) with
    | PerAgent => Wrong ("% holds % of its goods, " ++ words) [Name (snd key); Number k; Number bound]
    | PerGood => Wrong ("% has % of its agents, " ++ words) [Name (snd key); Number k; Number bound]
    | PerGroup => Wrong ("its goods have % holders in all, " ++ words) [Number k; Number bound]
    end in
  if k <? least then fails "but the least is %"%string least
  else match most with
       | Some most => if k <=? most then Ok tt else fails "but the most is %"%string most
       | None => Ok tt
       end.

(** A count that has no least and no holding need not be looked at. *)
Definition check_quotas (I : instance) (x : instance_index) (H : holdings) held : result unit :=
  each (agents I) (fun i => each (items (bundle_of H i)) (fun g => each (keys_on x (i, g)) (check_count x held))) ;;
  each (items (quota_numbers (all_quotas x))) (fun k =>
    if fst (bounds_at x (k, xH)) =? 0 then Ok tt else each (subjects x k) (fun s => check_count x held (k, s))).

(** [held] is [tally_of] these holdings. *)
Definition check_feasible (I : instance) (x : instance_index) (H : holdings) held : result unit :=
  each (endpoints I) (fun '(g, _) =>
    let k := size_of (holders_of H g) in
    let seats := seats_of x g in
    require (in_bounds seats k) "% has % holders, not % to %" [Name g; Number k; Number (fst seats);
      Number (snd seats)]) ;;
  each (agents I) (fun i =>
    let mine := bundle_of H i in
    let load := load_of x i in
    require (in_bounds load (size mine))
      "% holds % goods, not % to %" [Name i; Number (size mine); Number (fst load); Number (snd load)] ;;
    check_apart (conflicts_of x i) mine "% has a conflict with %, which she holds" [Name i] ;;
    each (items mine) (fun g =>
      check_apart (clashes_of x g) mine "% holds % and %, which clash" [Name i; Name g])) ;;
  each (pins I) (fun '(i, goods) =>
    each goods (fun g => require (has (bundle_of H i) g) "% lacks %, which is pinned to her" [Name i; Name g])) ;;
  check_quotas I x H held.

Definition check_oriented (I : instance) (x : instance_index) (H : holdings) : result unit :=
  each (agents I) (fun i =>
    let edge := has (bag_of (edges_of x i)) in
    each (items (bundle_of H i)) (fun g =>
      require (edge g) "% holds %, but is not an endpoint of it" [Name i; Name g])).

Lemma in_bounds_iff bounds k : in_bounds bounds k = true <-> within bounds k.
Proof. unfold in_bounds. now rewrite andb_true_iff, !N.leb_le. Qed.

Lemma check_apart_sound a b message blanks g :
  passes (check_apart a b message blanks) -> In g (items a) -> In g (items b) -> False.
Proof. unfold check_apart. pose proof (in_common a b g). destruct common; [tauto|discriminate]. Qed.

Lemma check_count_sound x held key : passes (check_count x held key) -> allows (bounds_at x key) (held key).
Proof.
  unfold check_count, allows. destruct (bounds_at x key) as [least most]. cbn [fst snd].
  destruct (N.ltb_spec (held key) least); [now destruct per|]. destruct most; [|easy]. simpl.
  destruct (_ <=? _); [easy|now destruct per].
Qed.

Section Holdings.
  Context {I : instance} (is_valid : valid I) (given : bundles).
  Notation x := (index_of I).
  Notation H := (holdings_of I given).
  Notation X := (allocation_of given).

  Lemma has_bundle_of i g : has (bundle_of H i) g = X i g.
  Proof using. simpl. now rewrite cached_eq, has_bag_of, indexed_eq. Qed.

  Lemma in_bundle_of i g : In g (items (bundle_of H i)) <-> X i g = true.
  Proof using. now rewrite <- has_items, has_bundle_of. Qed.

  Lemma among_bundle_of i g : among (items (bundle_of H i)) g = X i g.
  Proof using. apply eq_true_iff_eq. now rewrite among_in, in_bundle_of. Qed.

  Lemma holders_of_eq g : holders_of H g = rev (filter (fun i => X i g) (agents I)).
  Proof using.
    unfold holders_of, holdings_of. rewrite members_eq by auto using items_distinct.
    f_equal. apply filter_ext. intros i. apply among_bundle_of.
  Qed.

  Lemma size_holders_of g : size_of (holders_of H g) = holders I X g.
  Proof using. now rewrite holders_of_eq, size_of_eq, rev_length. Qed.

  Lemma holders_of_distinct g : NoDup (holders_of H g).
  Proof. rewrite holders_of_eq. apply NoDup_rev, NoDup_filter, is_valid. Qed.

  Lemma check_bundles_sound : passes (check_bundles x given) -> proper I X.
  Proof using.
    unfold check_bundles. open_checks. rewrite mapped_eq.
    intros ((_ & agents)%check_names_sound & bundles) i g held%among_in. split.
    - now apply is_agent, agents, (listed_key given i g).
    - destruct (lookup_cases [] given i) as [(_ & goods)%bundles%at_place_passes%check_names_sound|none].
      + now apply is_good, goods.
      + now rewrite none in held.
  Qed.

  Hypothesis is_proper : proper I X.

  Lemma in_holders_of g i : In i (holders_of H g) <-> X i g = true.
  Proof using is_proper. rewrite holders_of_eq, <- in_rev, filter_In. pose proof (is_proper i g). tauto. Qed.

  Lemma size_bundle_of i : size (bundle_of H i) = count (X i) (goods I).
  Proof.
    rewrite size_eq. apply N.le_antisymm.
    - apply count_at_least; [apply items_distinct|]. intros g held%in_bundle_of. now destruct (is_proper i g).
    - apply count_at_most; [apply is_valid|]. intros g _. apply in_bundle_of.
  Qed.

  Lemma tally_of_eq key : is_key I key -> tally_of I x H key = filled X (region_at x key).
  Proof using is_proper.
    intros known. unfold tally_of. set (pairs := gathered _ _).
    assert (held : forall p, In p pairs <-> is_held X p = true).
    { intros [i g]. unfold pairs. rewrite in_gathered. setoid_rewrite mapped_eq. setoid_rewrite in_map_iff.
      setoid_rewrite in_bundle_of. split; [now intros (? & _ & ? & [= -> ->] & ?)|].
      intros holds. destruct (is_proper i g holds). eauto. }
    destruct (tally_spec pairs key known) as (some & distinct & -> & listed); [now intros p ?%held%is_proper|].
    setoid_rewrite held in listed. apply N.le_antisymm.
    - apply filled_at_least; [assumption|]. now intros p ?%listed.
    - apply count_at_most; [apply region_distinct|]. intros p ?%in_region ?. now apply listed.
  Qed.

  Lemma check_quotas_sound : passes (check_quotas I x H (tally_of I x H)) -> meets_quotas I X.
  Proof.
    unfold check_quotas. open_checks. intros (in_use & demanding). apply (meets_quotas_iff is_valid).
    intros key known. destruct (N.eq_0_gt_0_cases (filled X (region_at x key)))
      as [empty|([i g] & within%in_region & held)%count_positive].
    - destruct (N.eq_dec (fst (bounds_at x key)) 0) as [|demands].
      { rewrite empty. split; [lia|apply at_most_0]. }
      rewrite <- tally_of_eq by assumption. apply check_count_sound. destruct key as [k s].
      specialize (demanding k). change (bounds_at x (k, xH)) with (bounds_at x (k, s)) in demanding.
      rewrite (proj2 (N.eqb_neq _ _) demands), each_passes in demanding. apply demanding; [|assumption].
      unfold bounds_at in demands. rewrite all_quotas_eq, quota_of_eq in *.
      apply stated_quota_has_a_number. intros none. cbn [fst] in demands. now rewrite none in demands.
    - rewrite <- tally_of_eq by assumption. apply check_count_sound. destruct (is_proper i g held) as (Hi & _).
      specialize (in_use i Hi). rewrite each_passes in in_use. apply in_bundle_of, in_use in held.
      rewrite each_passes in held. now apply held, inside_iff.
  Qed.

  Lemma check_feasible_sound : passes (check_feasible I x H (tally_of I x H)) -> feasible I X.
  Proof.
    unfold check_feasible. open_checks. intros (seated & loaded & settled & ?%check_quotas_sound).
    split; [assumption|split; [|split; [|split; [|split; [|split; [|assumption]]]]]].
    - intros g ([h ends] & <- & checked%seated%require_passes%in_bounds_iff)%in_map_iff.
      now rewrite seats_of_eq, size_holders_of in checked.
    - intros i (checked%require_passes%in_bounds_iff & _)%loaded%then_passes.
      now rewrite load_of_eq, size_bundle_of in checked.
    - intros i g held barred%in_conflicts_of. destruct (is_proper i g held) as (checked%loaded & _).
      open_checks in checked. destruct checked as (_ & apart & _).
      now apply (check_apart_sound _ _ _ _ g apart), in_bundle_of.
    - intros i g h holds_g holds_h%in_bundle_of clashing%in_clashes_of.
      destruct (is_proper i g holds_g) as (checked%loaded & _). open_checks in checked.
      destruct checked as (_ & _ & apart). apply in_bundle_of, apart in holds_g.
      now apply (check_apart_sound _ _ _ _ h holds_g).
    - intros i g is_pin%among_in. unfold pins_for in is_pin.
      destruct (lookup_cases [] (pins I) i) as [checked%settled|none]; [|now rewrite none in is_pin].
      rewrite each_passes in checked. rewrite <- has_bundle_of. now apply checked, require_passes in is_pin.
  Qed.

  Lemma check_oriented_sound : passes (check_oriented I x H) -> oriented I X.
  Proof using is_proper.
    unfold check_oriented. open_checks. intros all i g held.
    destruct (is_proper i g held) as (checked%all & _).
    open_checks in checked. apply in_bundle_of, checked, require_passes in held.
    now rewrite has_bag_of, among_in, in_edges_of in held.
  Qed.
End Holdings.

#[global] Opaque holdings_of.
