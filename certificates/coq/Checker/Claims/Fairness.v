(** Envy. Each agent looks only at the holders of her own edges. *)
From Efx Require Export Checker.Claims.Holdings.

(** Her edges, by holder. *)
Definition shares (x : instance_index) (H : holdings) i := group_by (holders_of H) (edges_of x i).

(** Is the bundle of [j], of which she cares for [share], worth at most [level] to her, up to what [how]
    forgives? A good that is [exempt] cannot be the one removed. *)
Definition check_light how (e : evaluator) (H : holdings) j share (exempt : set) level complaint blanks :=
  if rate e share <=? level then Ok tt else
  match how with
  | NoEnvy => Wrong complaint blanks
  | UpToAnyGood =>
      let whole := items (bundle_of H j) in
      let fits := fits_without e whole level in
      each whole (fun g => require (exempt g || fits g) (complaint ++ " even without %") (blanks ++ [Name g]))
  | UpToOneGood =>
      let fits := fits_without e share level in
      require (existsb (fun g => negb (exempt g) && fits g) share)
        (complaint ++ " whichever good is removed") blanks
  end.

(** What is worth [worth] with the entitlement of [from], with that of [to]. It is rounded down. *)
Definition rescaled (x : instance_index) (worth : N) (from to : name) :=
  if share_of x from =? share_of x to then worth else worth * share_of x to / share_of x from.

Definition without_pins (x : instance_index) (given : bundles) : bundles :=
  mapped (fun '(i, goods) => (i, kept (fun g => negb (has (pins_of x i) g)) goods)) given.

(** [whole] has the holdings of [given], and [H] has them with the pins set aside. *)
Definition check_fair how (I : instance) (x : instance_index) (given : bundles) (whole : holdings) : result unit :=
  let H := if stated (pins I) then holdings_of I (without_pins x given) else whole in
  each (agents I) (fun i =>
    let e := evaluator_of x i in
    let held := shares x H i in
    let own := rate e (members held i) in
    if chores I then
      let level := min_by (fun j => rescaled x (rate e (members held j)) j i) (agents I) own in
      check_light how e H i (members held i) (fun _ => false) level "% envies another agent" [Name i]
    else
      let mine := has (bundle_of whole i) in
      each (keys held) (fun j =>
        check_light how e H j (members held j) mine (rescaled x own i j) "% envies %" [Name i; Name j])).

Definition light how (u : set -> N) (S exempt : set) level :=
  match how with
  | NoEnvy => u S <= level
  | UpToAnyGood => forall g, S g = true -> exempt g = false -> u (without g S) <= level
  | UpToOneGood => u S <= level \/ exists g, S g = true /\ exempt g = false /\ u (without g S) <= level
  end.

Lemma below_rescaled x a b from to :
  0 < share_of x from -> a <= rescaled x b from to -> a * share_of x from <= b * share_of x to.
Proof.
  unfold rescaled. pose proof (N.mul_div_le (b * share_of x to) (share_of x from)).
  destruct (N.eqb_spec (share_of x from) (share_of x to)); nia.
Qed.

Section Fairness.
  Context {I : instance} (is_valid : valid I) (given : bundles) (is_proper : proper I (allocation_of given)).
  Notation x := (index_of I).
  Notation H := (holdings_of I given).
  Notation X := (allocation_of given).

  Lemma in_share i j g : In g (members (shares x H i) j) <-> endpoint I g i /\ X j g = true.
  Proof. unfold shares. now rewrite in_members, in_edges_of, in_holders_of. Qed.

  Lemma share_distinct i j : NoDup (members (shares x H i) j).
  Proof. apply members_distinct; [now apply holders_of_distinct|now apply edges_of_distinct]. Qed.

  Lemma among_share i j g : endpoint I g i -> among (members (shares x H i) j) g = X j g.
  Proof. intros edge. apply eq_true_iff_eq. rewrite among_in, in_share. tauto. Qed.

  Lemma rate_share i j : rate (evaluator_of x i) (members (shares x H i) j) = amount I i (X j).
  Proof. rewrite rate_eq by auto using share_distinct. apply amount_eq; auto using among_share. Qed.

  Lemma no_share_no_value i j : In i (agents I) -> In j (keys (shares x H i)) \/ amount I i (X j) = 0.
  Proof.
    intros Hi. destruct (in_dec Pos.eq_dec j (keys (shares x H i))) as [|absent]; [now left|right].
    apply amount_0; auto. intros g edge%in_edges_of held. apply absent, in_keys. exists g.
    now rewrite in_holders_of.
  Qed.

  Lemma low_is_light how i S exempt level : amount I i S <= level -> light how (amount I i) S exempt level.
  Proof.
    intros low. destruct how; simpl; auto. intros g _ _. rewrite <- low. apply amount_le; [assumption|].
    now intros h _ (_ & ?)%without_true.
  Qed.

  Lemma check_light_sound how i j exempt level complaint blanks :
    passes (check_light how (evaluator_of x i) H j
      (members (shares x H i) j) exempt level complaint blanks) ->
    light how (amount I i) (X j) exempt level.
  Proof.
    unfold check_light. rewrite rate_share.
    destruct (N.leb_spec (amount I i (X j)) level) as [low|high]; [auto using low_is_light|].
    assert (rest : forall goods g, NoDup goods -> (forall h, endpoint I h i -> among goods h = X j h) ->
      In g goods ->
      fits_without (evaluator_of x i) goods level g = true -> amount I i (without g (X j)) <= level).
    { intros goods g distinct same listed fits. apply (evaluator_of_evaluates is_valid i) in fits; auto.
      rewrite <- fits. apply amount_le; [assumption|]. unfold without. now intros h ->%same. }
    destruct how; [discriminate| |]; open_checks.
    - intros all g held%(in_bundle_of (I := I)) counts. pose proof (all g held) as fits%require_passes.
      rewrite counts in fits.
      apply (rest (items (bundle_of H j))); auto using items_distinct, among_bundle_of.
    - intros (g & listed & (counts%negb_true_iff & fits)%andb_prop)%existsb_exists. right. exists g.
      split; [now apply in_share in listed|]. split; [assumption|].
      apply (rest (members (shares x H i) j)); auto using share_distinct, among_share.
  Qed.
End Fairness.

Lemma shares_have_holdings I given : exists unpinned,
  (if stated (pins I) then holdings_of I (without_pins (index_of I) given) else holdings_of I given) =
    holdings_of I unpinned /\
  forall i g, share I (allocation_of given) i g = allocation_of unpinned i g.
Proof.
  unfold share. destruct (stated (pins I)) eqn:some; eexists; (split; [reflexivity|]); intros i g.
  - unfold allocation_of, without_pins. rewrite mapped_eq. induction given as [|[j goods] rest IH]; [reflexivity|].
    cbn [map lookup]. destruct (Pos.eqb_spec i j) as [<-|]; [|assumption]. apply eq_true_iff_eq.
    now rewrite andb_true_iff, !among_in, kept_eq, filter_In, has_pins_of.
  - unfold pinned, pins_for. destruct (pins I); [apply andb_true_r|discriminate].
Qed.

Theorem check_fair_sound {I} (is_valid : valid I) given (is_proper : proper I (allocation_of given)) how :
  passes (check_fair how I (index_of I) given (holdings_of I given)) -> fair I how (allocation_of given).
Proof.
  unfold check_fair. destruct (shares_have_holdings I given) as (unpinned & -> & same).
  set (x := index_of I). set (X := allocation_of given) in *. set (Y := allocation_of unpinned) in *.
  assert (also_proper : proper I Y) by (intros i g; rewrite <- same; now intros (?%is_proper & _)%andb_prop).
  assert (whole : forall i j, amount I i (share I X j) = amount I i (Y j)) by auto using amount_eq.
  assert (rest : forall i j g, amount I i (without g (share I X j)) = amount I i (without g (Y j))).
  { intros i j g. apply amount_eq; [assumption|]. intros h _. unfold without. now rewrite same. }
  open_checks. intros all i j Hi Hj. specialize (all i Hi).
  unfold content_without, removable, content. destruct (chores I).
  - apply check_light_sound in all; try assumption. set (level := min_by _ _ _) in all.
    assert (enough : forall S, amount I i S <= level ->
      (worth I i S / entitlement I i <= worth I i (share I X j) / entitlement I j)%Q).
    { intros S low. apply weighed_le, below_rescaled; auto using share_positive.
      rewrite low, whole. unfold level, x. now rewrite (min_by_le _ _ j Hj), rate_share. }
    destruct how; simpl in all.
    + apply enough. now rewrite whole.
    + intros g. rewrite same. intros held. apply enough. rewrite rest. auto.
    + destruct all as [|(g & ? & _ & ?)]; [left|right; exists g; rewrite same; split; [assumption|]];
        apply enough; now rewrite ?whole, ?rest.
  - unfold x in all. rewrite rate_share in all by assumption. set (level := rescaled x (amount I i (Y i)) i j).
    assert (is_light : light how (amount I i) (Y j) (has (bundle_of (holdings_of I given) i)) level).
    { destruct (no_share_no_value is_valid unpinned also_proper i j Hi) as [listed|worthless].
      - rewrite each_passes in all. now apply all, check_light_sound in listed.
      - apply low_is_light; [assumption|]. unfold Y. lia. }
    assert (enough : forall S, amount I i S <= level ->
      (worth I i S / entitlement I j <= worth I i (share I X i) / entitlement I i)%Q).
    { intros S low. apply weighed_le, below_rescaled; rewrite ?whole; auto using share_positive. }
    destruct how; simpl in is_light; [apply enough; now rewrite whole| |];
      setoid_rewrite has_bundle_of in is_light; fold X in is_light.
    + intros g. rewrite same. intros (? & ?%negb_true_iff)%andb_prop. apply enough. rewrite rest. auto.
    + destruct is_light as [|(g & held & counts & ?)];
        [left|right; exists g; rewrite same, held, counts; split; [reflexivity|]];
        apply enough; now rewrite ?whole, ?rest.
Qed.
