(** What the definitions of Meaning.v come to on a plain instance. *)
From Efx Require Export Checker.Data.Sets.

Lemma chosen_ext {A} (S T : set) (object : list (name * A)) :
  (forall g, S g = T g) -> chosen S object = chosen T object.
Proof. intros same. unfold chosen. f_equal. apply filter_ext. auto. Qed.

Lemma value_ext v (S T : set) : (forall g, S g = T g) -> value v S = value v T.
Proof.
  intros same. induction v as [| | | |rows|base IH good bonus]; cbn [value];
    rewrite ?(chosen_ext S T), ?IH, ?same by assumption; try reflexivity.
  do 2 f_equal. apply filter_ext. intros [row ?]. cbn [fst]. induction row; simpl; congruence.
Qed.

Lemma same_holder I X g i j : proper I X -> holders I X g <= 1 -> X i g = true -> X j g = true -> i = j.
Proof.
  intros is_proper single hers his. destruct (Pos.eq_dec i j) as [|other]; [assumption|].
  enough (size_of [i; j] <= holders I X g) by (change (size_of _) with 2 in *; lia).
  apply count_at_least; [repeat constructor; simpl; intuition|].
  intros k [<-|[<-|[]]]; (split; [now apply (is_proper _ g)|assumption]).
Qed.

Definition value_to I i := value (lookup (Additive []) (valuations I) i).

Section Plain.
  Context {I : instance} (is_plain : plain I).

  Lemma plain_worth i S : worth I i S = value_to I i S.
  Proof.
    destruct is_plain as (_ & loads & conflicts & clashes & pins & quotas & _).
    unfold worth, value_to, stated_load, usable, may_hold, pinned, pins_for.
    rewrite loads, conflicts, clashes, pins, quotas. destruct (lookup _ (valuations I) i); try reflexivity.
    simpl. f_equal. apply chosen_ext. intros g. apply andb_true_r.
  Qed.

  Lemma plain_share X i g : share I X i g = X i g.
  Proof.
    destruct is_plain as (_ & _ & _ & _ & pins & _). unfold share, pinned, pins_for. rewrite pins.
    apply andb_true_r.
  Qed.

  Lemma plain_content X i j S T : (forall g, S g = T g) ->
    content I i (share I X i) j S <-> (value_to I i T <= value_to I i (X i))%Q.
  Proof.
    intros same. unfold content, entitlement. rewrite !plain_worth. unfold value_to.
    rewrite (value_ext _ _ _ same), (value_ext _ _ _ (plain_share X i)).
    destruct is_plain as (_ & _ & _ & _ & _ & _ & -> & ->). unfold Qdiv. simpl. now rewrite !Qmult_1_r.
  Qed.

  Lemma plain_no_envy X i j : fair I NoEnvy X -> In i (agents I) -> In j (agents I) ->
    (value_to I i (X j) <= value_to I i (X i))%Q.
  Proof. intros is_fair ? ?. apply (plain_content X i j _ _ (plain_share X j)). now apply is_fair. Qed.

  Lemma plain_efx X : fair I UpToAnyGood X <->
    forall i j, In i (agents I) -> In j (agents I) -> forall g, X j g = true -> X i g = false ->
      (value_to I i (without g (X j)) <= value_to I i (X i))%Q.
  Proof.
    assert (less : forall j g h, without g (share I X j) h = without g (X j) h)
      by (intros; unfold without; now rewrite plain_share).
    unfold fair, removable, content_without. replace (chores I) with false by (symmetry; apply is_plain).
    split; intros all i j Hi Hj g; specialize (all i j Hi Hj g);
      rewrite (plain_content X i j _ _ (less j g)), plain_share, andb_true_iff, negb_true_iff in *; tauto.
  Qed.

  Lemma plain_feasible X : feasible I X <-> proper I X /\ forall g, In g (goods I) -> holders I X g = 1.
  Proof.
    unfold feasible, seats, load, stated_load, clash, pinned, pins_for, meets_quotas, within.
    destruct is_plain as (-> & -> & -> & -> & -> & -> & _). cbn [lookup fst snd].
    split; [intros (? & seated & _)|intros (? & seated)]; (split; [assumption|]).
    - intros g ?%seated. lia.
    - split; [intros g ?%seated; lia|]. split; [|simpl; intuition discriminate].
      intros i _. rewrite <- size_of_eq, <- (count_both (X i)). lia.
  Qed.

  Lemma plain_holder X g i j : feasible I X -> X i g = true -> X j g = true -> i = j.
  Proof.
    intros (is_proper & single)%plain_feasible hers. apply (same_holder I); auto.
    rewrite single; [reflexivity|now apply (is_proper i)].
  Qed.

  (** No move is feasible, since the good has its holder already. *)
  Lemma plain_waste_free X : feasible I X -> waste_free I X.
  Proof.
    intros (_ & single)%plain_feasible i g lost lacks _ after. exfalso.
    assert (hers : moved X i g lost i g = true) by (unfold moved; now rewrite !Pos.eqb_refl).
    destruct (count_positive (fun j => X j g) (agents I)) as (j & _ & his).
    { fold (holders I X g). rewrite single; [reflexivity|now apply (proj1 after i)]. }
    assert (other : j <> i) by congruence. apply other, (plain_holder _ g j i after); [|assumption].
    unfold moved. now apply Pos.eqb_neq in other as ->.
  Qed.
End Plain.
