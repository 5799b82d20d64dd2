(** A result, or the reason why there is none. Each % in a message stands for one of its blanks. *)
From Efx Require Export Checker.Json.
Export ListNotations.

#[export] Set Default Goal Selector "!".

Inductive blank := Name (n : name) | Number (k : N).

Inductive result (A : Type) := Ok (a : A) | Wrong (message : string) (blanks : list blank).
Arguments Ok {A}.
Arguments Wrong {A}.

Definition bind {A B} (first : result A) (next : A -> result B) : result B :=
  match first with Ok a => next a | Wrong message blanks => Wrong message blanks end.

Notation "'let*' x := a 'in' b" := (bind a (fun x => b))
  (at level 200, x pattern, a at level 100, b at level 200).
Notation "a ;; b" := (bind a (fun _ : unit => b)) (at level 100, b at level 200, right associativity).

Definition require (condition : bool) (message : string) (blanks : list blank) : result unit :=
  if condition then Ok tt else Wrong message blanks.

(** Says where something went wrong. *)
Definition at_place {A} (place : string) (filler : blank) (r : result A) : result A :=
  match r with Ok a => Ok a | Wrong message blanks => Wrong (place ++ ": " ++ message) (filler :: blanks) end.

Fixpoint each {A} (items : list A) (check : A -> result unit) : result unit :=
  match items with
  | [] => Ok tt
  | item :: rest => match check item with Ok _ => each rest check | wrong => wrong end
  end.

Definition passes (r : result unit) := r = Ok tt.

Lemma bind_ok {A B} (first : result A) (next : A -> result B) b :
  bind first next = Ok b -> exists a, first = Ok a /\ next a = Ok b.
Proof. destruct first; [eauto|discriminate]. Qed.

Lemma at_place_ok {A} place filler (r : result A) a : at_place place filler r = Ok a <-> r = Ok a.
Proof. now destruct r. Qed.

Lemma then_ok {A} first (next : result A) a : (first ;; next) = Ok a <-> passes first /\ next = Ok a.
Proof. unfold passes. destruct first as [[]|]; simpl; intuition discriminate. Qed.

Lemma then_passes first next : passes (first ;; next) <-> passes first /\ passes next.
Proof. apply then_ok. Qed.

Lemma require_passes condition message blanks :
  passes (require condition message blanks) <-> condition = true.
Proof. now destruct condition. Qed.

Lemma at_place_passes place filler r : passes (at_place place filler r) <-> passes r.
Proof. apply at_place_ok. Qed.

Lemma each_passes {A} (items : list A) check :
  passes (each items check) <-> forall item, In item items -> passes (check item).
Proof.
  unfold passes. induction items as [|item rest IH]; simpl; [tauto|].
  destruct (check item) as [[]|] eqn:outcome.
  - rewrite IH. intuition (subst; auto).
  - split; [discriminate|]. intros all. rewrite <- outcome. auto.
Qed.

#[export] Hint Rewrite @then_ok then_passes require_passes at_place_passes @each_passes : checks.

(** Turns "this sequence of checks passes" into the conjunction of what they test. *)
Tactic Notation "open_checks" := cbv beta zeta; autorewrite with checks.
Tactic Notation "open_checks" "in" hyp(H) := cbv beta zeta in H; autorewrite with checks in H.

Fixpoint fold_checked {A B} (step : B -> A -> result B) (items : list A) (state : B) : result B :=
  match items with
  | [] => Ok state
  | item :: rest => match step state item with Ok next => fold_checked step rest next | wrong => wrong end
  end.

Lemma fold_checked_invariant {A B} (P : B -> Prop) (step : B -> A -> result B) items :
  (forall state item next, P state -> step state item = Ok next -> P next) ->
  forall state last, P state -> fold_checked step items state = Ok last -> P last.
Proof.
  intros keeps. induction items as [|item rest IH]; simpl; intros state last holds; [congruence|].
  destruct (step state item) eqn:outcome; [eauto|discriminate].
Qed.

Definition map_checked {A B} (f : A -> result B) (items : list A) : result (list B) :=
  let* done := fold_checked (fun done item => let* b := f item in Ok (b :: done)) items [] in
  Ok (rev' done).

Lemma map_checked_all {A B} (P : B -> Prop) (f : A -> result B) items results :
  (forall a b, f a = Ok b -> P b) -> map_checked f items = Ok results -> Forall P results.
Proof.
  intros always (done & folded & [= <-])%bind_ok. unfold rev'. rewrite <- rev_alt. apply Forall_rev.
  revert folded. apply fold_checked_invariant; [|constructor].
  intros earlier a ? ? (b & ? & [= <-])%bind_ok. eauto.
Qed.

Lemma map_checked_pairs {A B} (f : A -> result B) items results :
  map_checked f items = Ok results -> Forall2 (fun a b => f a = Ok b) items results.
Proof.
  intros (done & folded & [= <-])%bind_ok. unfold rev'. rewrite <- rev_alt.
  enough (exists more, rev done = rev [] ++ more /\ Forall2 (fun a b => f a = Ok b) items more)%list
    as (? & -> & ?) by assumption.
  revert folded. generalize (@nil B). induction items as [|a items IH]; cbn [fold_checked]; intros earlier.
  - intros [= <-]. exists []. now rewrite app_nil_r.
  - destruct (f a) as [b|] eqn:first; [|discriminate]. intros (more & -> & ?)%IH. exists (b :: more).
    cbn [rev]. rewrite <- app_assoc. auto.
Qed.
