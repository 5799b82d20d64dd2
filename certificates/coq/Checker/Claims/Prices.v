(** The least that an agent must give up to take a good, under the quotas that list goods.
    It depends only on which of them list the good. *)
From Efx Require Export Checker.Data.Grouping.

Section Prices.
  (** For this agent, a quota that is [full] can take no more, and one that is [tight] can spare none. *)
  Variables (listing : name -> list positive) (full tight : positive -> bool) (worth : name -> N).

  Definition may_swap (entered : list positive) (lost : name) :=
    let quit := listing lost in
    forallb (fun k => negb (full k) || among quit k) entered &&
    forallb (fun k => negb (tight k) || among entered k) quit.

  (** She can give up a good that no quota holds back, or one that shares a binding quota with the new one. *)
  Definition prices (has_room : bool) (spare : list name) (ceiling : N) : list positive -> N :=
    let loose := min_by worth (kept (may_swap []) spare) ceiling in
    let by_quota := group_by listing spare in
    fun entered =>
      let is_open := negb (existsb full entered) in
      if has_room && is_open then 0 else
      let rivals := gathered (members by_quota) (kept (fun k => full k || tight k) entered) in
      min_by worth (kept (may_swap entered) rivals) (if is_open then loose else ceiling).

  Lemma may_swap_iff entered lost : may_swap entered lost = true <->
    (forall k, In k entered -> full k = true -> In k (listing lost)) /\
    (forall k, In k (listing lost) -> tight k = true -> In k entered).
  Proof using.
    clear worth. assert (implies : forall a l k, negb a || among l k = true <-> (a = true -> In k l)).
    { intros [] l k; simpl; rewrite ?among_in; intuition discriminate. }
    unfold may_swap. rewrite andb_true_iff, !forallb_forall. now setoid_rewrite implies.
  Qed.

  Lemma price_with_room spare ceiling entered :
    (forall k, In k entered -> full k <> true) -> prices true spare ceiling entered = 0.
  Proof.
    intros none. unfold prices. destruct existsb eqn:some; [|reflexivity].
    apply existsb_exists in some as (k & ?%none & ?). tauto.
  Qed.

  Lemma price_of_swap has_room spare ceiling entered lost :
    In lost spare -> may_swap entered lost = true -> prices has_room spare ceiling entered <= worth lost.
  Proof.
    intros is_spare allowed. unfold prices. cbv zeta. destruct (has_room && _); [lia|].
    set (rivals := gathered _ _). destruct (in_dec Pos.eq_dec lost rivals) as [|no_rival].
    { apply min_by_le. now rewrite kept_eq, filter_In. }
    assert (apart : forall k, In k entered -> In k (listing lost) -> full k || tight k <> true).
    { intros k ? ? ?. apply no_rival, in_gathered. exists k. now rewrite kept_eq, filter_In, in_members. }
    setoid_rewrite orb_true_iff in apart. apply may_swap_iff in allowed as (frees & keeps).
    rewrite min_by_le_bound. destruct existsb eqn:some.
    - apply existsb_exists in some as (k & ? & ?). destruct (apart k); auto.
    - apply min_by_le. rewrite kept_eq, filter_In, may_swap_iff. repeat split; try easy.
      intros k ? ?. apply (apart k); auto.
  Qed.
End Prices.
