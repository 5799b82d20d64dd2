(** A cut: some members of one side need more partners than the other side can supply. *)
From Efx Require Export Checker.Proofs.Sides.

(** For each one across from side [s], those of side [s] with whom there is a conflict. *)
Definition barred_in (x : instance_index) (s : side) : name -> bag :=
  match s with
  | Goods => conflicts_of x
  | Agents =>
      let by_good := group_by (fun i => items (conflicts_of x i)) (items (all_agents x)) in
      fun g => bag_of (members by_good g)
  end.

(** How many members of the cut may be paired with this one across. *)
Definition partners (orientation : bool) (cut candidates barred : bag) : N :=
  if orientation then size_of (kept (fun a => negb (has barred a)) (common cut candidates))
  else size cut - size_of (common cut barred).

Definition check_cut (x : instance_index) (orientation : bool) (s : side) (members : list name) :
  result unit :=
  check_names "the cut" (has (everyone x s)) members ;;
  let cut := bag_of members in
  let candidates := candidates_in x orientation (opposite s) in
  let barred := barred_in x s in
  let need := sum_by (fun a => fst (bounds_of x s a)) members in
  let supply :=
    sum_by (fun b => N.min (snd (bounds_of x (opposite s) b))
      (partners orientation cut (candidates b) (barred b)))
           (items (everyone x (opposite s))) in
  require (supply <? need) "the cut shows nothing: it needs %, and can get %" [Number need; Number supply].

Lemma count_pairs_both_ways (R : name -> set) rows columns :
  sum (map (fun a => count (R a) columns) rows) = sum (map (fun b => count (fun a => R a b) rows) columns).
Proof.
  rewrite (map_ext _ _ (fun a => count_as_sum (R a) columns)), sum_both_ways. apply sum_ext. intros b _.
  now rewrite count_as_sum.
Qed.

Theorem check_cut_sound I orientation s members X : valid I ->
  passes (check_cut (index_of I) orientation s members) -> ~ admissible I orientation X.
Proof.
  set (x := index_of I). unfold check_cut. open_checks. rewrite N.ltb_lt, !sum_by_eq.
  intros is_valid ((distinct & known)%check_names_sound & short) is_admissible.
  apply N.lt_nge in short. apply short. clear short.
  transitivity (sum (map (degree (I := I) (X := X) s) members)).
  { apply sum_le. intros a ?%known%has_items. now apply (degree_within is_valid is_admissible). }
  unfold degree. rewrite (count_pairs_both_ways (paired X s)). apply sum_le. intros b Hb. apply N.min_glb.
  - destruct (degree_within is_valid is_admissible (opposite s) b Hb) as (_ & most).
    etransitivity; [|exact most].
    apply count_le; [assumption|]. intros a _. rewrite <- paired_opposite. eauto using paired_is_across.
  - assert (not_barred : forall a, paired X s a b = true -> ~ In a (items (barred_in x s b))).
    { destruct is_admissible as ((_ & _ & _ & unconflicted & _) & _). intros a.
      destruct s; simpl; rewrite ?in_bag_of, ?in_members; unfold x; rewrite in_conflicts_of;
        clear -unconflicted; firstorder. }
    unfold partners. destruct orientation.
    + apply count_at_most; [assumption|]. intros a listed together.
      rewrite kept_eq, filter_In, in_common, in_bag_of, negb_true_iff, <- not_true_iff_false, has_items.
      repeat split; auto. apply (paired_is_candidate is_admissible). now rewrite paired_opposite.
    + apply N.le_add_le_sub_r. rewrite size_eq. apply count_leaves_out; auto using common_distinct.
      * intros a listed _. now apply in_bag_of.
      * intros a (? & ?)%in_common. split; [assumption|]. apply not_true_is_false. now intros ?%not_barred.
Qed.
