(** A cut by Farkas' lemma: some counts need more than other counts allow and the pairs can supply. *)
From Efx Require Export Checker.Proofs.Named.

Notation multiples := (list (count_name * N)).

(** ** The weight of a pair: the sum of the multiples of the counts that have it

    A count is filed in a table under one cell, or a clash under two. A pair reads the cells that could have it. *)

Definition quota_cell (key : positive * name) := (xO (xO (fst key)), snd key).

Definition cells_of (c : count_name) : list (name * name) :=
  match c with
  | SeatsOf g => [(xH, g)]
  | LoadOf i => [(xO xH, i)]
  | ClashOf i g h => [(xI g, i); (xI h, i)]
  | QuotaOf k _ subject => [quota_cell (k, subject)]
  end.

Definition cells_on (x : instance_index) (p : name * name) :=
  (xH, snd p) :: (xO xH, fst p) :: (xI (snd p), fst p) :: mapped quota_cell (keys_on x p).

Definition weights (x : instance_index) (counts : multiples) : name * name -> N :=
  let t := totals (fun m => cells_of (fst m)) snd counts in
  fun p => sum_by (cell t) (cells_on x p).

(** ** The goods that these counts, or her pins, pair with an agent *)

Definition has_every_agent (c : count_name) :=
  match c with SeatsOf _ | QuotaOf _ PerGroup _ => true | _ => false end.

Definition reach (x : instance_index) (counts : list count_name) : name -> bag :=
  let goods_of := gathered (fun c => items (columns (region_of x c))) in
  let for_all := bag_of (goods_of (kept has_every_agent counts)) in
  let by_agent := group_by (fun c => if has_every_agent c then [] else items (rows (region_of x c))) counts in
  fun i =>
    let hers := members by_agent i in
    fold_left insert (items (pins_of x i))
      (if existsb (fun c => match c with LoadOf _ => true | _ => false end) hers then all_goods x
       else fold_left insert (goods_of hers) for_all).

(** ** The check *)

Definition check_counts (x : instance_index) (place : string) (counts : multiples) : result unit :=
  each (numbered counts) (fun '(k, (c, _)) =>
    require (is_count x c) ("count % of " ++ place ++ " is not one of this instance") [Number (N.pos k)]).

Definition check_weighted_cut (x : instance_index) (orientation : bool) (need allow : multiples) : result unit :=
  check_counts x "need" need ;;
  check_counts x "allow" allow ;;
  let needed := weights x need in
  let allowed := weights x allow in
  let candidates := candidates_in x orientation Agents in
  let goods_of := reach x (mapped fst need) in
  let supply i :=
    let pinned := has (pins_of x i) in
    let barred := has (conflicts_of x i) in
    let candidate := has (candidates i) in
    sum_by (fun g => if pinned g then needed (i, g)
                     else if barred g || negb (candidate g) then 0
                     else needed (i, g) - allowed (i, g)) (items (goods_of i)) in
  let used_up i := sum_by (fun g => allowed (i, g)) (items (pins_of x i)) in
  let agents := items (all_agents x) in
  let demand := sum_by (fun m => snd m * least_of x (fst m)) need + sum_by used_up agents in
  let available := sum_by (fun m => snd m * most_of x (fst m)) allow + sum_by supply agents in
  require (available <? demand) "the cut shows nothing: it needs %, and can get %" [Number demand; Number available].

Section Soundness.
  Context {I : instance} (is_valid : valid I).
  Notation x := (index_of I).
  Notation all_counts counts := (forall m : count_name * N, In m counts -> is_count x (fst m) = true).

  Lemma check_counts_sound place counts : passes (check_counts x place counts) -> all_counts counts.
  Proof using.
    unfold check_counts. open_checks. intros all m. rewrite <- (proj2 (numbered_spec counts)).
    now intros ([k [c times]] & <- & ?%all%require_passes)%in_map_iff.
  Qed.

  Lemma cells_meet c p : is_count x c = true -> is_pair I p ->
    sum (map (fun q => count (same_pair q) (cells_of c)) (cells_on x p)) = bit (inside (region_of x c) p).
  Proof.
    intros known (Hi & Hg). unfold cells_on. rewrite mapped_eq. cbn [map sum fold_right]. rewrite map_map.
    fold (sum (map (fun key => count (same_pair (quota_cell key)) (cells_of c)) (keys_on x p))).
    rewrite (sum_ext _ (fun key => match c with QuotaOf k _ s => bit (same_pair (k, s) key) | _ => 0 end)).
    2: { intros [k s] _. destruct c as [| | |k' ? s']; try reflexivity. rewrite count_as_sum. unfold same_pair.
         simpl. now rewrite (Pos.eqb_sym k), (Pos.eqb_sym s), N.add_0_r. }
    assert (none : forall l : list (name * name), sum (map (fun _ => 0) l) = 0) by now induction l.
    destruct c as [g|i|i g h|k scope s].
    4: { rewrite <- count_as_sum. apply keys_on_once; eauto using named_quota_is_key. }
    all: rewrite none, !count_as_sum; unfold inside, same_pair; cbn [region_of rows columns];
      rewrite !has_bag_of, ?(proj2 (is_agent I _) Hi), ?(proj2 (is_good I _) Hg); simpl.
    - now destruct Pos.eqb.
    - now destruct Pos.eqb.
    - apply (clashing_goods_differ is_valid) in known.
      destruct (Pos.eqb (fst p) i), (Pos.eqb_spec (snd p) g), (Pos.eqb_spec (snd p) h); reflexivity || congruence.
  Qed.

  Lemma weights_eq counts p : all_counts counts -> is_pair I p ->
    weights x counts p = sum (map (fun m => snd m * bit (inside (region_of x (fst m)) p)) counts).
  Proof.
    intros known real. unfold weights. cbv zeta. rewrite sum_by_eq, (map_ext _ _ (cell_totals _ _ _)), sum_both_ways.
    apply sum_ext. intros m ?%known. now rewrite sum_times, cells_meet.
  Qed.

  Lemma pin_is_reached counts i g : In g (items (pins_of x i)) -> In g (items (reach x counts i)).
  Proof using. intros. apply in_inserted. now left. Qed.

  Lemma pair_is_reached counts c i g : In c counts -> In g (goods I) -> inside (region_of x c) (i, g) = true ->
    In g (items (reach x counts i)).
  Proof using.
    intros listed real (row%has_items & column%has_items)%andb_prop. apply in_inserted. right.
    destruct existsb; [now apply in_all_goods|]. rewrite in_inserted, in_bag_of, !in_gathered.
    destruct (has_every_agent c) eqn:wide; [right|left]; exists c.
    - now rewrite kept_eq, filter_In.
    - now rewrite in_members, wide.
  Qed.

  (** The weight of the pairs that hold, count by count. *)
  Lemma held_weight X counts pairs : proper I X -> all_counts counts ->
    sum (map (fun p => bit (is_held X p) * weights x counts p) pairs) =
    sum (map (fun m => snd m * count (fun p => inside (region_of x (fst m)) p && is_held X p) pairs) counts).
  Proof.
    intros is_proper known. symmetry.
    rewrite (sum_ext _ (fun m => sum (map (fun p => snd m * bit (inside (region_of x (fst m)) p && is_held X p)) pairs)))
      by (intros; now rewrite sum_times, count_as_sum).
    rewrite sum_both_ways. apply sum_ext. intros p _. destruct (is_held X p) eqn:held.
    - rewrite weights_eq, N.mul_1_l by (assumption || now apply is_proper). apply sum_ext. intros m _.
      now rewrite andb_true_r.
    - clear. induction counts; simpl in *; [reflexivity|]. now rewrite andb_false_r, N.mul_0_r.
  Qed.

  Theorem check_weighted_cut_sound orientation need allow X :
    passes (check_weighted_cut x orientation need allow) -> ~ admissible I orientation X.
  Proof.
    unfold check_weighted_cut. open_checks. rewrite N.ltb_lt, !sum_by_eq.
    intros (need_passed & allow_passed & short) is_admissible.
    pose proof (check_counts_sound _ _ need_passed). pose proof (check_counts_sound _ _ allow_passed).
    pose proof is_admissible as (is_feasible & _).
    pose proof is_feasible as (is_proper & _ & _ & unconflicted & _ & settled & _).
    set (goods_of := reach x (mapped fst need)) in *.
    set (pairs := pairs_by (fun i => items (goods_of i)) (items (all_agents x))).
    set (held counts := sum (map (fun p => bit (is_held X p) * weights x counts p) pairs)).
    assert (enough : sum (map (fun m => snd m * least_of x (fst m)) need) <= held need).
    { unfold held. rewrite held_weight by assumption. apply sum_le. intros m listed. apply N.mul_le_mono_l.
      destruct (count_is_within is_valid X (fst m)) as (-> & _); auto. apply count_le; [apply region_distinct|].
      intros [i g] within%in_region holds. rewrite within. split; [|assumption].
      destruct (is_proper i g holds). apply in_pairs_by. split; [now apply in_all_agents|].
      apply (pair_is_reached _ (fst m)); auto. rewrite mapped_eq. now apply in_map. }
    assert (few : held allow <= sum (map (fun m => snd m * most_of x (fst m)) allow)).
    { unfold held. rewrite held_weight by assumption. apply sum_le. intros m listed. apply N.mul_le_mono_l.
      destruct (count_is_within is_valid X (fst m)) as (_ & <-); auto.
      apply count_le; [apply pairs_by_distinct; auto using items_distinct|].
      now intros p _ (?%in_region & ?)%andb_prop. }
    match type of short with _ + ?supply < _ + ?used_up => enough (held need + used_up <= held allow + supply) by lia end.
    unfold held, pairs. rewrite !sum_pairs_by, <- !sum_plus. apply sum_le. intros i _. rewrite !sum_by_eq.
    etransitivity.
    { apply N.add_le_mono_l, (sum_within (has (pins_of x i)) _ _ (items (goods_of i))); [apply items_distinct|].
      intros g listed. split; [now apply pin_is_reached|now apply has_items]. }
    rewrite <- !sum_plus. apply sum_le. intros g _. unfold is_held. cbn [fst snd]. rewrite has_pins_of.
    destruct (pinned I i g) eqn:is_pin; [rewrite settled by assumption; cbn [bit]; lia|].
    destruct (X i g) eqn:holds; cbn [bit]; [|lia].
    rewrite (proj2 (has_items _ _) (paired_is_candidate is_admissible Agents i g holds)).
    destruct (has (conflicts_of x i) g) eqn:barred; [|cbn [orb negb]; lia].
    apply has_items, in_conflicts_of in barred. now destruct (unconflicted i g).
  Qed.
End Soundness.
