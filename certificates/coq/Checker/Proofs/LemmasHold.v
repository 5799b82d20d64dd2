(** Why each lemma's clause is satisfied: falsifying it breaks a constraint, EFX or the ban on waste. *)
From Efx Require Export Checker.Proofs.Lemmas.

Section LemmasHold.
  Context {I : instance} (is_valid : valid I) {orientation : bool} {X : allocation}.
  Hypothesis is_admissible : admissible I orientation X.
  Notation x := (index_of I).

  Variable c : context.
  Hypothesis chores_right : is_chores c = chores I.
  Hypothesis candidates_right : candidates c = candidates_in x orientation.
  Hypothesis worth_right : forall i goods, worth_to c (i :: goods) = rate (evaluator_of x i) goods.

  Lemma bound_clause_holds s subject named held result :
    bound_clause x c s subject named held = Ok result -> satisfies I X result.
  Proof using is_valid is_admissible candidates_right.
    unfold bound_clause, false_lemma. open_checks. rewrite candidates_right.
    intros (known%has_items & (distinct & _)%check_names_sound & broken & [= <-]) all_false.
    rewrite falsifies_clause_of in all_false. apply blocks_are_false in all_false as (block & _).
    assert (all_named : forall b, In b named -> paired X s subject b = held).
    { intros b listed. rewrite <- (negb_involutive held). destruct s; apply block; simpl; auto. }
    destruct (degree_within is_valid is_admissible s subject known) as (least & most). destruct held.
    - rewrite !orb_true_iff, negb_true_iff, N.ltb_lt in broken.
      destruct broken as [[stranger|too_many]|forbidden].
      + apply not_true_iff_false in stranger. apply stranger, forallb_forall. intros b ?%all_named.
        now apply has_items, (paired_is_candidate is_admissible).
      + pose proof (degree_at_least is_admissible s subject named distinct all_named). lia.
      + destruct s; [discriminate|]. destruct is_admissible as ((_ & _ & _ & unconflicted & unclashing & _) & _).
        apply orb_prop in forbidden as [(g & barred & listed)%meets_iff
                                       |(g & ? & (h & clashing & listed)%meets_iff)%existsb_exists];
          rewrite in_bag_of in listed.
        * apply (unconflicted subject g); [now apply all_named|now apply in_conflicts_of].
        * apply (unclashing subject g h); [now apply all_named..|now apply in_clashes_of].
    - apply N.ltb_lt in broken. set (allowed := candidates_in _ _ _ _) in broken.
      enough (degree (I := I) (X := X) s subject + size_of (common allowed (bag_of named)) <= size allowed)
        by lia.
      apply degree_at_most; [apply common_distinct|apply (paired_is_candidate is_admissible)|].
      intros b (? & listed)%in_common. rewrite in_bag_of in listed. auto.
  Qed.

  Lemma pin_clause_holds agent good result : pin_clause x agent good = Ok result -> satisfies I X result.
  Proof using is_admissible.
    unfold pin_clause, false_lemma. open_checks. rewrite has_pins_of. intros (is_pin & [= <-]) all_false.
    destruct is_admissible as ((_ & _ & _ & _ & _ & settled & _) & _). rewrite falsifies_clause_of in all_false.
    apply (all_false (slot true good, agent)); [now left|now apply settled].
  Qed.

  Lemma check_pairs_sound known pairs : passes (check_pairs known pairs) ->
    (forall p, In p pairs -> known p = true) /\ size_of (once pairs) = size_of pairs.
  Proof using.
    unfold check_pairs. open_checks. intros (all & ?%N.eqb_eq). split; [|assumption].
    now intros p ?%all%require_passes.
  Qed.

  Lemma counted_clause_holds which pairs held result :
    counted_clause x which pairs held = Ok result -> satisfies I X result.
  Proof using is_valid is_admissible.
    unfold counted_clause, false_lemma. open_checks.
    intros (known & (within & distinct)%check_pairs_sound & broken & [= <-]) all_false.
    rewrite falsifies_clause_of in all_false. pose proof (pairs_are_false _ _ _ all_false) as named.
    rewrite negb_involutive in named. apply (count_is_within is_valid X) in known; [|apply is_admissible].
    assert (all : forall p, In p (once pairs) -> inside (region_of x which) p = true /\ is_held X p = held).
    { intros p listed. rewrite in_once in listed. unfold is_held. auto. }
    destruct held; apply N.ltb_lt in broken; [apply filled_at_least in all|apply filled_at_most in all];
      try apply once_distinct; lia.
  Qed.

  Lemma envy_clause_holds agent other bundle good within result : fair I UpToAnyGood X ->
    envy_clause x c agent other bundle good within = Ok result -> satisfies I X result.
  Proof using is_valid is_admissible chores_right worth_right.
    unfold envy_clause, false_lemma. open_checks. rewrite chores_right, !worth_right, N.ltb_lt.
    set (heavy := if chores I then agent else other). set (light := if chores I then other else agent).
    set (spare := bag_of _).
    intros is_EFX ((two & agents)%check_names_sound & ((new & ?)%NoDup_cons_iff & _)%check_names_sound
                   & (? & _)%check_names_sound & envy & no_pin & result_is) (all_false & spill_false).
    injection result_is as <-. cbn [by_slot spilled] in *. setoid_rewrite in_grouped in all_false.
    apply blocks_are_false in all_false as (holds_all & lacks_good & lacks_edges & _).
    rewrite !rate_eq in envy by assumption.
    assert (differ : heavy <> light).
    { apply NoDup_cons_iff in two as (two & _). unfold heavy, light. simpl in two.
      destruct (chores I); intuition. }
    assert (heavy_holds : forall g, In g (good :: bundle) -> X heavy g = true)
      by (intros; apply holds_all; simpl; auto).
    assert (exclusive : forall g, In g (good :: bundle) -> (snd (seats_of x g) <=? 1) = true ->
      X light g <> true).
    { intros g ?%heavy_holds one_seat%N.leb_le ?. rewrite seats_of_eq in one_seat.
      now apply differ, (single_holder is_valid is_admissible g). }
    assert (light_lacks_good : X light good = false).
    { destruct (snd (seats_of x good) <=? 1) eqn:seats; [apply not_true_is_false, exclusive|apply lacks_good];
      simpl; auto. }
    assert (in_share : forall g, In g (good :: bundle) -> share I X heavy g = true).
    { intros g listed. unfold share. rewrite heavy_holds, <- has_pins_of by assumption.
      destruct (has (pins_of x heavy) g) eqn:is_pin; [|reflexivity].
      now rewrite (proj2 (existsb_exists _ _)) in no_pin by eauto. }
    assert (light_is_within : amount I agent (share I X light) <= amount I agent (among within)).
    { apply amount_le; [assumption|]. intros g edge (held & _)%andb_prop. apply among_in.
      destruct (has spare g) eqn:is_spared.
      - unfold spare in is_spared. rewrite has_bag_of, among_in, rev_append_rev, kept_eq in is_spared.
        destruct is_spared as [<-|[(? & ?)%in_rev%filter_In|]%in_app_iff]; [congruence| |assumption].
        destruct (exclusive g); simpl; auto.
      - enough (X light g = false) by congruence. destruct (_ <? degree_of c agent).
        + now apply (spill_false _ g eq_refl).
        + apply lacks_edges; [|now left]. now rewrite kept_eq, filter_In, in_edges_of, is_spared. }
    assert (heavy_has_bundle : amount I agent (among bundle) <= amount I agent (without good (share I X heavy))).
    { apply amount_le; [assumption|]. intros g _ listed%among_in. apply without_true.
      split; [congruence|apply in_share; now right]. }
    enough (amount I agent (without good (share I X heavy)) * share_of x light <=
      amount I agent (share I X light) * share_of x heavy) by nia.
    apply weighed_le; [assumption|]. specialize (in_share good (or_introl eq_refl)).
    specialize (is_EFX agent other). rewrite <- !is_agent in is_EFX.
    specialize (is_EFX ltac:(apply agents; simpl; auto) ltac:(apply agents; simpl; auto) good).
    unfold removable, content_without, content, heavy, light in *.
    destruct (chores I); apply is_EFX; [assumption|now rewrite in_share, light_lacks_good].
  Qed.

  Lemma tally_of_present pairs key : is_key I key -> (forall p, In p pairs -> is_held X p = true) ->
    tally x pairs key <= filled X (region_at x key).
  Proof using is_admissible.
    intros known held. destruct (tally_spec pairs key known) as (some & distinct & -> & listed).
    - intros p holds%held. now apply (proj1 (proj1 is_admissible)) in holds.
    - apply filled_at_least; [assumption|]. intros p (? & ?)%listed. auto.
  Qed.

  Lemma tally_of_absent pairs key : is_key I key ->
    (forall p, In p pairs -> In (fst p) (agents I)) -> (forall p, In p pairs -> is_held X p = false) ->
    filled X (region_at x key) + tally x pairs key <= area (region_at x key).
  Proof using.
    intros known agents lacked. destruct (tally_spec pairs key known agents) as (some & distinct & -> & listed).
    apply filled_at_most; [assumption|]. intros p (? & ?)%listed. auto.
  Qed.

  Lemma waste_clause_holds agent good instead without lacks keepers absent present result : waste_free I X ->
    waste_clause x c agent good instead without lacks keepers absent present = Ok result -> satisfies I X result.
  Proof using is_valid is_admissible worth_right.
    unfold waste_clause, false_lemma. open_checks. rewrite !worth_right, !N.ltb_lt.
    set (all_absent := product _ [good] _). set (all_present := product _ instead _).
    intros no_waste ((real & _)%check_pairs_sound & _ & (? & agents)%check_names_sound & (? & _)%check_names_sound
                     & (? & goods)%check_names_sound & (? & _)%check_names_sound & may_take & seat & cleared
                     & allowed & gain & no_pin & (enters & quits)%andb_prop & result_is) all_false.
    apply (f_equal (fun r => match r with Ok a => a | _ => result end)) in result_is. cbv beta iota in result_is.
    rewrite <- result_is, falsifies_clause_of, rev_append_rev in all_false. clear result_is.
    setoid_rewrite in_app_iff in all_false. setoid_rewrite <- in_rev in all_false.
    assert (are_absent : forall p, In p all_absent -> is_held X p = false) by (apply (pairs_are_false X true); auto).
    assert (are_present : forall p, In p all_present -> is_held X p = true) by (apply (pairs_are_false X false); auto).
    assert (lack : forall g i, In g [good] -> In i (agent :: without) -> X i g = false).
    { intros g i ? ?. apply (are_absent (i, g)), in_product. auto. }
    assert (lacked : forall g i, In g lacks -> In i [agent] -> X i g = false).
    { intros g i ? ?. apply (are_absent (i, g)). unfold all_absent. rewrite !in_product. auto. }
    assert (keep : forall g i, In g instead -> In i (agent :: keepers) -> X i g = true).
    { intros g i ? ?. apply (are_present (i, g)), in_product. auto. }
    assert (Hi : In agent (Syntax.agents I)) by (apply is_agent, agents; now left).
    assert (Hg : In good (Meaning.goods I)) by (apply is_good, goods; now left).
    assert (is_new : X agent good = false) by (apply lack; now left).
    assert (all_lacked : forall g, In g (good :: lacks) -> X agent g = false).
    { intros g [<-|]; [assumption|]. apply lacked; simpl; auto. }
    assert (at_most_one : instead = [] \/ exists g, instead = [g] /\ X agent g = true).
    { destruct instead as [|g [|]]; [auto| |discriminate]. right. exists g. split; [reflexivity|].
      apply keep; now left. }
    rewrite rate_single, rate_eq, N.lt_nge, <- worth_le in gain by assumption.
    apply gain, no_waste, move_is_feasible; auto; [apply is_admissible|]. split; [assumption..| | | | | | | |].
    - rewrite <- in_conflicts_of, <- has_items. now destruct (has _ good).
    - rewrite <- (degree_of_good is_valid), <- seats_of_eq.
      enough (degree (I := I) (X := X) Goods good + size_of (agent :: without) <= size (all_agents x)) by lia.
      apply degree_at_most; [assumption|apply (paired_is_across is_admissible Goods)|].
      intros i listed. split; [now apply has_items, agents|]. apply lack; [now left|assumption].
    - intros ->. apply N.ltb_lt in may_take. rewrite <- (degree_of_agent is_valid), <- load_of_eq.
      enough (degree (I := I) (X := X) Agents agent + size_of (good :: lacks) <= size (all_goods x)) by lia.
      apply degree_at_most; [assumption|apply (paired_is_across is_admissible Agents)|].
      intros g listed. split; [now apply has_items, goods|now apply all_lacked].
    - destruct at_most_one as [->|(g & -> & _)]; [easy|]. intros ? [<-|[]]. apply N.ltb_lt in may_take.
      rewrite <- (degree_of_good is_valid), <- seats_of_eq. apply (N.lt_le_trans _ _ _ may_take).
      apply (degree_at_least is_admissible); [assumption|]. intros i. apply keep. now left.
    - intros g clashing%in_clashes_of held. unfold all_in in cleared. rewrite forallb_forall in cleared.
      apply cleared in clashing.
      rewrite has_bag_of, among_in, rev_append_rev, in_app_iff, <- in_rev in clashing.
      destruct clashing as [|?%all_lacked]; [assumption|congruence].
    - intros g listed. rewrite <- has_pins_of. apply not_true_is_false. intros is_pin.
      now rewrite (proj2 (existsb_exists _ _)) in no_pin by eauto.
    - intros key on stays. rewrite forallb_forall in enters. specialize (enters key).
      rewrite kept_eq, filter_In, stays in enters. generalize (enters (conj on eq_refl)). apply at_most_le.
      enough (filled X (region_at x key) + tally x all_absent key <= area (region_at x key)) by lia.
      apply tally_of_absent; [now apply (key_on_is_key _ (agent, good))| |assumption].
      intros [i g] [(? & _)|[([<-|[]] & _)|(? & _)%real%andb_prop]%in_product]%in_product; [|assumption|];
        apply is_agent; auto.
    - intros key g listed on outside. rewrite forallb_forall in quits. specialize (quits key).
      rewrite kept_eq, filter_In, in_gathered, outside, N.ltb_lt in quits.
      apply (N.lt_le_trans _ (tally x all_present key)); [eauto|]. apply tally_of_present; [|assumption].
      apply (key_on_is_key _ (agent, g)); [|assumption]. apply is_admissible, keep; [assumption|now left].
  Qed.

  Theorem lemma_clause_holds of_fairness l result :
    (of_fairness = true -> fair I UpToAnyGood X /\ waste_free I X) ->
    lemma_clause x c of_fairness l = Ok result -> satisfies I X result.
  Proof.
    intros is_fair. destruct l; cbn [lemma_clause];
      [|apply bound_clause_holds|apply pin_clause_holds|apply counted_clause_holds|]; open_checks;
      intros ((? & ?)%is_fair & passed); eauto using envy_clause_holds, waste_clause_holds.
  Qed.
End LemmasHold.
