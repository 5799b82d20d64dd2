(** Facts about the sets, objects and counts of Meaning.v. *)
From Efx Require Export Checker.Meaning Checker.Result Checker.Data.Loops.
#[global] Open Scope N_scope.

Lemma among_in l x : among l x = true <-> In x l.
Proof.
  unfold among. rewrite existsb_exists. split.
  - now intros (y & ? & ->%Pos.eqb_eq).
  - exists x. now rewrite Pos.eqb_refl.
Qed.

Lemma among_not_in l x : among l x = false <-> ~ In x l.
Proof. rewrite <- among_in. symmetry. apply not_true_iff_false. Qed.

Lemma without_true g S h : without g S h = true <-> h <> g /\ S h = true.
Proof. unfold without. now rewrite andb_true_iff, negb_true_iff, Pos.eqb_neq. Qed.

Lemma lookup_cases {A} (default : A) object key :
  In (key, lookup default object key) object \/ lookup default object key = default.
Proof.
  induction object as [|[k a] rest IH]; simpl; [auto|]. destruct (Pos.eqb_spec key k) as [->|]; tauto.
Qed.

Lemma lookup_absent {A} (default : A) object key :
  ~ In key (map fst object) -> lookup default object key = default.
Proof. intros absent. now destruct (lookup_cases default object key) as [?%(in_map fst)|]. Qed.

Lemma lookup_present {A} (default a : A) object key :
  NoDup (map fst object) -> In (key, a) object -> lookup default object key = a.
Proof.
  induction object as [|[k b] rest IH]; simpl; [easy|].
  intros (new & distinct)%NoDup_cons_iff [[= -> ->]|later].
  - now rewrite Pos.eqb_refl.
  - destruct (Pos.eqb_spec key k) as [->|]; [|auto]. now apply (in_map fst) in later.
Qed.

Lemma listed_key {A} (object : list (name * list A)) key x :
  In x (lookup [] object key) -> In key (map fst object).
Proof. destruct (lookup_cases [] object key) as [?%(in_map fst)| ->]; easy. Qed.

Lemma chosen_cons {A} S key (a : A) rest :
  chosen S ((key, a) :: rest) = if S key then a :: chosen S rest else chosen S rest.
Proof. unfold chosen. simpl. now destruct (S key). Qed.

Lemma chosen_of_both {A} (S T : set) (object : list (name * A)) :
  chosen (fun key => S key && T key) object = chosen S (filter (fun entry => T (fst entry)) object).
Proof.
  induction object as [|[key a] rest IH]; [reflexivity|]. cbn [filter fst].
  destruct (T key) eqn:passed; now rewrite !chosen_cons, passed, IH, ?andb_true_r, ?andb_false_r.
Qed.

Lemma in_chosen {A} S (object : list (name * A)) a :
  In a (chosen S object) <-> exists key, In (key, a) object /\ S key = true.
Proof.
  unfold chosen. rewrite in_map_iff. setoid_rewrite filter_In. split.
  - intros ([key b] & <- & ?). eauto.
  - intros (key & ?). now exists (key, a).
Qed.

(** ** Counting *)

Definition bit (b : bool) : N := if b then 1 else 0.

Section Counting.
  Context {A : Type}.
  Implicit Types (S T : A -> bool) (l : list A).

  Lemma count_as_sum S l : count S l = sum (map (fun x => bit (S x)) l).
  Proof.
    unfold count. induction l as [|x l IH]; simpl; [reflexivity|]. destruct (S x); cbn [length bit]; lia.
  Qed.

  Lemma count_le S T l l' : NoDup l ->
    (forall x, In x l -> S x = true -> In x l' /\ T x = true) -> count S l <= count T l'.
  Proof.
    intros distinct inside. unfold count. enough (length (filter S l) <= length (filter T l'))%nat by lia.
    apply NoDup_incl_length; [now apply NoDup_filter|]. intros x (? & ?)%filter_In. apply filter_In. auto.
  Qed.

  Lemma count_all l : count (fun _ => true) l = size_of l.
  Proof. rewrite size_of_eq. unfold count. f_equal. induction l; simpl; auto. Qed.

  Lemma count_both S l : count S l + count (fun x => negb (S x)) l = size_of l.
  Proof.
    rewrite size_of_eq. unfold count. induction l as [|x l IH]; simpl; [lia|].
    destruct (S x); cbn [negb length]; lia.
  Qed.

  Lemma count_at_least S l some : NoDup some ->
    (forall x, In x some -> In x l /\ S x = true) -> size_of some <= count S l.
  Proof. intros distinct inside. rewrite <- count_all. apply count_le; auto. Qed.

  Lemma count_at_most S l all :
    NoDup l -> (forall x, In x l -> S x = true -> In x all) -> count S l <= size_of all.
  Proof. intros distinct inside. rewrite <- count_all. apply count_le; auto. Qed.

  (** The members of [S] are among the [candidates], less those that are [ruled_out]. *)
  Lemma count_leaves_out S l candidates ruled_out : NoDup l -> NoDup ruled_out ->
    (forall x, In x l -> S x = true -> In x candidates) ->
    (forall x, In x ruled_out -> In x candidates /\ S x = false) ->
    count S l + size_of ruled_out <= size_of candidates.
  Proof.
    intros distinct distinct' inside outside. rewrite <- (count_both S candidates). apply N.add_le_mono.
    - apply count_le; auto.
    - apply count_at_least; [assumption|]. now intros x (? & ->)%outside.
  Qed.

  Lemma count_ext S T l : (forall x, In x l -> S x = T x) -> count S l = count T l.
  Proof. intros same. unfold count. now rewrite (filter_ext_in S T). Qed.

  Lemma count_differing_at x S T l : NoDup l -> In x l -> (forall y, y <> x -> S y = T y) ->
    count S l + bit (T x) = count T l + bit (S x).
  Proof.
    intros distinct listed same. induction distinct as [|y l new distinct IH]; [easy|].
    rewrite !count_as_sum. simpl. rewrite <- !count_as_sum. destruct listed as [->|listed].
    - rewrite (count_ext S T l); [lia|]. intros y ?. apply same. congruence.
    - rewrite (same y) by congruence. specialize (IH listed). lia.
  Qed.

  Lemma count_positive S l : 0 < count S l -> exists x, In x l /\ S x = true.
  Proof.
    unfold count. setoid_rewrite <- filter_In. destruct (filter S l) as [|x]; [easy|]. exists x. now left.
  Qed.
End Counting.
