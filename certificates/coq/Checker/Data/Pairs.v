(** Lists of pairs of names, and tables of numbers with such pairs as keys. *)
From Efx Require Export Checker.Data.Trie.

Definition same_pair (p q : name * name) := Pos.eqb (fst p) (fst q) && Pos.eqb (snd p) (snd q).

Lemma same_pair_iff p q : same_pair p q = true <-> p = q.
Proof. destruct p, q. unfold same_pair. now rewrite andb_true_iff, !Pos.eqb_eq, pair_equal_spec. Qed.

(** ** Tables *)

Definition cell (t : trie (trie N)) (p : name * name) := fetch 0 (fetch Empty t (fst p)) (snd p).

Definition raised (k : N) (t : trie (trie N)) (p : name * name) :=
  let row := fetch Empty t (fst p) in put (fst p) (put (snd p) (fetch 0 row (snd p) + k) row) t.

Lemma cell_raised k t p q : cell (raised k t p) q = cell t q + k * bit (same_pair q p).
Proof.
  unfold cell, raised, same_pair. rewrite fetch_put.
  destruct (Pos.eqb_spec (fst q) (fst p)) as [->|]; [|simpl; lia]. rewrite fetch_put.
  destruct (Pos.eqb_spec (snd q) (snd p)) as [->|]; simpl; lia.
Qed.

(** Each item adds its weight to its cells. *)
Definition totals {A} (cells_of : A -> list (name * name)) (weight : A -> N) (l : list A) :=
  fold_left (fun t a => fold_left (raised (weight a)) (cells_of a) t) l Empty.

Lemma cell_totals {A} cells_of (weight : A -> N) l p :
  cell (totals cells_of weight l) p = sum (map (fun a => weight a * count (same_pair p) (cells_of a)) l).
Proof.
  unfold totals. induction l as [|a l IH] using rev_ind; [reflexivity|].
  rewrite fold_left_app, map_app, sum_app, <- IH. simpl. rewrite count_as_sum. generalize (fold_left
    (fun t a => fold_left (raised (weight a)) (cells_of a) t) l Empty).
  induction (cells_of a) as [|q rest later]; intros t; simpl; rewrite ?later, ?cell_raised; lia.
Qed.

(** ** Lists *)

(** Each pair once, in some order. *)
Definition once (pairs : list (name * name)) :=
  snd (fold_left (fun '(seen, done) p => if cell seen p =? 0 then (raised 1 seen p, p :: done) else (seen, done))
                 pairs (Empty, [])).

Lemma once_spec pairs : NoDup (once pairs) /\ forall p, In p (once pairs) <-> In p pairs.
Proof.
  unfold once. set (step := fun '(seen, done) p => _).
  enough (let (seen, done) := fold_left step pairs (Empty, []) in
    NoDup done /\ forall p, (In p done <-> In p pairs) /\ (In p done <-> cell seen p <> 0))
    by (destruct fold_left; firstorder).
  induction pairs as [|q pairs IH] using rev_ind; [now repeat constructor|]. rewrite fold_left_app.
  destruct (fold_left step pairs _) as [seen done], IH as (distinct & right). simpl.
  pose proof (right q). destruct (N.eqb_spec (cell seen q) 0).
  - split; [constructor; tauto|]. intros p. specialize (right p). pose proof (same_pair_iff p q).
    rewrite in_app_iff, cell_raised. cbn [In]. destruct (same_pair p q); cbn [bit].
    + assert (q = p) by intuition. assert (cell seen p + 1 * 1 <> 0) by lia. tauto.
    + assert (q <> p) by (intros <-; intuition discriminate). rewrite N.add_0_r. tauto.
  - split; [assumption|]. intros p. specialize (right p). rewrite in_app_iff. simpl.
    intuition (subst; auto).
Qed.

Lemma once_distinct pairs : NoDup (once pairs).
Proof. apply once_spec. Qed.

Lemma in_once pairs p : In p (once pairs) <-> In p pairs.
Proof. apply once_spec. Qed.

(** Each row with each column, and then [more]. *)
Definition product (rows columns : list name) (more : list (name * name)) :=
  rev_append (gathered (fun a => mapped (pair a) columns) rows) more.

Lemma in_product rows columns more a b :
  In (a, b) (product rows columns more) <-> In a rows /\ In b columns \/ In (a, b) more.
Proof.
  unfold product. rewrite rev_append_rev, in_app_iff, <- in_rev, in_gathered. apply or_iff_compat_r.
  setoid_rewrite mapped_eq. setoid_rewrite in_map_iff. split; [|intros (? & ?); eauto].
  now intros (? & ? & ? & [= -> ->] & ?).
Qed.

(** Each row with each of its partners. For proofs only. *)
Definition pairs_by (partners : name -> list name) (rows : list name) :=
  flat_map (fun a => map (pair a) (partners a)) rows.

Lemma in_pairs_by partners rows a b : In (a, b) (pairs_by partners rows) <-> In a rows /\ In b (partners a).
Proof.
  unfold pairs_by. rewrite in_flat_map. setoid_rewrite in_map_iff. split; [|intros (? & ?); eauto].
  now intros (? & ? & ? & [= -> ->] & ?).
Qed.

Lemma pairs_by_distinct partners rows :
  NoDup rows -> (forall a, NoDup (partners a)) -> NoDup (pairs_by partners rows).
Proof.
  intros distinct each_distinct. induction distinct as [|a rows new _ IH]; [constructor|]. simpl.
  induction (each_distinct a) as [|b rest unseen _ later]; [assumption|]. constructor; [|assumption].
  intros [(? & [= ->] & ?)%in_map_iff|(? & _)%in_pairs_by]%in_app_iff; tauto.
Qed.

Lemma product_distinct (rows columns : list name) : NoDup rows -> NoDup columns -> NoDup (list_prod rows columns).
Proof.
  intros ? ?. replace (list_prod rows columns) with (pairs_by (fun _ => columns) rows).
  - now apply pairs_by_distinct.
  - clear. induction rows; simpl; f_equal; auto.
Qed.

Lemma sum_pairs_by (f : name * name -> N) partners rows :
  sum (map f (pairs_by partners rows)) = sum (map (fun a => sum (map (fun b => f (a, b)) (partners a))) rows).
Proof. induction rows as [|a rows IH]; simpl; [reflexivity|]. now rewrite map_app, sum_app, IH, map_map. Qed.

(** A test that only [x] can pass. *)
Lemma count_only x (S : set) l :
  NoDup l -> (forall y, S y = true -> y = x) -> count S l = bit (among l x && S x).
Proof.
  intros distinct only. rewrite count_as_sum. induction distinct as [|y l new _ IH]; [reflexivity|].
  simpl. rewrite IH. destruct (Pos.eqb_spec x y) as [<-|other]; simpl.
  - apply among_not_in in new as ->. simpl. lia.
  - destruct (S y) eqn:passed; [now apply only in passed; subst|reflexivity].
Qed.

Lemma count_same_pair p l (listed : bool) :
  NoDup l -> (listed = true <-> In p l) -> count (same_pair p) l = bit listed.
Proof.
  intros distinct right. destruct listed.
  - apply N.le_antisymm.
    + apply (count_at_most _ _ [p]); [assumption|]. intros q _ ?%same_pair_iff. now left.
    + apply (count_at_least _ _ [p]); [now repeat constructor|]. intros q [<-|[]]. rewrite same_pair_iff. tauto.
  - apply N.le_0_r, (count_at_most _ _ []); [assumption|]. intros q listed <-%same_pair_iff.
    now apply right in listed.
Qed.
