(** The goods that an agent could each add to her pins. *)
From Efx Require Export Checker.Quotas.

Definition usable_beside (Q : quota_index) (barred : bag) (clashing : name -> bag) (settled : bag) : set :=
  let taken := totals (fun g => mapped (pair xH) (listing_good Q g)) (fun _ => 1) (items settled) in
  (* A pin is already among those that are taken. *)
  let fits more g :=
    negb (has barred g) && negb (meets (clashing g) settled) &&
    forallb (fun k => let q := quota_of Q k in
                      match per q with
                      | PerAgent => at_most (snd (quota_bounds q)) (cell taken (xH, k) + more)
                      | _ => true
                      end) (listing_good Q g) in
  let pins_fit := forallb (fits 0) (items settled) in
  fun g => pins_fit && negb (has settled g) && fits 1 g.

Lemma at_most_le most a b : a <= b -> at_most most b = true -> at_most most a = true.
Proof. destruct most; simpl; [rewrite !N.leb_le; lia|easy]. Qed.

Lemma at_most_0 most : at_most most 0 = true.
Proof. destruct most; [apply N.leb_le, N.le_0_l|reflexivity]. Qed.

(** Good by good. *)
Lemma may_hold_iff I i (S : set) : may_hold I i S = true <-> forall g, S g = true ->
  ~ In g (lookup [] (conflicts I) i) /\ (forall h, S h = true -> ~ clash I g h) /\
  forall k, per (quota_at I k) = PerAgent -> lists_good (quota_at I k) g = true ->
    at_most (snd (quota_bounds (quota_at I k))) (count S (quota_members (quota_at I k))) = true.
Proof.
  unfold may_hold. rewrite !andb_true_iff, !negb_true_iff, <- !not_true_iff_false, !existsb_exists,
    forallb_forall. split.
  - intros ((unconflicted & unclashing) & fitting) g Sg. split; [eauto|]. split.
    + intros h Sh [listed|listed]; apply unclashing; eexists; (split; [exact listed|]); cbn;
        now rewrite Sg, Sh.
    + intros k per_agent _. destruct (quota_at_cases I k) as [fits%fitting|none].
      * now rewrite per_agent in fits.
      * now rewrite none.
  - intros all. repeat split.
    + now intros (g & ? & (? & _)%all).
    + intros ([g h] & ? & ((_ & apart & _)%all & ?)%andb_prop). apply (apart h); [assumption|now left].
    + intros q (k & _ & <-)%quota_has_a_number. destruct per eqn:scope; try reflexivity.
      destruct (N.eq_0_gt_0_cases (count S (quota_members (quota_at I k))))
        as [->|(g & listed%among_in & (_ & _ & fits)%all)%count_positive]; [apply at_most_0|].
      apply fits; [assumption|]. unfold lists_good, is_per_good. now rewrite scope.
Qed.

Section Usable.
  Variables (I : instance) (i : name) (barred : bag) (clashing : name -> bag) (settled : bag).
  Hypothesis in_barred : forall g, In g (items barred) <-> In g (lookup [] (conflicts I) i).
  Hypothesis in_clashing : forall g h, In h (items (clashing g)) <-> clash I g h.
  Hypothesis in_settled : forall g, In g (items settled) <-> In g (pins_for I i).
  Hypothesis no_self_clash : forall g, ~ In (g, g) (clashes I).
  Hypothesis members_distinct : forall q, In q (quotas I) -> NoDup (quota_members q).
  Notation Q := (index_quotas I).
  Notation taken := (totals (fun g => mapped (pair xH) (listing_good Q g)) (fun _ => 1) (items settled)).

  Lemma taken_eq k : cell taken (xH, k) = count (lists_good (quota_at I k)) (items settled).
  Proof using.
    rewrite cell_totals, count_as_sum. apply sum_ext. intros g _.
    rewrite mapped_eq, N.mul_1_l, count_as_sum, map_map, <- count_as_sum, (count_only k), among_listing_good.
    - unfold same_pair. simpl. now rewrite Pos.eqb_refl, andb_true_r.
    - apply listings_distinct.
    - now intros ? [= ->]%same_pair_iff.
  Qed.

  Lemma taken_with g k (q := quota_at I k) : per q = PerAgent -> ~ In g (pins_for I i) ->
    count (among (g :: pins_for I i)) (quota_members q) = cell taken (xH, k) + bit (lists_good q g).
  Proof using in_settled members_distinct.
    intros per_agent new. rewrite taken_eq. fold q.
    transitivity (count (lists_good q) (g :: items settled)); [|rewrite !count_as_sum; simpl; lia].
    assert (NoDup (quota_members q)).
    { unfold q. destruct (quota_at_cases I k) as [| ->]; [auto|constructor]. }
    assert (NoDup (g :: items settled)) by (constructor; [now rewrite in_settled|apply items_distinct]).
    unfold lists_good, is_per_good. rewrite per_agent.
    apply N.le_antisymm; (apply count_le; [assumption|]); intros h; cbn [negb andb]; rewrite !among_in;
      simpl; rewrite in_settled; tauto.
  Qed.

  Theorem usable_beside_eq g : usable_beside Q barred clashing settled g = usable I i g.
  Proof.
    unfold usable_beside, usable. cbv zeta.
    set (room more h := forall k (q := quota_at I k), per q = PerAgent -> lists_good q h = true ->
      at_most (snd (quota_bounds q)) (cell taken (xH, k) + more) = true).
    assert (fits : forall more h,
      negb (has barred h) && negb (meets (clashing h) settled) &&
      forallb (fun k => match per (quota_of Q k) with
                        | PerAgent => at_most (snd (quota_bounds (quota_of Q k))) (cell taken (xH, k) + more)
                        | _ => true
                        end) (listing_good Q h) = true <->
      ~ In h (lookup [] (conflicts I) i) /\ (forall p, In p (pins_for I i) -> ~ clash I h p) /\ room more h).
    { intros more h. rewrite !andb_true_iff, !negb_true_iff, <- !not_true_iff_false, has_items, meets_iff,
        forallb_forall, in_barred, and_assoc. apply and_iff_compat_l.
      setoid_rewrite in_clashing. setoid_rewrite in_settled. setoid_rewrite in_listing_good. unfold room.
      split; intros (apart & all); (split; [clear -apart; firstorder|]); intros k; specialize (all k);
        rewrite quota_of_eq in *; cbv zeta in *; destruct per; auto; discriminate. }
    apply eq_true_iff_eq. rewrite andb_true_iff, fits, !andb_true_iff, forallb_forall, may_hold_iff.
    setoid_rewrite fits. clear fits. setoid_rewrite in_settled. setoid_rewrite among_in.
    rewrite !negb_true_iff, <- (not_true_iff_false (has _ _)), has_items, in_settled. unfold pinned.
    rewrite among_not_in. split.
    - intros ((pins_fit & new) & allowed & apart & has_room). split; [assumption|]. intros h listed.
      split; [|split].
      + destruct listed as [<-|(? & _)%pins_fit]; assumption.
      + intros p [<-|is_pin]; destruct listed as [<-|other_pin]; [| |now apply apart|now apply pins_fit].
        * intros [?|?]; now apply (no_self_clash g).
        * intros ?%or_comm. now apply (apart h).
      + intros k per_agent counts. rewrite taken_with by assumption.
        destruct (lists_good _ g) eqn:counts_too; [now apply has_room|].
        destruct listed as [<-|(_ & _ & fits)%pins_fit]; [congruence|now apply fits].
    - intros (new & all). split; [split; [|assumption]|].
      + intros h is_pin. destruct (all h) as (allowed & apart & fits); [now right|].
        split; [assumption|]. split; [intros p ?; apply apart; now right|]. intros k q per_agent counts.
        subst q. generalize (fits k per_agent counts). rewrite taken_with by assumption. apply at_most_le. lia.
      + destruct (all g) as (allowed & apart & fits); [now left|].
        split; [assumption|]. split; [intros p ?; apply apart; now right|]. intros k q per_agent counts.
        subst q. generalize (fits k per_agent counts). now rewrite taken_with, counts.
  Qed.
End Usable.
