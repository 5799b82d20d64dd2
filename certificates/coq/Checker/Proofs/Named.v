(** The counts that a lemma or a cut of format 3 can name. *)
From Efx Require Export Checker.Counts Checker.Proofs.Sides.

Definition region_of (x : instance_index) (c : count_name) : region :=
  match c with
  | SeatsOf g => {| rows := all_agents x; columns := bag_of [g] |}
  | LoadOf i => {| rows := bag_of [i]; columns := all_goods x |}
  | ClashOf i g h => {| rows := bag_of [i]; columns := bag_of [g; h] |}
  | QuotaOf k _ subject => region_at x (k, subject)
  end.

Definition least_of (x : instance_index) (c : count_name) : N :=
  match c with
  | SeatsOf g => fst (seats_of x g)
  | LoadOf i => fst (load_of x i)
  | ClashOf _ _ _ => 0
  | QuotaOf k _ subject => fst (bounds_at x (k, subject))
  end.

(** With no stated most, it is the number of pairs, or the least if that is higher. *)
Definition most_of (x : instance_index) (c : count_name) : N :=
  N.max (least_of x c)
    match c with
    | SeatsOf g => snd (seats_of x g)
    | LoadOf i => snd (load_of x i)
    | ClashOf _ _ _ => 1
    | QuotaOf k _ s => match snd (bounds_at x (k, s)) with Some most => most | None => area (region_of x c) end
    end.

Definition is_count (x : instance_index) (c : count_name) : bool :=
  match c with
  | SeatsOf g => has (all_goods x) g
  | LoadOf i => has (all_agents x) i
  | ClashOf i g h => has (all_agents x) i && has (clashes_of x g) h
  | QuotaOf k scope subject =>
      has (quota_numbers (all_quotas x)) k &&
      match scope, per (quota_of (all_quotas x) k) with
      | PerAgent, PerAgent => has (all_agents x) subject
      | PerGood, PerGood => has (all_goods x) subject
      | PerGroup, PerGroup => Pos.eqb xH subject
      | _, _ => false
      end
  end.

Section Named.
  Context {I : instance} (is_valid : valid I).
  Notation x := (index_of I).

  Lemma named_quota_is_key k scope subject : is_count x (QuotaOf k scope subject) = true -> is_key I (k, subject).
  Proof using.
    intros (_ & known)%andb_prop. unfold is_key, subjects. cbn [fst snd].
    destruct scope, per; try discriminate; [now apply has_items..|]. left. now apply Pos.eqb_eq.
  Qed.

  Lemma clashing_goods_differ i g h : is_count x (ClashOf i g h) = true -> g <> h.
  Proof. intros (_ & clashing%has_items%in_clashes_of)%andb_prop <-. destruct clashing; now apply (no_self_clash I is_valid g). Qed.

  Theorem count_is_within X c : feasible I X -> is_count x c = true ->
    least_of x c <= filled X (region_of x c) <= most_of x c.
  Proof.
    intros (_ & seated & loaded & _ & unclashing & _ & met) known. unfold most_of.
    assert (single : forall a : name, NoDup [a]) by now repeat constructor.
    destruct c as [g|i|i g h|k scope subject]; cbn [least_of region_of].
    - apply is_good, seated in known. rewrite seats_of_eq, (filled_eq _ _ (agents I) [g]);
        cbn [rows columns]; auto using in_bag_of, in_all_agents, agents_distinct.
      replace (count _ _) with (holders I X g); [unfold within in known; lia|].
      unfold holders. rewrite !count_as_sum. clear. induction (agents I); simpl; congruence.
    - apply is_agent, loaded in known. rewrite load_of_eq, (filled_eq _ _ [i] (goods I));
        cbn [rows columns]; auto using in_bag_of, in_all_goods, goods_distinct.
      replace (count _ (list_prod _ _)) with (count (X i) (goods I)); [unfold within in known; lia|].
      simpl. now rewrite !count_as_sum, app_nil_r, map_map.
    - pose proof (clashing_goods_differ i g h known).
      apply andb_prop in known as (_ & clashing%has_items%in_clashes_of).
      rewrite (filled_eq _ _ [i] [g; h]); cbn [rows columns]; auto using in_bag_of.
      + rewrite count_as_sum. specialize (unclashing i g h). simpl.
        destruct (X i g), (X i h); simpl; try lia. tauto.
      + constructor; [simpl; intuition|auto].
    - apply named_quota_is_key, (proj1 (meets_quotas_iff is_valid X) met) in known as (least & most).
      split; [assumption|]. destruct (snd (bounds_at _ _)); [apply N.leb_le in most; lia|].
      pose proof (filled_at_most X (region_at x (k, subject)) [] (NoDup_nil _) ltac:(easy)). lia.
  Qed.
End Named.
