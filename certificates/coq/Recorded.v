(** Replays a run that was recorded in a JSON document, on an instance read by the checker's own reader.

    The document has [instance], [theorem], [root], and the steps [orienting] and [leftovers], each of which
    is an agent and a list of goods. Agents and goods go by their places in the instance, from 0. *)
From Efx Require Spec Paper.Replay.
From Efx Require Import Checker.Read.Instance Checker.Validation.
Import Replay(step, outcome, refusal, Done, Refused, replay_theorem_1, replay_theorem_2).

Section Numbered.
  Variables (I : instance) (x : instance_index).

  Definition agent_at i := nth i (agents I) xH.
  Definition good_at g := fst (nth g (endpoints I) (xH, [])).
  Definition picked (S : Spec.set) := map good_at (filter S (seq 0 (length (endpoints I)))).
  Definition rating i S := rate (evaluator_of x (agent_at i)) (picked S).

  (** The instance in the terms of Spec.v, with each agent's values in her own units. *)
  Definition numbered_instance : Spec.instance := {|
    Spec.n := length (agents I);
    Spec.m := length (endpoints I);
    Spec.ends g i := among (ends_of x (good_at g)) (agent_at i);
    Spec.v i S := N.to_nat (rating i S)
  |}.

  Definition prefers i S T := rating i T <? rating i S.
End Numbered.

Section Validity.
  Context {I : instance} (is_valid : valid I).
  Notation x := (index_of I).

  Lemma picked_distinct S : NoDup (picked I S).
  Proof.
    pose proof (goods_distinct I is_valid) as distinct. rewrite (NoDup_nth _ xH) in distinct.
    unfold goods in distinct. rewrite map_length in distinct. unfold picked.
    assert (bounded : forall g, In g (filter S (seq 0 (length (endpoints I)))) ->
      (g < length (endpoints I))%nat)
      by now intros g ((_ & ?)%in_seq & _)%filter_In.
    induction (NoDup_filter S (seq_NoDup (length (endpoints I)) 0)) as [|g rest new _ IH]; simpl in *;
      constructor; auto.
    intros (h & same & listed)%in_map_iff. unfold good_at in same. rewrite <- !(map_nth fst) in same.
    apply distinct in same; auto. congruence.
  Qed.

  Lemma rating_le i (S T : Spec.set) :
    (forall g, (g < length (endpoints I))%nat -> endpoint I (good_at I g) (agent_at I i) -> S g = true ->
      T g = true) ->
    rating I x i S <= rating I x i T.
  Proof.
    intros inside. unfold rating. rewrite !rate_eq by auto using picked_distinct.
    apply amount_le; [assumption|].
    intros ? edge (g & <- & (listed & ?)%filter_In)%among_in%in_map_iff. apply among_in, in_map, filter_In.
    split; [assumption|]. apply in_seq in listed. now apply inside.
  Qed.

  Lemma numbered_instance_is_valid : Spec.valid (numbered_instance I x).
  Proof.
    intros i Hi. cbn [Spec.v Spec.m Spec.ends numbered_instance]. split; [|split].
    - unfold rating, picked. replace (filter Spec.empty _) with (@nil nat) by now induction (seq _ _).
      cbn [map]. rewrite nothing_rated_0; [reflexivity|assumption|now apply nth_In].
    - intros S T inside. enough (rating I x i S <= rating I x i T) by lia. apply rating_le. auto.
    - intros S g _ no_edge%among_not_in. rewrite in_ends_of in no_edge. f_equal.
      apply N.le_antisymm; apply rating_le; intros h _ edge; unfold Spec.plus; destruct (Nat.eqb_spec h g);
        subst; tauto.
  Qed.

  Lemma prefers_is_truthful i S T :
    prefers I x i S T = (Spec.v (numbered_instance I x) i T <? Spec.v (numbered_instance I x) i S)%nat.
  Proof using. apply eq_true_iff_eq. unfold prefers. rewrite N.ltb_lt, Nat.ltb_lt. simpl. lia. Qed.
End Validity.

#[local] Open Scope string_scope.

Definition read_place j : result nat :=
  let* k := read_natural j in require (k <? 100000)%N "an index is too large" [] ;; Ok (N.to_nat k).

Definition read_step j : result step :=
  match j with
  | Array [agent; goods] =>
      let* agent := read_place agent in let* goods := read_list "the goods" read_place goods in
      Ok (agent, goods)
  | _ => Wrong "a step must be an agent and a list of goods" []
  end.

Definition refused {A} (why : refusal) : result A :=
  match why with
  | Replay.BadHypotheses => Wrong "the hypotheses fail" []
  | Replay.BadOrientingStep k => Wrong "orienting step % breaks the rules" [Number (N.of_nat k)]
  | Replay.OrientingStoppedEarly => Wrong "orienting stopped early" []
  | Replay.BadLeftoverStep k => Wrong "leftover step % breaks the rules" [Number (N.of_nat k)]
  | Replay.LeftoversStoppedEarly => Wrong "the leftovers stopped early" []
  | Replay.NoParkingPlaces => Wrong "there is nowhere to park" []
  end.

Definition replay_on (I : instance) (raw : fields) : result Spec.allocation :=
  let* x := validate I in
  let* root := read_place (field raw "root") in
  let* theorem := read_place (field raw "theorem") in
  let* orienting := read_list "orienting" read_step (field raw "orienting") in
  let* leftovers := read_list "leftovers" read_step (field raw "leftovers") in
  let G := numbered_instance I x in
  match (if Nat.eqb theorem 1 then replay_theorem_1 G (prefers I x) root orienting leftovers
        else replay_theorem_2 G (prefers I x) root orienting) with
  | Done X => Ok X
  | Refused why => refused why
  end.

(** The place of each good's holder in the allocation that the proved rules reach. *)
Definition replay (document : json) : result (list N) :=
  let* raw := read_record "the run" ["instance"; "theorem"; "root"; "orienting"; "leftovers"] [] document in
  let* about := read_instance 1 (field raw "instance") in
  let* X := replay_on about raw in
  Ok (map (fun g => N.of_nat (X g)) (seq 0 (length (endpoints about)))).

Theorem replay_is_sound I raw X : replay_on I raw = Ok X ->
  let G := numbered_instance I (index_of I) in Spec.complete G X /\ Spec.EFX G X.
Proof.
  intros (x & (-> & is_valid)%validate_sound & rest)%bind_ok.
  do 4 apply bind_ok in rest as (? & _ & rest). cbv zeta in *.
  pose proof (numbered_instance_is_valid is_valid) as numbered_is_valid.
  destruct Nat.eqb; [destruct replay_theorem_1 as [Y|[]] eqn:replayed|destruct replay_theorem_2
    as [Y|[]] eqn:replayed];
    try discriminate; injection rest as <-.
  - apply Replay.replay_theorem_1_sound in replayed; auto using prefers_is_truthful.
  - apply Replay.replay_theorem_2_sound in replayed; auto using prefers_is_truthful.
Qed.
