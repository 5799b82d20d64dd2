(** List functions that need no stack, since a browser allows only some thousands of nested calls. *)
From Coq Require Export Bool ZArith List Lia.
Export ListNotations.
#[export] Set Default Goal Selector "!".
#[local] Open Scope N_scope.

Section Loops.
  Context {A B : Type}.

  Definition mapped (f : A -> B) (l : list A) := rev' (fold_left (fun done x => f x :: done) l []).
  Definition kept (P : A -> bool) (l : list A) :=
    rev' (fold_left (fun done x => if P x then x :: done else done) l []).

  (** [flat_map], in some order. *)
  Definition gathered (f : A -> list B) (l : list A) := fold_left (fun done x => rev_append (f x) done) l [].

  Lemma rev'_eq {C} (l : list C) : rev' l = rev l.
  Proof. symmetry. apply rev_alt. Qed.

  Lemma mapped_eq f l : mapped f l = map f l.
  Proof.
    unfold mapped. rewrite rev'_eq. induction l as [|x l IH] using rev_ind; [reflexivity|].
    rewrite fold_left_app, map_app. simpl. now rewrite IH.
  Qed.

  Lemma kept_eq P l : kept P l = filter P l.
  Proof.
    unfold kept. rewrite rev'_eq. induction l as [|x l IH] using rev_ind; [reflexivity|].
    rewrite fold_left_app, filter_app, <- IH. simpl. destruct (P x); [reflexivity|now rewrite app_nil_r].
  Qed.

  Lemma in_gathered f l y : In y (gathered f l) <-> exists x, In x l /\ In y (f x).
  Proof.
    rewrite <- in_flat_map. unfold gathered. induction l as [|x l IH] using rev_ind; [reflexivity|].
    rewrite fold_left_app, flat_map_app. simpl.
    rewrite rev_append_rev, app_nil_r, !in_app_iff, <- in_rev. tauto.
  Qed.
End Loops.

Definition stated {A} (l : list A) := match l with [] => false | _ => true end.

Definition sum (l : list N) := fold_right N.add 0 l.
Definition maximum (l : list N) := fold_right N.max 0 l.

Lemma maximum_le l bound : maximum l <= bound <-> forall x, In x l -> x <= bound.
Proof.
  induction l as [|x l IH]; simpl; [intuition lia|]. rewrite N.max_lub_iff, IH. intuition (subst; auto).
Qed.

Section Numbers.
  Context {A : Type}.

  Definition size_of (l : list A) := fold_left (fun k _ => N.succ k) l 0.
  Definition sum_by (f : A -> N) (l : list A) := fold_left (fun so_far x => so_far + f x) l 0.
  Definition max_by (f : A -> N) (l : list A) := fold_left (fun so_far x => N.max so_far (f x)) l 0.

  (** The least of [bound] and all [f x]. It stops at the first 0. *)
  Fixpoint min_by (f : A -> N) (l : list A) (bound : N) :=
    match bound, l with
    | 0, _ | _, [] => bound
    | _, x :: rest => min_by f rest (N.min bound (f x))
    end.

  Lemma size_of_eq l : size_of l = N.of_nat (length l).
  Proof.
    unfold size_of. induction l as [|x l IH] using rev_ind; [reflexivity|].
    rewrite fold_left_app, app_length. simpl. lia.
  Qed.

  Lemma sum_by_eq f l : sum_by f l = sum (map f l).
  Proof.
    enough (from : forall start, fold_left (fun so_far x => so_far + f x) l start = start + sum (map f l))
      by apply from.
    induction l as [|x l IH]; intros start; simpl; rewrite ?IH; lia.
  Qed.

  Lemma max_by_le f l bound : max_by f l <= bound <-> forall x, In x l -> f x <= bound.
  Proof.
    unfold max_by. induction l as [|x l IH] using rev_ind; [simpl; intuition lia|].
    rewrite fold_left_app. simpl. rewrite N.max_lub_iff, IH. setoid_rewrite in_app_iff. simpl.
    intuition (subst; auto).
  Qed.

  Lemma min_by_le_bound f l : forall bound, min_by f l bound <= bound.
  Proof. induction l as [|x l IH]; intros [|bound]; cbn [min_by]; rewrite ?IH; lia. Qed.

  Lemma min_by_le f l x : In x l -> forall bound, min_by f l bound <= f x.
  Proof.
    induction l as [|y l IH]; [easy|]. intros [->|later] [|bound]; cbn [min_by]; try lia.
    - rewrite min_by_le_bound. lia.
    - now apply IH.
  Qed.

  Lemma sum_le (f g : A -> N) l : (forall x, In x l -> f x <= g x) -> sum (map f l) <= sum (map g l).
  Proof. induction l; simpl; intros below; [lia|]. apply N.add_le_mono; auto. Qed.

  (** The items with their numbers, from 1. *)
  Definition numbered (l : list A) : list (positive * A) :=
    rev' (snd (fold_left (fun '(k, done) x => (Pos.succ k, (k, x) :: done)) l (1%positive, []))).

  Lemma numbered_spec l : NoDup (map fst (numbered l)) /\ map snd (numbered l) = l.
  Proof.
    unfold numbered. rewrite rev'_eq, !map_rev. set (step := fun '(k, done) x => _).
    enough (let (k, done) := fold_left step l (1%positive, []) in
      NoDup (map fst done) /\ rev (map snd done) = l /\ forall j, In j (map fst done) -> (j < k)%positive)
      by (destruct fold_left; intuition auto using NoDup_rev).
    induction l as [|x l IH] using rev_ind; [now repeat constructor|]. rewrite fold_left_app.
    destruct (fold_left step l _) as [k done], IH as (distinct & <- & below). simpl. repeat split.
    - constructor; [intros ?%below; lia|assumption].
    - intros j [|?%below]; lia.
  Qed.

  Lemma sum_plus (f g : A -> N) l : sum (map (fun x => f x + g x) l) = sum (map f l) + sum (map g l).
  Proof. induction l; simpl; lia. Qed.

  Lemma sum_times k (f : A -> N) l : sum (map (fun x => k * f x) l) = k * sum (map f l).
  Proof. induction l; simpl; lia. Qed.

  Lemma sum_ext (f g : A -> N) l : (forall x, In x l -> f x = g x) -> sum (map f l) = sum (map g l).
  Proof. intros same. f_equal. now apply map_ext_in. Qed.
End Numbers.

Lemma sum_app a b : sum (a ++ b) = sum a + sum b.
Proof. induction a; simpl; lia. Qed.

Lemma sum_within {A} (S : A -> bool) (f : A -> N) some : forall all, NoDup some ->
  (forall x, In x some -> In x all /\ S x = true) ->
  sum (map f some) <= sum (map (fun x => if S x then f x else 0) all).
Proof.
  induction some as [|x some IH]; [simpl; lia|]. intros all (new & distinct)%NoDup_cons_iff inside.
  destruct (inside x) as ((a & b & ->)%in_split & chosen); [now left|]. specialize (IH (a ++ b) distinct).
  rewrite map_app, sum_app in *. simpl. rewrite chosen. lapply IH; [lia|]. intros y listed.
  destruct (inside y) as ([->|]%in_elt_inv & ?); simpl; tauto.
Qed.

Lemma sum_both_ways {A B} (f : A -> B -> N) rows columns :
  sum (map (fun a => sum (map (f a) columns)) rows) =
  sum (map (fun b => sum (map (fun a => f a b) rows)) columns).
Proof. induction rows as [|a rows IH]; simpl; [now induction columns|now rewrite sum_plus, IH]. Qed.

Lemma fold_left_invariant {A B} (P : B -> Prop) (step : B -> A -> B) l :
  (forall b a, In a l -> P b -> P (step b a)) -> forall b, P b -> P (fold_left step l b).
Proof. induction l; simpl; auto. Qed.
