(** The checker, and its soundness. *)
From Efx Require Export Checker.Soundness Checker.Validation.
From Efx Require Import Checker.Sensible Checker.Claims.Waste Checker.Claims.Properties Checker.Proofs.Cut
  Checker.Proofs.WeightedCut Checker.Proofs.Refutation Checker.Bounds.Reach.

Fixpoint repeats_no_key (j : json) : bool :=
  match j with
  | Array items => forallb repeats_no_key items
  | Object fields =>
      (if first_repeat (mapped (fun field => name_of (fst field)) fields) Empty then false else true) &&
      forallb (fun field => repeats_no_key (snd field)) fields
  | _ => true
  end.

Definition check_notes (document : json) : result unit :=
  match match document with Object raw => field_or (Object []) raw "notes" | _ => Null end with
  | Object _ as notes => require (repeats_no_key notes) "the notes repeat a key" []
  | _ => Wrong "the notes must be an object" []
  end.

Definition check_left_over (I : instance) (x : instance_index) (H : holdings) (left_over : list name) :
  result unit :=
  check_names "the list of unallocated goods" (has (all_goods x)) left_over ;;
  let is_left := has (bag_of left_over) in
  each (endpoints I) (fun '(g, _) =>
    require (size_of (holders_of H g) =? (if is_left g then 0 else 1))
      "% must be given out once, or unallocated" [Name g]).

(** Returns whether the claim is of an allocation with no envy at all. *)
Definition check_claim (I : instance) (x : instance_index) (c : claim) : result bool :=
  let no_envy given H := if check_fair NoEnvy I x given H then Ok true else Ok false in
  match c with
  | Fair how orientation given =>
      let H := holdings_of I given in
      let held := tally_of I x H in
      check_bundles x given ;;
      check_feasible I x H held ;;
      (if orientation then check_oriented I x H else Ok tt) ;;
      check_fair how I x given H ;;
      check_waste I x H held ;;
      no_envy given H
  | Feasible given =>
      let H := holdings_of I given in
      check_bundles x given ;; check_feasible I x H (tally_of I x H) ;; Ok false
  | Partial given left_over =>
      let H := holdings_of I given in
      check_bundles x given ;; check_left_over I x H left_over ;; check_fair UpToAnyGood I x given H ;;
      no_envy given H
  | NoneFair orientation proof => check_refutation I x true orientation proof ;; Ok false
  | NoneFeasible orientation (Refutation proof) => check_refutation I x false orientation proof ;; Ok false
  | NoneFeasible orientation (Cut s members) => check_cut x orientation s members ;; Ok false
  | NoneFeasible orientation (WeightedCut need allow) =>
      check_weighted_cut x orientation need allow ;; Ok false
  end.

Definition check (document : json) : result (certificate * bool * list (bound * N)) :=
  check_notes document ;;
  let* c := read_certificate document in
  let* x := validate (about c) in
  let* no_envy := check_claim (about c) x (claimed c) in
  match constructed c with Some recorded => check_construction (about c) x recorded | None => Ok tt end ;;
  let* reached := check_bounds c x in
  Ok (c, no_envy, reached).

Section Soundness.
  Variable c : certificate.
  Notation I := (about c).
  Notation x := (index_of I).
  Hypothesis is_valid : valid I.

  Lemma remark_sound given : proper I (allocation_of given) ->
    (if check_fair NoEnvy I x given (holdings_of I given) then Ok true else Ok false) = Ok true ->
    fair I NoEnvy (allocation_of given).
  Proof.
    intros is_proper. destruct check_fair as [[]|] eqn:passed; [|discriminate]. auto using check_fair_sound.
  Qed.

  Lemma check_left_over_sound given left_over :
    passes (check_left_over I x (holdings_of I given) left_over) ->
    forall g, In g (goods I) -> holders I (allocation_of given) g = if among left_over g then 0 else 1.
  Proof using.
    unfold check_left_over. open_checks.
    intros (_ & all) g ([h ends] & <- & checked%all%require_passes%N.eqb_eq)%in_map_iff.
    now rewrite size_holders_of, has_bag_of in checked.
  Qed.

  Lemma check_claim_sound no_envy : check_claim I x (claimed c) = Ok no_envy ->
    claim_holds I (claimed c) /\ (no_envy = true -> envy_free c).
  Proof.
    unfold envy_free.
    destruct (claimed c) as
      [how orientation given|given|given left_over|orientation proof
      |orientation [proof|s members|need allow]];
      cbn [check_claim claim_holds]; open_checks.
    - intros (is_proper%check_bundles_sound & is_feasible & is_oriented & is_fair & no_waste & remark).
      apply check_feasible_sound in is_feasible; auto. split; [|intros ->; now apply remark_sound].
      split; [split; [assumption|]|auto using check_fair_sound, check_waste_sound].
      intros ->. now apply check_oriented_sound.
    - intros (?%check_bundles_sound & ? & [= <-]). split; [now apply check_feasible_sound|easy].
    - intros (?%check_bundles_sound & ? & ? & ?). split; [|intros ->; now apply remark_sound].
      auto using check_fair_sound, check_left_over_sound.
    - intros (passed & [= <-]). split; [|easy]. intros X (is_admissible & is_fair).
      now apply (check_refutation_sound is_valid is_admissible true proof).
    - intros (passed & [= <-]). split; [|easy]. intros X is_admissible.
      now apply (check_refutation_sound is_valid is_admissible false proof).
    - intros (passed & [= <-]). split; [|easy]. intros X. now apply (check_cut_sound I orientation s members).
    - intros (passed & [= <-]). split; [|easy]. intros X.
      now apply (check_weighted_cut_sound is_valid orientation need allow).
  Qed.
End Soundness.

Theorem check_is_sound : sound check.
Proof.
  intros document accepted no_envy reached (_ & (c & read & rest)%bind_ok)%then_ok.
  apply bind_ok in rest as (x & (-> & is_valid)%validate_sound & (remark & claim & rest)%bind_ok).
  apply then_ok in rest as (construction & (shares & bounded & [= <- <- <-])%bind_ok).
  apply check_claim_sound in claim as (claim & remark_is_true); [|assumption].
  split; [assumption|]. split; [|auto using check_bounds_sound].
  split; [now apply valid_is_sensible|]. split; [assumption|].
  intros recorded is_recorded. rewrite is_recorded in construction. now apply check_construction_sound.
Qed.
