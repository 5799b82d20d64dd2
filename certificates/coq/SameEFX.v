(** On an instance with no terms, the EFX of Checker/Meaning.v is the EFX of Spec.v.

    The two are written apart: one has names and fractions, the other places in a list and natural numbers.
    [numbered_instance] goes from the first to the second, and [order_is_kept] shows that it loses nothing.
    [valid] is what the checker's validation establishes of an instance. *)
From Efx Require Spec.
From Efx Require Import Checker.Validation Checker.NoTerms Recorded.

Section Same.
  Context {I : instance} (is_valid : valid I) (is_plain : plain I).
  Notation G := (numbered_instance I (index_of I)).
  Notation n := (length (agents I)).
  Notation m := (length (endpoints I)).

  Definition same_goods (S : Spec.set) (named : set) := forall g, (g < m)%nat -> S g = named (good_at I g).
  Definition same_allocation (Y : Spec.allocation) (X : allocation) :=
    forall i, (i < n)%nat -> same_goods (Spec.bundle Y i) (X (agent_at I i)).

  (** ** Names and their places *)

  Lemma good_at_eq g : good_at I g = nth g (goods I) xH.
  Proof using. symmetry. apply (map_nth fst _ (xH, [])). Qed.

  Lemma good_has_a_place name : In name (goods I) <-> exists g, (g < m)%nat /\ good_at I g = name.
  Proof using.
    setoid_rewrite good_at_eq. rewrite <- (map_length fst).
    split; [apply In_nth|intros (g & ? & <-); now apply nth_In].
  Qed.

  Lemma agent_has_a_place name : In name (agents I) <-> exists i, (i < n)%nat /\ agent_at I i = name.
  Proof using. split; [apply In_nth|intros (i & ? & <-); now apply nth_In]. Qed.

  Lemma agent_is_listed i : (i < n)%nat -> In (agent_at I i) (agents I).
  Proof using. apply nth_In. Qed.

  Lemma one_place_each i j : (i < n)%nat -> (j < n)%nat -> agent_at I i = agent_at I j -> i = j.
  Proof using is_valid. apply NoDup_nth, is_valid. Qed.

  Lemma same_goods_without S named g : (g < m)%nat -> same_goods S named ->
    same_goods (Spec.minus g S) (without (good_at I g) named).
  Proof using is_valid.
    intros Hg same h Hh. unfold Spec.minus, without. rewrite same by assumption. do 2 f_equal.
    apply eq_true_iff_eq. rewrite Nat.eqb_eq, Pos.eqb_eq, !good_at_eq. split; [now intros ->|].
    apply NoDup_nth; [apply is_valid|..]; unfold goods; now rewrite map_length.
  Qed.

  (** ** Values *)

  Lemma rating_eq i S named : same_goods S named -> rating I (index_of I) i S = amount I (agent_at I i) named.
  Proof using is_valid.
    intros same. unfold rating. rewrite rate_eq by auto using picked_distinct.
    apply amount_eq; [assumption|]. intros name edge. apply eq_true_iff_eq. unfold picked.
    rewrite among_in, in_map_iff. setoid_rewrite filter_In. setoid_rewrite in_seq. split.
    - intros (g & <- & (_ & ?) & ?). now rewrite <- same.
    - unfold endpoint in edge. destruct (lookup_cases [] (endpoints I) name) as [listed|none];
        [|now rewrite none in edge].
      apply (in_map fst), good_has_a_place in listed as (g & ? & place). cbn [fst] in place. subst name.
      exists g. rewrite same by assumption. auto with arith.
  Qed.

  Theorem order_is_kept i S T S' T' : same_goods S S' -> same_goods T T' ->
    (Spec.v G i S <= Spec.v G i T)%nat <-> (value_to I (agent_at I i) S' <= value_to I (agent_at I i) T')%Q.
  Proof.
    intros first second. rewrite <- !(plain_worth is_plain), worth_le by assumption.
    cbn [Spec.v numbered_instance]. rewrite (rating_eq i S S'), (rating_eq i T T') by assumption. lia.
  Qed.

  (** ** Fairness, of complete and of partial allocations *)

  Theorem efx_is_the_same X Y : proper I X -> same_allocation Y X -> fair I UpToAnyGood X <-> Spec.EFX G Y.
  Proof.
    intros is_proper same. rewrite (plain_efx is_plain).
    assert (compared : forall i j g, (i < n)%nat -> (j < n)%nat -> (g < m)%nat ->
      (Spec.v G i (Spec.minus g (Spec.bundle Y j)) <= Spec.v G i (Spec.bundle Y i))%nat <->
      (value_to I (agent_at I i) (without (good_at I g) (X (agent_at I j))) <=
       value_to I (agent_at I i) (X (agent_at I i)))%Q)
      by (intros; apply order_is_kept; auto using same_goods_without).
    split.
    - intros is_fair i Hi j Hj g Hg held. destruct (Nat.eq_dec j i) as [->|other].
      + apply (numbered_instance_is_valid is_valid i Hi). now intros h _ (_ & ?)%andb_prop.
      + apply compared, is_fair; auto using agent_is_listed; rewrite <- same by assumption;
          [apply Nat.eqb_eq|apply Nat.eqb_neq]; congruence.
    - intros is_fair ? ? (i & Hi & <-)%agent_has_a_place (j & Hj & <-)%agent_has_a_place name held _.
      destruct (is_proper _ _ held) as (_ & (g & Hg & <-)%good_has_a_place).
      apply compared, is_fair; try assumption. rewrite <- same in held by assumption. now apply Nat.eqb_eq.
  Qed.

  (** ** Each complete allocation of one kind is one of the other *)

  Lemma numbered_allocation X : feasible I X -> exists Y, Spec.complete G Y /\ same_allocation Y X.
  Proof.
    intros is_feasible. set (holder g := find (fun i => X (agent_at I i) (good_at I g)) (seq 0 n)).
    set (Y g := match holder g with Some i => i | None => n end).
    assert (held : forall g, (g < m)%nat -> (Y g < n)%nat /\ X (agent_at I (Y g)) (good_at I g) = true).
    { intros g Hg. unfold Y.
      destruct (holder g) eqn:found; [now apply find_some in found as ((_ & ?)%in_seq & ?)|].
      destruct (count_positive (fun i => X i (good_at I g)) (agents I))
        as (? & (i & ? & <-)%agent_has_a_place & hers).
      - fold (holders I X (good_at I g)). apply (plain_feasible is_plain) in is_feasible as (_ & ->); [easy|].
        apply good_has_a_place. eauto.
      - rewrite (find_none _ _ found i) in hers; [discriminate|apply in_seq; lia]. }
    exists Y. split; [now intros g ?%held|]. intros i Hi g (? & hers)%held. apply eq_true_iff_eq.
    unfold Spec.bundle. rewrite Nat.eqb_eq. split; [now intros <-|]. intros also.
    apply one_place_each, (plain_holder is_plain X (good_at I g)); assumption.
  Qed.

  Lemma named_allocation Y : Spec.complete G Y -> exists X, feasible I X /\ same_allocation Y X.
  Proof.
    intros complete.
    set (X who what :=
      existsb (fun g => Pos.eqb what (good_at I g) && Pos.eqb who (agent_at I (Y g))) (seq 0 m)).
    assert (meant : forall who what, X who what = true <->
      exists g, (g < m)%nat /\ what = good_at I g /\ who = agent_at I (Y g)).
    { intros. unfold X. rewrite existsb_exists. setoid_rewrite in_seq. setoid_rewrite andb_true_iff.
      setoid_rewrite Pos.eqb_eq. split; intros (g & ? & ?); exists g; (split; [lia|assumption]). }
    assert (held : forall who g, (g < m)%nat -> X who (good_at I g) = true <-> who = agent_at I (Y g)).
    { intros who g Hg. rewrite meant. split; [|eauto].
      intros (h & Hh & same & ->). rewrite !good_at_eq in same.
      apply NoDup_nth in same; [now subst|apply is_valid|..]; unfold goods; now rewrite map_length. }
    exists X. split.
    - apply (plain_feasible is_plain). split.
      + intros ? ? (g & Hg & -> & ->)%meant. split; [now apply agent_is_listed, complete|].
        apply good_has_a_place. eauto.
      + intros ? (g & Hg & <-)%good_has_a_place.
        change 1 with (size_of [agent_at I (Y g)]). apply N.le_antisymm.
        * apply count_at_most; [apply is_valid|]. intros who _ ->%held; [now left|assumption].
        * apply count_at_least; [now repeat constructor|]. intros ? [<-|[]].
          split; [now apply agent_is_listed, complete|now apply held].
    - intros i Hi g Hg. apply eq_true_iff_eq. unfold Spec.bundle. rewrite Nat.eqb_eq, held by assumption.
      split; [now intros ->|]. intros same. apply one_place_each; auto.
  Qed.

  (** So the claims "efx-allocation" and "no-efx-allocation" settle [has_EFX], one each way. *)
  Theorem existence_is_the_same : (exists X, solution I UpToAnyGood false X) <-> Spec.has_EFX G.
  Proof.
    split.
    - intros (X & (is_feasible & _) & is_fair & _).
      destruct (numbered_allocation X is_feasible) as (Y & ? & ?).
      exists Y. split; [assumption|]. apply (efx_is_the_same X); [apply is_feasible|assumption..].
    - intros (Y & (X & is_feasible & ?)%named_allocation & is_fair). exists X.
      split; [now split|]. split; [|now apply plain_waste_free].
      apply (efx_is_the_same X Y); [apply is_feasible|assumption..].
  Qed.
End Same.
