(** Sets of names that can be listed, counted and searched. *)
From Efx Require Export Checker.Data.Trie.

Record bag := {
  items : list name;
  size : N;
  marks : trie bool;
  bag_is_consistent : NoDup items /\ size = size_of items /\ forall x, fetch false marks x = among items x
}.

Definition has (b : bag) : set := fetch false (marks b).

Lemma items_distinct b : NoDup (items b).
Proof. apply bag_is_consistent. Qed.

Lemma size_eq b : size b = size_of (items b).
Proof. apply bag_is_consistent. Qed.

Lemma has_items b x : has b x = true <-> In x (items b).
Proof. destruct (bag_is_consistent b) as (_ & _ & marked). unfold has. rewrite marked. apply among_in. Qed.

Definition nothing : bag.
Proof. refine {| items := []; size := 0; marks := Empty |}. repeat constructor. Defined.

Definition insert_new x b : has b x = false -> bag.
Proof.
  intros new. refine {| items := x :: items b; size := N.succ (size b); marks := put x true (marks b) |}.
  destruct (bag_is_consistent b) as (distinct & counted & marked). repeat split.
  - constructor; [|assumption]. rewrite <- has_items. congruence.
  - rewrite counted, !size_of_eq. cbn [length]. lia.
  - intros y. now rewrite fetch_put, marked.
Defined.

Definition insert (b : bag) x : bag :=
  match Sumbool.sumbool_of_bool (has b x) with left _ => b | right new => insert_new x b new end.

Lemma in_insert b x y : In y (items (insert b x)) <-> y = x \/ In y (items b).
Proof.
  unfold insert. destruct Sumbool.sumbool_of_bool as [old%has_items|new]; simpl; intuition congruence.
Qed.

Definition bag_of (names : list name) := fold_left insert names nothing.

Lemma in_inserted names b x : In x (items (fold_left insert names b)) <-> In x names \/ In x (items b).
Proof.
  induction names as [|y names IH] using rev_ind; [simpl; tauto|].
  rewrite fold_left_app, in_app_iff. simpl. rewrite in_insert, IH. intuition.
Qed.

Lemma in_bag_of names x : In x (items (bag_of names)) <-> In x names.
Proof. unfold bag_of. rewrite in_inserted. simpl. tauto. Qed.

Lemma has_bag_of names x : has (bag_of names) x = among names x.
Proof. apply eq_true_iff_eq. now rewrite has_items, in_bag_of, among_in. Qed.

(** In time that follows the smaller of the two. *)
Definition common (a b : bag) := if size a <=? size b then kept (has b) (items a) else kept (has a) (items b).

Lemma in_common a b x : In x (common a b) <-> In x (items a) /\ In x (items b).
Proof. unfold common. destruct (size a <=? size b); rewrite kept_eq, filter_In, has_items; tauto. Qed.

Lemma common_distinct a b : NoDup (common a b).
Proof. unfold common. destruct (size a <=? size b); rewrite kept_eq; apply NoDup_filter, items_distinct. Qed.

Definition meets (a b : bag) := if common a b then false else true.

Lemma meets_iff a b : meets a b = true <-> exists g, In g (items a) /\ In g (items b).
Proof.
  unfold meets. setoid_rewrite <- in_common. destruct common as [|g rest]; [now split; [|intros []]|].
  split; [exists g; now left|reflexivity].
Qed.

(** ** Checks on lists of names *)

Fixpoint first_repeat (names : list name) (seen : trie bool) : option name :=
  match names with
  | [] => None
  | x :: rest => if fetch false seen x then Some x else first_repeat rest (put x true seen)
  end.

Definition check_distinct (what : string) names : result unit :=
  match first_repeat names Empty with None => Ok tt | Some x => Wrong (what ++ " names % twice") [Name x] end.

Definition check_names (what : string) (known : set) names : result unit :=
  check_distinct what names ;;
  each names (fun x => require (known x) (what ++ " names %, which does not belong there") [Name x]).

Lemma no_repeat names : forall seen, first_repeat names seen = None ->
  NoDup names /\ forall x, In x names -> fetch false seen x = false.
Proof.
  induction names as [|x rest IH]; intros seen; simpl; [now constructor; [constructor|]|].
  destruct (fetch false seen x) eqn:new; [discriminate|]. intros (distinct & unseen)%IH.
  setoid_rewrite fetch_put in unseen. split.
  - constructor; [|assumption]. intros again%unseen. now rewrite Pos.eqb_refl in again.
  - intros y [<-|later%unseen]; [assumption|]. now destruct (Pos.eqb y x).
Qed.

Lemma check_distinct_sound what names : passes (check_distinct what names) -> NoDup names.
Proof.
  unfold check_distinct. destruct first_repeat eqn:none; [discriminate|]. now apply no_repeat in none.
Qed.

Lemma check_names_sound what known names :
  passes (check_names what known names) -> NoDup names /\ forall x, In x names -> known x = true.
Proof.
  unfold check_names. open_checks. intros (?%check_distinct_sound & all_known). split; [assumption|].
  now intros x ?%all_known%require_passes.
Qed.
