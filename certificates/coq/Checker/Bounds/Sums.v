(** Sums of integers, and products of natural numbers. *)
From Coq Require Import Permutation.
From Efx Require Export Checker.Data.Bag.
#[local] Open Scope Z_scope.

Definition net {A} (f : A -> Z) (l : list A) := fold_left (fun so_far x => so_far + f x) l 0.
Definition only (b : bool) (z : Z) := if b then z else 0.

Section Net.
  Context {A : Type}.
  Implicit Types (f h : A -> Z) (l : list A).

  Lemma net_nil f : net f [] = 0.
  Proof. reflexivity. Qed.

  Lemma fold_left_adds {B} (size : B -> Z) (step : B -> A -> B) f l :
    (forall b a, size (step b a) = size b + f a) -> forall b, size (fold_left step l b) = size b + net f l.
  Proof.
    intros adds b. unfold net. induction l as [|a l IH] using rev_ind; [simpl; lia|].
    rewrite !fold_left_app. simpl. rewrite adds. lia.
  Qed.

  Lemma net_cons f a l : net f (a :: l) = f a + net f l.
  Proof. unfold net at 1. simpl. now apply (fold_left_adds (fun z => z)). Qed.

  Ltac by_induction l := induction l; rewrite ?net_cons, ?net_nil.

  Lemma net_app f l l' : net f (l ++ l') = net f l + net f l'.
  Proof. induction l; cbn [app]; rewrite ?net_cons, ?net_nil; lia. Qed.

  Lemma net_le f h l : (forall a, In a l -> f a <= h a) -> net f l <= net h l.
  Proof. by_induction l; simpl; intros below; [lia|]. apply Z.add_le_mono; auto. Qed.

  Lemma net_ext f h l : (forall a, In a l -> f a = h a) -> net f l = net h l.
  Proof. intros same. apply Z.le_antisymm; apply net_le; now intros a ->%same. Qed.

  Lemma net_plus f h l : net (fun a => f a + h a) l = net f l + net h l.
  Proof. by_induction l; lia. Qed.

  Lemma net_times k f l : net (fun a => k * f a) l = k * net f l.
  Proof. by_induction l; lia. Qed.

  Lemma net_0 f l : (forall a, In a l -> f a = 0) -> net f l = 0.
  Proof. intros none. rewrite (net_ext _ (fun a => 0 * f a)) by assumption. apply net_times. Qed.

  Lemma net_of_sum (f : A -> N) l : Z.of_N (sum (map f l)) = net (fun a => Z.of_N (f a)) l.
  Proof. by_induction l; simpl; lia. Qed.

  Lemma net_of_count S z l : net (fun a => only (S a) z) l = z * Z.of_N (count S l).
  Proof.
    rewrite count_as_sum, net_of_sum, <- net_times. apply net_ext. intros a _. destruct (S a); simpl; lia.
  Qed.

  Lemma net_filter S f l : net f (filter S l) = net (fun a => only (S a) (f a)) l.
  Proof. by_induction l; simpl; [reflexivity|]. destruct (S a); rewrite ?net_cons; simpl; lia. Qed.

  Lemma net_permuted f l l' : Permutation l l' -> net f l = net f l'.
  Proof. induction 1; rewrite ?net_cons; lia. Qed.

  (** Whatever is positive is met in [others], and nothing there is negative. *)
  Lemma net_covered f h l : NoDup l -> (forall a, 0 <= h a) -> forall others,
    (forall a, In a l -> 0 < f a -> In a others /\ f a <= h a) -> net f l <= net h others.
  Proof.
    intros distinct signs. induction distinct as [|a l new _ IH]; intros others covered.
    - rewrite net_nil, <- (net_0 (fun _ => 0) others) by reflexivity. now apply net_le.
    - rewrite net_cons. simpl in covered. destruct (Z_lt_le_dec 0 (f a)) as [positive|].
      + destruct (covered a) as ((before & after & ->)%in_split & ?); auto.
        specialize (IH (before ++ after)). rewrite net_app, ?net_cons in *. lapply IH; [lia|].
        intros b ? ?. destruct (covered b) as ([->|]%in_elt_inv & ?); tauto.
      + lapply (IH others); [lia|auto].
  Qed.
End Net.
#[global] Arguments net : simpl never.

Lemma net_map {A B} (f : B -> Z) (h : A -> B) l : net f (map h l) = net (fun a => f (h a)) l.
Proof. induction l; cbn [map]; rewrite ?net_cons, ?net_nil; lia. Qed.

Lemma net_both_ways {A B} (f : A -> B -> Z) rows columns :
  net (fun a => net (f a) columns) rows = net (fun b => net (fun a => f a b) rows) columns.
Proof.
  induction rows as [|a rows IH]; [symmetry; now apply net_0|].
  rewrite net_cons, IH, <- net_plus. apply net_ext. intros b _. now rewrite net_cons.
Qed.

Lemma net_single (f : name -> Z) l a : NoDup l -> (~ In a l -> f a = 0) ->
  net (fun b => only (Pos.eqb b a) (f b)) l = f a.
Proof.
  induction 1 as [|b l new _ IH]; intros outside; [symmetry; now apply outside|].
  rewrite net_cons. destruct (Pos.eqb_spec b a) as [->|]; [|apply IH; simpl in outside; tauto].
  rewrite net_0; [simpl; lia|]. intros b ?. now destruct (Pos.eqb_spec b a) as [->|].
Qed.

Lemma net_of_bag f (b : bag) l : NoDup l -> incl (items b) l ->
  net (fun a => only (has b a) (f a)) l = net f (items b).
Proof.
  intros ? inside. rewrite <- net_filter.
  apply net_permuted, NoDup_Permutation; auto using NoDup_filter, items_distinct.
  intros a. rewrite filter_In, has_items. intuition.
Qed.

(** ** Products *)

Definition multiplied (l : list N) := fold_right N.mul 1%N l.

Lemma multiplied_app a b : multiplied (a ++ b) = (multiplied a * multiplied b)%N.
Proof. induction a; cbn [app multiplied fold_right]; unfold multiplied in *; lia. Qed.

Lemma multiplied_cons a l : multiplied (a :: l) = (a * multiplied l)%N.
Proof. reflexivity. Qed.

Lemma multiplied_rev_append a b : multiplied (rev_append a b) = (multiplied a * multiplied b)%N.
Proof.
  revert b. induction a as [|k a IH]; intros b; cbn [rev_append]; [symmetry; apply N.mul_1_l|].
  rewrite IH, !multiplied_cons. lia.
Qed.

Lemma multiplied_rev' l : multiplied (rev' l) = multiplied l.
Proof. unfold rev'. rewrite multiplied_rev_append. apply N.mul_1_r. Qed.

Lemma multiplied_le {A} (f h : A -> N) l :
  (forall a, In a l -> f a <= h a)%N -> (multiplied (map f l) <= multiplied (map h l))%N.
Proof. induction l; simpl; intros below; [lia|]. apply N.mul_le_mono; auto. Qed.

Lemma multiplied_times {A} (f h : A -> N) l :
  multiplied (map (fun a => f a * h a)%N l) = (multiplied (map f l) * multiplied (map h l))%N.
Proof. induction l as [|a l IH]; cbn [map]; [reflexivity|]. rewrite !multiplied_cons, IH. lia. Qed.
