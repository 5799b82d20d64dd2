(** A leaf shows that in its case the measure of every rival stays below a goal. *)
From Coq Require Import Lqa.
From Efx Require Export Checker.Bounds.Facts Checker.Bounds.Means Checker.Bounds.Rounding.

(** The numbers whose product is the measure, in units. *)
Definition factors (I : instance) (m : yardstick) (benefit : name -> N) : list N :=
  match m with Nash => mapped benefit (agents I) | _ => [sum_by benefit (agents I)] end.

Definition objective (I : instance) (s : setting) (f : name -> N -> N) : bids :=
  fold_left (fun B i => let hers := f i in add_row (fun k => Z.of_N (hers k)) (row_of s i) i B)
    (agents I) no_bids.

(** The highest bid for the good of anyone who could be its one holder. *)
Definition premium (x : instance_index) (s : setting) (c : case) (weight : name -> N) (g : name) : N :=
  let known := settled_for c g in
  max_by (fun i => value_of s i g * weight i)
    (if stated (items (taken known)) then items (taken known) else kept (is_open known) (ends_of x g)).

(** The measure, times the product of the second list, is at most the product of the first. *)
Definition nash_ratio I x s c (cap : N) (weight : name -> N) (most : N) : list N * list N :=
  let n := size_of (agents I) in
  let premiums := kept (fun p => cap <? p) (mapped (premium x s c weight) (mapped fst (endpoints I))) in
  (rev_append (mapped (fun _ => most) (agents I)) premiums,
   rev_append (mapped (fun _ => n) (agents I))
     (rev_append (rev' (mapped weight (agents I))) (mapped (fun _ => cap) premiums))).

Definition check_leaf I x s (m : yardstick) (k : class) (goal : decimal) (c : case) (depth : N) (l : leaf) :
  result unit :=
  let cap := unit_weight l in
  let weight := indexed 0 (agent_weights l) in
  let is_nash := match m with Nash => true | _ => false end in
  check_names "the object of weights" (has (all_agents x)) (mapped fst (agent_weights l)) ;;
  require (negb is_nash || (size_of (agent_weights l) =? size (all_agents x)))
    "the weights must name every agent" [] ;;
  let bid i := if is_nash then let w := weight i in fun v => N.min cap (v * w) else fun v => v * cap in
  let* B := add_facts x s k c (facts l) (objective I s bid) (allowance s - Z.of_N depth) in
  let* most := highest x c B in
  if (most <? 0)%Z then Ok tt else
  let (above, below) :=
    if is_nash then nash_ratio I x s c cap weight (Z.to_N most) else ([Z.to_N most], [cap]) in
  require (is_below (multiply Up (whole 1) above) (multiply Down goal below))
    "it does not show the bound in its case" [].

Lemma ratio_is_below measure goal above below : measure * multiplied below <= multiplied above ->
  is_below (multiply Up (whole 1) above) (multiply Down goal below) = true -> (as_Q measure < meant goal)%Q.
Proof.
  rewrite as_Q_le, as_Q_times. intros exact rough%is_below_sound.
  pose proof (multiply_errs Up above (whole 1)) as up. pose proof (multiply_errs Down below goal) as down.
  cbn [errs] in *. rewrite meant_whole in up. change (as_Q 1) with 1%Q in up.
  pose proof (as_Q_sign (multiplied below)). nra.
Qed.

Lemma scaled_sum row S w : sum (map (fun v => v * w) (chosen S row)) = w * got row S.
Proof. rewrite got_eq. induction (chosen _ _); simpl; lia. Qed.

Section Leaf.
  Context {I : instance} (is_valid : valid I).
  Context {own : allocation} {s : setting} (is_described : describes I own s).
  Context {X : allocation} {k : class} (in_class : is_rival I k own X) {c : case} (in_case : falls_in I X c).
  Notation x := (index_of I).
  Notation hers := (fun i => got (row_of s i) (X i)).
  Let is_feasible : feasible I X := proj1 in_class.
  Let is_proper : proper I X := proj1 is_feasible.

  Lemma over_her_goods (f : N -> N) i : f 0 = 0 ->
    sum (map f (chosen (X i) (row_of s i))) = held_sum (fun g => f (value_of s i g)) (X i) (goods I).
  Proof.
    intros zero. rewrite (chosen_ext _ (among (filter (X i) (goods I)))).
    - rewrite <- sum_over_goods;
        [|assumption|apply (row_keys _ _ _ is_described)|apply NoDup_filter, is_valid].
      unfold held_sum. generalize (goods I). intros all. induction all as [|g rest IH]; [reflexivity|]. simpl.
      rewrite <- IH, (value_of_eq _ _ _ is_described). now destruct (X i g).
    - intros g. apply eq_true_iff_eq. rewrite among_in, filter_In. specialize (is_proper i g). tauto.
  Qed.

  Lemma outcome_objective f : outcome I X (objective I s f) =
    Z.of_N (sum (map (fun i => sum (map (f i) (chosen (X i) (row_of s i)))) (agents I))).
  Proof.
    rewrite net_of_sum, <- (Z.add_0_l (net _ _)), <- (outcome_no_bids I X). apply fold_left_adds. intros B i.
    cbv zeta. rewrite outcome_row by (assumption || apply is_valid). f_equal. unfold chosen.
    now rewrite net_of_sum, net_map, net_filter.
  Qed.

  Hypothesis single : forall g, In g (goods I) -> holders I X g <= 1.

  Lemma premium_is_highest weight i g : X i g = true -> value_of s i g * weight i <= premium x s c weight g.
  Proof.
    intros held. destruct (N.eq_dec (value_of s i g) 0) as [->|valued]; [apply N.le_0_l|].
    apply (proj1 (max_by_le (fun i => value_of s i g * weight i) _ _) (N.le_refl _)).
    pose proof (has_items (taken (settled_for c g)) i) as untaken.
    pose proof (fun j => proj1 (in_case g j)) as known.
    destruct (items (taken _)) as [|j ?]; cbn [stated].
    - rewrite kept_eq, filter_In, in_ends_of. split.
      + apply (row_keys _ _ _ is_described). rewrite (value_of_eq _ _ _ is_described) in valued.
        now destruct (lookup_cases 0 (row_of s i) g) as [?%(in_map fst)|].
      + apply negb_true_iff, orb_false_iff. split; apply not_true_is_false; [now intros ?%untaken|].
        intros (_ & ?)%has_items%(proj2 (in_case g i)). congruence.
    - left. apply (same_holder I X g); simpl in known; auto. now apply single, (is_proper i).
  Qed.

  Lemma nash_ratio_sound cap weight most :
    sum (map (fun i => sum (map (fun v => N.min cap (v * weight i)) (chosen (X i) (row_of s i)))) (agents I))
      <= most ->
    let (above, below) := nash_ratio I x s c cap weight most in
    multiplied (map hers (agents I)) * multiplied below <= multiplied above.
  Proof.
    intros mean%means. unfold nash_ratio.
    rewrite !multiplied_rev_append, multiplied_rev', kept_eq, !mapped_eq. fold (goods I).
    pose proof (goods_capped (agents I) X (fun i g => value_of s i g * weight i) cap (premium x s c weight)
      (goods I) single (premium_is_highest weight) (fun _ => 0)) as caps.
    cbn [N.add] in caps.
    rewrite <- (map_ext _ _ (fun i => over_her_goods (fun v => v * weight i) i eq_refl)) in caps.
    rewrite <- (map_ext _ _ (fun i => over_her_goods (fun v => N.min cap (v * weight i)) i (N.min_0_r cap)))
      in caps.
    rewrite (map_ext _ _ (fun i => scaled_sum (row_of s i) (X i) (weight i))), multiplied_times in caps.
    replace (filter _ (map _ (goods I)))
      with (map (premium x s c weight) (filter (fun g => cap <? premium x s c weight g) (goods I))).
    2: { clear. induction (goods I); simpl; [reflexivity|]. destruct (_ <? _); simpl; congruence. }
    rewrite map_map. eapply N.le_trans; [|apply N.mul_le_mono_r, mean]. rewrite <- N.mul_assoc.
    eapply N.le_trans; [|apply N.mul_le_mono_l, caps]. apply N.eq_le_incl. unfold name. lia.
  Qed.
End Leaf.

Theorem check_leaf_sound I own s X m k goal c depth l :
  valid I -> describes I own s -> is_rival I k own X -> falls_in I X c ->
  (m = Nash -> forall g, In g (goods I) -> holders I X g <= 1) ->
  passes (check_leaf I (index_of I) s m k goal c depth l) ->
  (as_Q (multiplied (factors I m (fun i => got (row_of s i) (X i)))) < meant goal)%Q.
Proof.
  intros is_valid is_described in_class in_case single. pose proof (proj1 in_class) as is_feasible.
  unfold check_leaf. open_checks. intros (_ & _ & (B & added & (most & reached & closed)%bind_ok)%bind_ok).
  apply (add_facts_sound is_valid is_feasible is_described in_class in_case) in added.
  apply (highest_sound is_valid is_feasible in_case) in reached.
  rewrite (outcome_objective is_valid in_class) in added. destruct (Z.ltb_spec most 0); [lia|].
  destruct m; cbn [factors].
  2: { pose proof (nash_ratio_sound is_valid is_described in_class in_case (single eq_refl)
         (unit_weight l) (indexed 0 (agent_weights l)) (Z.to_N most) ltac:(lia)) as exact.
       destruct nash_ratio. rewrite mapped_eq. apply require_passes in closed.
       now apply (ratio_is_below _ _ _ _ exact). }
  all: apply require_passes in closed; revert closed; apply ratio_is_below;
    rewrite (map_ext _ _ (fun i => scaled_sum (row_of s i) (X i) (unit_weight l))), sum_times in added;
    rewrite sum_by_eq; cbn [multiplied fold_right]; lia.
Qed.
