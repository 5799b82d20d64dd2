(** The paper's Properties (1)-(4) of a recorded orientation. *)
From Efx Require Export Checker.Claims.Fairness Checker.Data.Memo.

(** A name for each patch. Listed in the order of the agents, the endpoints of parallel goods are equal
    lists. *)
Definition patch_names (I : instance) (x : instance_index) : name -> name :=
  let goods := items (all_goods x) in
  let ends := members (group_by (edges_of x) (agents I)) in
  let first_good := first_with ends (fun g => g) goods in
  cached goods (fun g => match first_good (ends g) with Some first => first | None => xH end).

Definition envied_agents (I : instance) (x : instance_index) (H : holdings) : bag :=
  bag_of (gathered (fun i =>
    let held := shares x H i in
    let worth j := rate (evaluator_of x i) (members held j) in
    let own := worth i in
    kept (fun j => own <? worth j) (keys held)) (agents I)).

Definition check_property_1 I x given H : result unit :=
  each (endpoints I) (fun '(g, _) =>
    require (size_of (holders_of H g) <=? 1) "% has several holders" [Name g]) ;;
  check_oriented I x H ;;
  check_fair UpToAnyGood I x given H.

Definition check_property_2 (x : instance_index) H (envied : set) root : result unit :=
  let holds_a_root_edge := has (bag_of (gathered (holders_of H) (edges_of x root))) in
  require (negb (envied root)) "the root % is envied" [Name root] ;;
  each (edges_of x root) (fun g => each (ends_of x g) (fun i =>
    require (negb (envied i) || holds_a_root_edge i)
      "% is an envied neighbour of the root, but holds no edge of the root" [Name i])).

Definition free_edges (x : instance_index) H i :=
  kept (fun g => if holders_of H g then true else false) (edges_of x i).

(** She prefers no group of her free edges to her bundle. *)
Definition check_unwanted (x : instance_index) H (group_of : name -> name) i : result unit :=
  let e := evaluator_of x i in
  let own := rate e (items (bundle_of H i)) in
  let free := group_by (fun g => [group_of g]) (free_edges x H i) in
  require (forallb (fun key => rate e (members free key) <=? own) (keys free))
    "% prefers free goods to her bundle" [Name i].

Definition check_construction (I : instance) (x : instance_index) (c : construction) : result unit :=
  let H := holdings_of I (oriented_goods c) in
  let property k := at_place "Property (%) fails" (Number k) in
  require (has (all_agents x) (root c)) "the root % is not an agent" [Name (root c)] ;;
  property 1 (check_bundles x (oriented_goods c) ;; check_property_1 I x (oriented_goods c) H) ;;
  let envied := has (envied_agents I x H) in
  let unit_of := match by_theorem c with Theorem1 => fun g => g | Theorem2 => patch_names I x end in
  let is_bound i := match by_theorem c with Theorem1 => envied i | Theorem2 =>
    negb (Pos.eqb i (root c)) end in
  property 2 (check_property_2 x H envied (root c)) ;;
  property 3 (each (agents I) (check_unwanted x H unit_of)) ;;
  property 4 (each (kept is_bound (agents I)) (check_unwanted x H (fun _ => xH))).

Lemma parallel_goods_share_a_name I g h : valid I -> parallel I g h = true ->
  patch_names I (index_of I) h = patch_names I (index_of I) g.
Proof.
  intros is_valid same. unfold patch_names. rewrite !cached_eq.
  replace (members _ h) with (members (group_by (edges_of (index_of I)) (agents I)) g); [reflexivity|].
  rewrite !members_eq by now apply edges_of_distinct. f_equal. apply filter_ext_in. intros i Hi.
  unfold parallel in same. rewrite forallb_forall in same. apply same, eqb_prop, eq_iff_eq_true in Hi.
  apply eq_true_iff_eq. rewrite !among_in in *. now rewrite !in_edges_of.
Qed.

Section Properties.
  Context {I : instance} (is_valid : valid I) (given : bundles) (is_proper : proper I (allocation_of given)).
  Notation x := (index_of I).
  Notation H := (holdings_of I given).
  Notation X := (allocation_of given).

  Lemma envied_is_listed j : envied I X j -> has (envied_agents I x H) j = true.
  Proof.
    intros (i & Hi & envies%(worth_lt is_valid)). unfold envied_agents.
    rewrite has_bag_of, among_in, in_gathered.
    exists i. split; [assumption|]. rewrite kept_eq, filter_In, !rate_share, N.ltb_lt by assumption.
    destruct (no_share_no_value is_valid given is_proper i j Hi); [auto|lia].
  Qed.

  Lemma check_property_1_sound : passes (check_property_1 I x given H) -> property_1 I X.
  Proof.
    unfold check_property_1. open_checks. intros (single & ?%check_oriented_sound & ?%check_fair_sound); auto.
    split; [assumption|]. split; [|auto].
    intros g ([h ends] & <- & checked%single%require_passes%N.leb_le)%in_map_iff.
    now rewrite <- size_holders_of.
  Qed.

  Lemma check_property_2_sound root :
    passes (check_property_2 x H (has (envied_agents I x H)) root) -> property_2 I root X.
  Proof.
    unfold check_property_2. open_checks. intros (not_envied & neighbours). split.
    - intros is_envied%envied_is_listed. now rewrite is_envied in not_envied.
    - intros g i checked%in_edges_of%neighbours at_g%in_ends_of is_envied%envied_is_listed.
      rewrite each_passes in checked. apply checked, require_passes in at_g.
      rewrite is_envied, has_bag_of in at_g. apply among_in, in_gathered in at_g as (h & edge & holder).
      exists h. split; [now apply in_edges_of|now apply (in_holders_of given is_proper)].
  Qed.

  Lemma check_unwanted_sound group_of i key (S : set) :
    In i (agents I) -> passes (check_unwanted x H group_of i) ->
    (forall g, S g = true -> free I X g = true /\ group_of g = key) -> ~ wants I X i S.
  Proof.
    unfold check_unwanted. open_checks. set (G := group_by _ _). rewrite forallb_forall.
    intros Hi checked inside wanted%(worth_lt is_valid).
    assert (filed : forall g, endpoint I g i -> S g = true -> In g (members G key)).
    { intros g edge%in_edges_of (is_free & <-)%inside. apply in_members. split; [|now left].
      unfold free_edges. rewrite kept_eq, filter_In. split; [assumption|].
      unfold free in is_free. rewrite <- size_holders_of, size_of_eq in is_free.
      now destruct (holders_of H g). }
    destruct (in_dec Pos.eq_dec key (keys G)) as [low%checked%N.leb_le|absent].
    - rewrite !rate_eq in low; auto using items_distinct.
      + rewrite (amount_eq is_valid i (among (items _)) (X i)) in low by auto using among_bundle_of.
        enough (amount I i S <= amount I i (among (members G key))) by lia.
        apply amount_le; [assumption|]. intros g ? ?. now apply among_in, filed.
      + apply members_distinct; [now repeat constructor|]. unfold free_edges. rewrite kept_eq.
        now apply NoDup_filter, edges_of_distinct.
    - rewrite (amount_0 is_valid i S) in wanted; [lia|assumption|]. intros g edge inside_S.
      apply absent, in_keys. exists g. apply (in_members (fun g => [group_of g])). auto.
  Qed.
End Properties.

Theorem check_construction_sound I c : valid I ->
  passes (check_construction I (index_of I) c) -> construction_holds I c.
Proof.
  intros is_valid. unfold check_construction. open_checks.
  intros (?%is_agent & (is_proper%check_bundles_sound & first) & second & third & fourth).
  split; [assumption|]. split; [now apply check_property_1_sound|].
  split; [now apply check_property_2_sound|]. split.
  - intros i g Hi. specialize (third i Hi).
    destruct (by_theorem c); (eapply check_unwanted_sound; [eassumption..|]);
      intros h (? & in_unit)%andb_prop.
    + apply among_in in in_unit as [<-|[]]. eauto.
    + eauto using parallel_goods_share_a_name.
  - intros i Hi is_bound. apply (check_unwanted_sound is_valid _ (fun _ => xH) i xH); auto.
    apply fourth. rewrite kept_eq, filter_In. split; [assumption|].
    destruct (by_theorem c); [now apply envied_is_listed|now apply negb_true_iff, Pos.eqb_neq].
Qed.
