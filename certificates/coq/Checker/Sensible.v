(** A valid instance is one of which the claims mean something. *)
From Coq Require Import Lqa.
From Efx Require Export Checker.Index.

Lemma best_and_total numbers : (forall q, In q numbers -> 0 <= q)%Q ->
  forall k, (best k numbers <= total numbers)%Q /\ (size_of numbers <= k -> (total numbers <= best k numbers)%Q).
Proof.
  induction numbers as [|q rest IH]; intros signs k; [now split|]. simpl in signs.
  pose proof (signs q (or_introl eq_refl)). specialize (IH ltac:(auto)). rewrite size_of_eq in *.
  cbn [best total fold_right length]. fold (total rest). destruct (IH k) as (skip & _), (IH (k - 1)) as (take & all).
  destruct (N.eqb_spec k 0) as [->|]; split; try lia.
  - replace (best 0 rest) with 0%Q in skip by now destruct rest. lra.
  - apply Q.max_lub; lra.
  - intros few. apply Q.max_le_iff. right. specialize (all ltac:(lia)). lra.
Qed.

Section Sensible.
  Context {I : instance} (is_valid : valid I).

  Lemma own_good_is_usable X i g : feasible I X -> share I X i g = true -> usable I i g = true.
  Proof using.
    intros (is_proper & _ & _ & unconflicted & unclashing & settled & met) (held & no_pin)%andb_prop.
    unfold usable. rewrite no_pin. set (S := among _).
    assert (hers : forall h, S h = true -> X i h = true) by (intros h [<-|?%among_in]%among_in; auto).
    apply may_hold_iff. intros h ?%hers. split; [auto|]. split; [intros ? ?%hers; eauto|].
    intros k per_agent _. destruct (quota_at_cases I k) as [real| ->]; [|reflexivity].
    destruct (met _ (list_prod [i] (quota_members (quota_at I k))) real) as (_ & most).
    { unfold counted. rewrite per_agent. apply in_map_iff. exists i. now destruct (is_proper i g held). }
    revert most. apply at_most_le. cbn [list_prod]. rewrite app_nil_r, !count_as_sum, map_map.
    apply sum_le. intros a _. destruct (S a) eqn:listed; [now rewrite hers|apply N.le_0_l].
  Qed.

  Lemma share_fits_beside_pins X i some : feasible I X -> In i (agents I) -> NoDup some ->
    (forall g, In g some -> share I X i g = true) -> size_of some + size_of (pins_for I i) <= snd (load I i).
  Proof.
    intros (is_proper & _ & loaded & _ & _ & settled & _) (_ & most)%loaded distinct hers.
    etransitivity; [|exact most]. unfold count at 1. rewrite <- size_of_eq, <- (count_both (pinned I i) (filter _ _)), N.add_comm.
    assert (listed : forall g, X i g = true -> In g (filter (X i) (goods I))).
    { intros g held. apply filter_In. now destruct (is_proper i g held). }
    apply N.add_le_mono; apply count_at_least; auto using pins_distinct.
    - intros g ?%among_in. auto.
    - intros g (? & ?)%hers%andb_prop. auto.
  Qed.

  Lemma own_goods_do_count_in_full : own_goods_count_in_full I.
  Proof.
    intros X i values S is_feasible Hi additive hers. unfold worth. rewrite additive.
    replace (chosen (fun g => S g && usable I i g) values) with (chosen S values).
    2: { unfold chosen. f_equal. apply filter_ext. intros [g q]. simpl. destruct (S g) eqn:listed; [|reflexivity].
         symmetry. now apply (own_good_is_usable X), hers. }
    destruct (stated_load I i) as [least [most|]] eqn:stated; [|reflexivity].
    destruct (lookup_cases (Additive []) (valuations I) i) as [listed|none]; rewrite additive in *;
      [|now injection none as ->].
    destruct (best_and_total (chosen S values)) with (k := most - N.of_nat (length (pins_for I i))) as (? & all).
    { intros q (g & entry%(in_map snd) & _)%in_chosen. apply (values_not_negative I is_valid _ _ _ listed).
      simpl. now rewrite mapped_eq. }
    apply Qle_antisym; [assumption|]. apply all.
    destruct (filter_keeps_keys _ (fun entry => S (fst entry)) values (valuations_well_formed I is_valid _ _ listed))
      as (distinct & _).
    apply (share_fits_beside_pins X i) in distinct; try assumption.
    - unfold load, chosen in *. rewrite stated, !size_of_eq, map_length in *. simpl in distinct. lia.
    - intros g (entry & <- & (_ & ?)%filter_In)%in_map_iff. auto.
  Qed.

  Theorem valid_is_sensible : sensible I.
  Proof.
    split; [apply is_valid|]. split; [apply is_valid|]. split; [now apply share_in_units|].
    split; [apply is_valid|]. split; [apply is_valid|]. split; [apply own_goods_do_count_in_full|].
    intros i Hi. split.
    - destruct (worth_in_units is_valid i) as (scale & positive & exact).
      apply Qle_antisym; (eapply (units_le scale); eauto using units_0); now rewrite amount_0.
    - intros S T inside. now apply worth_le, amount_le.
  Qed.
End Sensible.
