(** When a move to a free seat keeps an allocation feasible. *)
From Efx Require Export Checker.Counts.

Section Moves.
  Context {I : instance} (is_valid : valid I).
  Variables (X : allocation) (i gained : name) (lost : list name).
  Hypothesis is_feasible : feasible I X.
  Hypothesis is_new : X i gained = false.
  Hypothesis at_most_one : lost = [] \/ exists g, lost = [g] /\ X i g = true.
  Notation x := (index_of I).
  Notation Y := (moved X i gained lost).

  Record may_move : Prop := {
    mover_is_agent : In i (agents I);
    gained_is_good : In gained (goods I);
    no_conflict : ~ In gained (lookup [] (conflicts I) i);
    seat_is_free : holders I X gained < snd (seats I gained);
    has_room : lost = [] -> count (X i) (goods I) < snd (load I i);
    lost_is_spare : forall g, In g lost -> fst (seats I g) < holders I X g;
    clashes_are_lost : forall g, clash I gained g -> X i g = true -> In g lost;
    lost_is_no_pin : forall g, In g lost -> pinned I i g = false;
    quotas_have_room : forall key, In key (keys_on x (i, gained)) ->
      existsb (fun g => inside (region_at x key) (i, g)) lost = false ->
      at_most (snd (bounds_at x key)) (filled X (region_at x key) + 1) = true;
    quotas_can_spare : forall key g, In g lost -> In key (keys_on x (i, g)) ->
      inside (region_at x key) (i, gained) = false -> fst (bounds_at x key) < filled X (region_at x key)
  }.

  Lemma lost_was_held g : In g lost -> X i g = true.
  Proof using at_most_one. destruct at_most_one as [->|(h & -> & ?)]; [easy|]. now intros [<-|[]]. Qed.

  Lemma moved_iff j g : Y j g = true <-> j = i /\ g = gained \/ X j g = true /\ ~ (j = i /\ In g lost).
  Proof using.
    clear. unfold moved. destruct (Pos.eqb_spec j i); [|tauto].
    rewrite orb_true_iff, andb_true_iff, negb_true_iff, among_not_in, Pos.eqb_eq. tauto.
  Qed.

  Lemma holders_after g : In i (agents I) ->
    holders I Y g + bit (among lost g) = holders I X g + bit (Pos.eqb g gained).
  Proof.
    intros Hi. pose proof (lost_was_held g) as held. rewrite <- among_in in held.
    assert (change : holders I Y g + bit (X i g) = holders I X g + bit (Y i g)).
    { apply (count_differing_at i (fun j => Y j g) (fun j => X j g)); [apply is_valid|assumption|].
      unfold moved. now intros j ->%Pos.eqb_neq. }
    unfold moved at 2 in change. rewrite Pos.eqb_refl in change.
    destruct (Pos.eqb_spec g gained) as [->|]; [rewrite is_new in *|destruct (X i g)];
      destruct (among lost _); simpl in *; try lia; now specialize (held eq_refl).
  Qed.

  Lemma load_after : In gained (goods I) -> count (Y i) (goods I) + size_of lost = count (X i) (goods I) + 1.
  Proof.
    intros is_good. set (kept := fun g => X i g && negb (among lost g)).
    assert (gains : count (Y i) (goods I) + bit (kept gained) = count kept (goods I) + bit (Y i gained)).
    { apply count_differing_at; [apply is_valid|assumption|]. unfold moved. rewrite Pos.eqb_refl.
      now intros g ->%Pos.eqb_neq. }
    unfold kept at 1, moved at 2 in gains. rewrite is_new, !Pos.eqb_refl in gains. simpl in gains.
    enough (count kept (goods I) + size_of lost = count (X i) (goods I)) by lia.
    unfold kept. clear gains kept. destruct at_most_one as [->|(h & -> & held)].
    - rewrite N.add_0_r. apply count_ext. intros g _. apply andb_true_r.
    - pose proof (count_differing_at h (fun g => X i g && negb (among [h] g)) (X i) (goods I)) as loses.
      simpl in *. rewrite held, Pos.eqb_refl, N.add_0_r in loses.
      apply loses; [apply is_valid|now apply (proj1 is_feasible i)|]. intros g ->%Pos.eqb_neq.
      apply andb_true_r.
  Qed.

  Lemma gained_not_lost : among lost gained = false.
  Proof using is_new at_most_one. apply among_not_in. intros ?%lost_was_held. congruence. Qed.

  Lemma filled_after r :
    filled Y r + bit (existsb (fun g => inside r (i, g)) lost) = filled X r + bit (inside r (i, gained)).
  Proof using is_new at_most_one.
    assert (single : forall p, bit (inside r p) = count (same_pair p) (pairs_in r)).
    { intros p. symmetry. apply count_same_pair; [apply region_distinct|now rewrite in_region]. }
    unfold filled. destruct at_most_one as [none|(h & one & held)].
    - rewrite none at 2. rewrite single, !count_as_sum, <- sum_plus, N.add_0_r. apply sum_ext. intros [j g] _.
      unfold is_held, moved, same_pair. rewrite none, (Pos.eqb_sym i), (Pos.eqb_sym gained). simpl.
      destruct (Pos.eqb_spec j i), (Pos.eqb_spec g gained), (X j g) eqn:?; (reflexivity || congruence).
    - rewrite one at 2. cbn [existsb]. rewrite orb_false_r, !single, !count_as_sum, <- !sum_plus.
      apply sum_ext. intros [j g] _. unfold is_held, moved, same_pair.
      rewrite one, !(Pos.eqb_sym i), (Pos.eqb_sym gained), (Pos.eqb_sym h). simpl.
      destruct (Pos.eqb_spec j i) as [->|], (Pos.eqb_spec g gained), (Pos.eqb_spec g h);
        destruct (X _ g) eqn:?; (reflexivity || congruence).
  Qed.

  Lemma feasible_move_may_be_made : feasible I Y -> may_move.
  Proof.
    intros (is_proper & seated & loaded & unconflicted & unclashing & settled & met).
    rewrite (meets_quotas_iff is_valid) in met.
    assert (gets : Y i gained = true) by (apply moved_iff; auto).
    destruct (is_proper i gained gets) as (Hi & is_good). split; auto.
    - pose proof (holders_after gained Hi) as after. rewrite gained_not_lost, Pos.eqb_refl in after.
      destruct (seated gained is_good). simpl in after. lia.
    - intros none. pose proof (load_after is_good) as after. destruct (loaded i Hi).
      replace (size_of lost) with 0 in after by now rewrite none. lia.
    - intros g listed. pose proof (lost_was_held g listed) as held. pose proof (holders_after g Hi) as after.
      apply among_in in listed. rewrite listed in after. destruct (Pos.eqb_spec g gained); [congruence|].
      destruct (seated g); [now apply (proj1 is_feasible i)|]. simpl in after. lia.
    - intros g clashing held. destruct (in_dec Pos.eq_dec g lost); [assumption|].
      destruct (unclashing i gained g); auto. apply moved_iff. tauto.
    - intros g listed. apply not_true_is_false. intros [(_ & ->)|?]%settled%moved_iff; [|tauto].
      apply lost_was_held in listed. congruence.
    - intros key on kept_all. assert (known : is_key I key) by now apply (key_on_is_key _ (i, gained)).
      pose proof (filled_after (region_at x key)) as after. apply inside_iff in on; try assumption.
      rewrite kept_all, on, N.add_0_r in after. cbn [bit] in after. rewrite <- after. now apply met.
    - intros key g listed on outside. assert (known : is_key I key).
      { apply (key_on_is_key _ (i, g)); [|assumption]. now apply (proj1 is_feasible i), lost_was_held. }
      pose proof (filled_after (region_at x key)) as after. apply inside_iff in on; try assumption.
      rewrite outside, (proj2 (existsb_exists _ _)) in after by eauto. destruct (met key known).
      cbn [bit] in after. lia.
  Qed.

  Lemma move_is_feasible : may_move -> feasible I Y.
  Proof.
    intros [Hi is_good allowed free room spare cleared no_pin quota_room quota_spare].
    pose proof is_feasible as (is_proper & seated & loaded & unconflicted & unclashing & settled & met).
    split; [|split; [|split; [|split; [|split; [|split]]]]].
    - intros j g [(-> & ->)|(? & _)]%moved_iff; auto.
    - intros g bounds%seated. pose proof (holders_after g Hi) as after. specialize (spare g).
      rewrite <- among_in in spare. unfold within in *.
      destruct (Pos.eqb_spec g gained) as [->|]; destruct (among lost _); simpl in after; lia.
    - intros j bounds%loaded. destruct (Pos.eq_dec j i) as [->|other%Pos.eqb_neq].
      + pose proof (load_after is_good) as after. unfold within in *.
        destruct at_most_one as [none|(h & one & _)].
        * specialize (room none). rewrite none in after at 2. cbn [size_of fold_left] in after. lia.
        * rewrite one in after at 2. cbn [size_of fold_left] in after. lia.
      + unfold moved. now rewrite other.
    - intros j g [(-> & ->)|(? & _)]%moved_iff; auto.
    - intros j g h [(-> & ->)|(? & ?)]%moved_iff [(same & ->)|(? & ?)]%moved_iff clashing.
      + destruct clashing; now apply (no_self_clash I is_valid gained).
      + auto.
      + subst j. apply or_comm in clashing. auto.
      + now apply (unclashing j g h).
    - intros j g is_pin. apply moved_iff. right. split; [auto|]. intros (-> & ?%no_pin). congruence.
    - rewrite (meets_quotas_iff is_valid) in *. intros key known. destruct (met key known) as (least & most).
      pose proof (filled_after (region_at x key)) as after.
      destruct (inside _ (i, gained)) eqn:enters, existsb eqn:quits; cbn [bit] in after.
      + split; [lia|]. revert most. apply at_most_le. lia.
      + split; [lia|]. apply inside_iff in enters; try assumption.
        generalize (quota_room key enters quits). apply at_most_le. lia.
      + apply existsb_exists in quits as (g & listed & on%inside_iff); try assumption.
        specialize (quota_spare key g listed on enters). split; [lia|]. revert most. apply at_most_le. lia.
      + split; [lia|]. revert most. apply at_most_le. lia.
  Qed.
End Moves.
