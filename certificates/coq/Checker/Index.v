(** An instance arranged for quick questions, with what each answer means. *)
From Efx Require Export Checker.Values.Evaluator Checker.Values.Scaling Checker.Values.Usable.

Record instance_index := {
  all_agents : bag;
  all_goods : bag;
  all_endpoints : list name;
  ends_of : name -> list name;
  edges_of : name -> list name;
  seats_of : name -> N * N;
  load_of : name -> N * N;
  conflicts_of : name -> bag;
  clashes_of : name -> bag;
  pins_of : name -> bag;
  all_quotas : quota_index;
  share_of : name -> N;  (* her entitlement, in units *)
  evaluator_of : name -> evaluator
}.

Definition limited (v : valuation Q) (load : N * option N) (pin_count : N) (seen : set) :=
  match v with
  | Additive values =>
      let values := kept (fun entry => seen (fst entry)) values in
      match snd load with Some most => Demand values (most - pin_count) | None => Additive values end
  | _ => v
  end.

Definition entitlement_scale I := scale_for (mapped snd (entitlements I)).

Definition index_of (I : instance) : instance_index :=
  let goods := mapped fst (endpoints I) in
  let good_count := size_of goods in
  let ends := indexed [] (endpoints I) in
  let edges := group_by ends goods in
  let load := indexed (0, None) (stated_loads I) in
  let valuation := indexed (Additive []) (valuations I) in
  let barred := indexed [] (conflicts I) in
  let clashing := group_by (fun '(g, h) => [g; h]) (clashes I) in
  let conflicts_of := cached (mapped fst (conflicts I)) (fun i => bag_of (barred i)) in
  let clashes_of := cached (keys clashing) (fun g =>
    bag_of (mapped (fun '(a, b) => if Pos.eqb a g then b else a) (members clashing g))) in
  let settled := indexed [] (pins I) in
  let pins_of := cached (mapped fst (pins I)) (fun i => bag_of (settled i)) in
  let quotas := index_quotas I in
  let scale := entitlement_scale I in
  {| all_agents := bag_of (agents I);
     all_goods := bag_of goods;
     all_endpoints := keys edges;
     ends_of := ends;
     edges_of := members edges;
     seats_of := indexed (1, 1) (stated_seats I);
     load_of i := match load i with (least, Some most) => (least, most) | (least, None) =>
       (least, good_count) end;
     conflicts_of := conflicts_of;
     clashes_of := clashes_of;
     pins_of := pins_of;
     all_quotas := quotas;
     share_of := indexed (scaled scale 1) (converted (scaled scale) (entitlements I));
     evaluator_of := cached (agents I) (fun i =>
       let seen := usable_beside quotas (conflicts_of i) clashes_of (pins_of i) in
       evaluator_for (in_units (limited (valuation i) (load i) (size_of (settled i)) seen))) |}.

(** What the proofs need of an instance. Validation.v tests it. *)
Record valid (I : instance) : Prop := {
  agents_distinct : NoDup (agents I);
  goods_distinct : NoDup (goods I);
  endpoints_distinct : forall g ends, In (g, ends) (endpoints I) -> NoDup ends;
  valuations_well_formed : forall i v, In (i, v) (valuations I) -> well_formed (fun g => endpoint I g i) v;
  values_not_negative : forall i v x, In (i, v) (valuations I) -> In x (numbers_in v) -> (0 <= x)%Q;
  entitlements_positive : forall i x, In (i, x) (entitlements I) -> (0 < x)%Q;
  no_self_clash : forall g, ~ In (g, g) (clashes I);
  pins_distinct : forall i, NoDup (pins_for I i);
  quota_members_distinct : forall q, In q (quotas I) -> NoDup (quota_members q);
  nothing_rated_0 : forall i, In i (agents I) -> rate (evaluator_of (index_of I) i) [] = 0
}.

Section Shape.
  Variable I : instance.
  Notation x := (index_of I).

  Lemma in_all_agents i : In i (items (all_agents x)) <-> In i (agents I).
  Proof. apply in_bag_of. Qed.

  Lemma in_all_goods g : In g (items (all_goods x)) <-> In g (goods I).
  Proof. simpl. now rewrite in_bag_of, mapped_eq. Qed.

  Lemma is_agent i : has (all_agents x) i = true <-> In i (agents I).
  Proof. rewrite has_items. apply in_all_agents. Qed.

  Lemma is_good g : has (all_goods x) g = true <-> In g (goods I).
  Proof. rewrite has_items. apply in_all_goods. Qed.

  Lemma in_ends_of g i : In i (ends_of x g) <-> endpoint I g i.
  Proof. simpl. now rewrite indexed_eq. Qed.

  Lemma endpoint_of_a_good g i : endpoint I g i -> In g (goods I).
  Proof. apply listed_key. Qed.

  Lemma in_edges_of i g : In g (edges_of x i) <-> endpoint I g i.
  Proof. simpl. rewrite in_members, mapped_eq, indexed_eq. pose proof (endpoint_of_a_good g i). tauto. Qed.

  Lemma seats_of_eq g : seats_of x g = seats I g.
  Proof. apply indexed_eq. Qed.

  Lemma load_of_eq i : load_of x i = load I i.
  Proof. simpl. now rewrite indexed_eq, size_of_eq, mapped_eq. Qed.

  Lemma in_conflicts_of i g : In g (items (conflicts_of x i)) <-> In g (lookup [] (conflicts I) i).
  Proof. simpl. now rewrite cached_eq, in_bag_of, indexed_eq. Qed.

  Lemma in_clashes_of g h : In h (items (clashes_of x g)) <-> clash I g h.
  Proof.
    simpl. rewrite cached_eq, in_bag_of, mapped_eq, in_map_iff. setoid_rewrite in_members.
    unfold clash. split.
    - intros ([a b] & <- & listed & filed). simpl in filed.
      destruct (Pos.eqb_spec a g); intuition (subst; tauto).
    - intros [listed|listed]; eexists; (split; [|split; [exact listed|simpl; auto]]); simpl.
      + now rewrite Pos.eqb_refl.
      + now destruct (Pos.eqb_spec h g).
  Qed.

  Lemma has_pins_of i g : has (pins_of x i) g = pinned I i g.
  Proof. simpl. now rewrite cached_eq, has_bag_of, indexed_eq. Qed.

  Lemma in_pins_of i g : In g (items (pins_of x i)) <-> In g (pins_for I i).
  Proof. rewrite <- has_items, has_pins_of. apply among_in. Qed.

  Lemma all_quotas_eq : all_quotas x = index_quotas I.
  Proof. reflexivity. Qed.

  Hypothesis is_valid : valid I.

  Lemma edges_of_distinct i : NoDup (edges_of x i).
  Proof.
    apply members_distinct; [|rewrite mapped_eq; apply is_valid]. intros g. rewrite indexed_eq.
    destruct (lookup_cases [] (endpoints I) g) as [listed| ->]; [|constructor].
    now apply (endpoints_distinct I is_valid g).
  Qed.
End Shape.

(** [Meaning.worth], in her own units. *)
Definition valuation_of I i :=
  limited (lookup (Additive []) (valuations I) i) (stated_load I i) (size_of (pins_for I i)) (usable I i).
Definition amount I i : set -> N := units (in_units (valuation_of I i)).

Lemma limited_ext v load k (S T : set) : (forall g, S g = T g) -> limited v load k S = limited v load k T.
Proof.
  intros same. destruct v; try reflexivity. cbn [limited]. rewrite !kept_eq.
  now rewrite (filter_ext _ _ (fun entry => same (fst entry))).
Qed.

Section Values.
  Context {I : instance} (is_valid : valid I).
  Notation x := (index_of I).

  Lemma valuation_of_is_fine i :
    well_formed (fun g => endpoint I g i) (valuation_of I i) /\
    forall q, In q (numbers_in (valuation_of I i)) -> (0 <= q)%Q.
  Proof.
    unfold valuation_of. set (v := lookup _ _ i).
    assert (fine : well_formed (fun g => endpoint I g i) v /\ forall q, In q (numbers_in v) -> (0 <= q)%Q).
    { destruct (lookup_cases (Additive []) (valuations I) i) as [listed|absent];
      fold v in listed || fold v in absent.
      - split; [now apply is_valid|intros q; now apply (values_not_negative I is_valid i)].
      - rewrite absent. now repeat constructor. }
    destruct v as [values| | | | |]; try assumption. destruct fine as (formed & signs).
    apply (filter_keeps_keys _ (fun entry => usable I i (fst entry))) in formed.
    cbn [limited numbers_in] in *. rewrite kept_eq. rewrite mapped_eq in signs.
    destruct (snd (stated_load I i)); (split; [assumption|]); cbn [numbers_in]; rewrite mapped_eq;
      intros q (entry & <- & (? & _)%filter_In)%in_map_iff; auto using in_map.
  Qed.

  Lemma amount_le i (S T : set) :
    (forall g, endpoint I g i -> S g = true -> T g = true) -> amount I i S <= amount I i T.
  Proof. apply units_monotone, convert_well_formed, valuation_of_is_fine. Qed.

  Lemma amount_eq i (S T : set) : (forall g, endpoint I g i -> S g = T g) -> amount I i S = amount I i T.
  Proof. intros same. apply N.le_antisymm; apply amount_le; now intros g ->%same. Qed.

  Lemma evaluator_of_evaluates i : evaluates (evaluator_of x i) (amount I i).
  Proof.
    assert (seen : forall g,
      usable_beside (all_quotas x) (conflicts_of x i) (clashes_of x) (pins_of x i) g = usable I i g).
    { apply usable_beside_eq; auto using in_conflicts_of, in_clashes_of, in_pins_of; apply is_valid. }
    cbn [index_of evaluator_of all_quotas conflicts_of clashes_of pins_of] in *.
    rewrite cached_eq, (limited_ext _ _ _ _ _ seen), !indexed_eq.
    eapply evaluator_evaluates, convert_well_formed, valuation_of_is_fine.
  Qed.

  Lemma rate_eq i goods : NoDup goods -> rate (evaluator_of x i) goods = amount I i (among goods).
  Proof. intros distinct. now apply evaluator_of_evaluates. Qed.

  Lemma rate_single i g : rate (evaluator_of x i) [g] = amount I i (among [g]).
  Proof. apply rate_eq. now repeat constructor. Qed.

  Lemma amount_0 i (S : set) :
    In i (agents I) -> (forall g, endpoint I g i -> S g <> true) -> amount I i S = 0.
  Proof.
    intros Hi none. rewrite <- (nothing_rated_0 I is_valid i Hi), rate_eq by constructor.
    apply amount_eq. now intros g ?%none%not_true_is_false.
  Qed.

  Lemma worth_in_units i : exists scale, 0 < scale /\ forall S, is_units scale (worth I i S) (amount I i S).
  Proof.
    exists (scale_for (numbers_in (valuation_of I i))). split; [apply scale_is_common|]. intros S.
    replace (worth I i S) with (value (valuation_of I i) S); [apply value_in_units, valuation_of_is_fine|].
    unfold worth, valuation_of. destruct lookup; try reflexivity. cbn [limited].
    rewrite kept_eq, chosen_of_both, size_of_eq. now destruct (stated_load I i) as [? [|]].
  Qed.

  Lemma worth_le i S T : (worth I i S <= worth I i T)%Q <-> amount I i S <= amount I i T.
  Proof. destruct (worth_in_units i) as (scale & positive & exact). now apply (units_le scale). Qed.

  Lemma worth_lt i S T : (worth I i S < worth I i T)%Q <-> amount I i S < amount I i T.
  Proof. rewrite N.lt_nge, <- worth_le. split; [apply Qlt_not_le|apply Qnot_le_lt]. Qed.

  Lemma share_in_units i :
    (0 < entitlement I i)%Q /\ is_units (entitlement_scale I) (entitlement I i) (share_of x i).
  Proof.
    simpl. rewrite indexed_eq, lookup_converted. unfold entitlement.
    destruct (lookup_cases 1%Q (entitlements I) i) as [listed| ->].
    - pose proof (entitlements_positive I is_valid _ _ listed). split; [assumption|].
      apply scaled_is_exact; [now apply Qlt_le_weak|]. apply scale_is_common. rewrite mapped_eq.
      now apply (in_map snd) in listed.
    - split; [easy|]. apply scaled_is_exact; [easy|apply N.divide_1_l].
  Qed.

  Lemma share_positive i : 0 < share_of x i.
  Proof.
    destruct (share_in_units i) as (positive & exact). apply inject_positive. unfold is_units in exact.
    rewrite <- exact.
    apply Qmult_lt_0_compat; [assumption|]. apply inject_positive, scale_is_common.
  Qed.

  Lemma weighed_le i S a T b :
    (worth I i S / entitlement I a <= worth I i T / entitlement I b)%Q <->
    amount I i S * share_of x b <= amount I i T * share_of x a.
  Proof.
    destruct (worth_in_units i) as (scale & positive & exact), (share_in_units a), (share_in_units b).
    apply (quotients_le scale (entitlement_scale I)); auto. apply scale_is_common.
  Qed.
End Values.

#[global] Opaque index_of.
