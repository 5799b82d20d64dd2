(** Clauses over the statements "this agent holds this good". *)
From Efx Require Export Checker.Index.

(** A literal is a slot and an agent. The slot packs a good with whether she holds it. *)
Notation holding := xI (only parsing).
Notation lacking := xO (only parsing).
Definition slot (held : bool) (good : name) : name := if held then holding good else lacking good.
Definition negated (s : name) := match s with holding g => lacking g | lacking g => holding g | xH => xH end.
Notation literal := (name * name)%type.

Definition true_in (X : allocation) (l : literal) : Prop :=
  match fst l with holding g => X (snd l) g = true | lacking g => X (snd l) g = false | xH => False end.

(** The literals "[holder] holds e", for each edge e of [owner] that is not [spared].
    Written out, they could dwarf the lemma that they come from. *)
Record spill := { holder : name; owner : name; spared : bag }.

Record clause := { by_slot : list (name * bag); spilled : option spill }.

Definition grouped (literals : list literal) : list (name * bag) :=
  let G := group_by (fun l => [fst l]) literals in
  mapped (fun s => (s, bag_of (mapped snd (members G s)))) (keys G).

Definition clause_of literals := {| by_slot := grouped literals; spilled := None |}.

Definition in_groups (groups : list (name * bag)) (l : literal) :=
  exists agents, In (fst l, agents) groups /\ In (snd l) (items agents).

Lemma in_grouped literals l : in_groups (grouped literals) l <-> In l literals.
Proof.
  unfold in_groups, grouped. rewrite mapped_eq. setoid_rewrite in_map_iff. destruct l as [s i]. simpl. split.
  - intros (agents & (key & [= -> <-] & _) & listed). rewrite in_bag_of, mapped_eq in listed.
    apply in_map_iff in listed as ([key j] & <- & (listed & [<-|[]])%in_members). assumption.
  - intros listed. eexists. split; [exists s; split; [reflexivity|]|].
    + apply in_keys. exists (s, i). simpl. auto.
    + rewrite in_bag_of, mapped_eq. apply (in_map snd _ (s, i)), in_members. simpl. auto.
Qed.

Section Truth.
  Variables (I : instance) (X : allocation).

  Definition falsifies (c : clause) :=
    (forall l, in_groups (by_slot c) l -> ~ true_in X l) /\
    forall s e, spilled c = Some s -> endpoint I e (owner s) -> has (spared s) e = false ->
      X (holder s) e = false.

  Definition satisfies c := ~ falsifies c.

  Lemma falsifies_clause_of literals :
    falsifies (clause_of literals) <-> forall l, In l literals -> ~ true_in X l.
  Proof. unfold falsifies. simpl. setoid_rewrite in_grouped. intuition discriminate. Qed.

  Lemma slot_is_false held g i : ~ true_in X (slot held g, i) -> X i g = negb held.
  Proof. destruct held; unfold true_in; simpl; now destruct (X i g). Qed.
End Truth.

(** The literals for all the pairs of these goods and agents. *)
Definition all_pairs (held : bool) (goods agents : list name) : list literal :=
  gathered (fun g => mapped (pair (slot held g)) agents) goods.

Lemma in_all_pairs held goods agents g i :
  In g goods -> In i agents -> In (slot held g, i) (all_pairs held goods agents).
Proof. intros. apply in_gathered. exists g. rewrite mapped_eq. auto using in_map. Qed.

(** Literals in blocks, each of which says that [held] is the case for one pair of its goods and agents. *)
Notation block := (bool * list name * list name)%type.
Definition literals_in (blocks : list block) :=
  gathered (fun '(held, goods, agents) => all_pairs held goods agents) blocks.

(** The literals for these pairs of an agent and a good. *)
Definition literals_of (held : bool) (pairs : list (name * name)) : list literal :=
  mapped (fun p => (slot held (snd p), fst p)) pairs.

Lemma pairs_are_false X held pairs : (forall l, In l (literals_of held pairs) -> ~ true_in X l) ->
  forall p, In p pairs -> X (fst p) (snd p) = negb held.
Proof.
  unfold literals_of. rewrite mapped_eq. intros all_false p listed. apply slot_is_false, all_false, in_map_iff. eauto.
Qed.

Definition block_is_false (X : allocation) '((held, goods, agents) : block) :=
  forall g i, In g goods -> In i agents -> X i g = negb held.

Lemma blocks_are_false X blocks :
  (forall l, In l (literals_in blocks) -> ~ true_in X l) ->
    fold_right and True (map (block_is_false X) blocks).
Proof.
  unfold literals_in. setoid_rewrite in_gathered.
  induction blocks as [|[[held goods] agents] rest IH]; [easy|].
  intros all_false. split.
  - intros g i ? ?. apply slot_is_false, all_false. exists (held, goods, agents). simpl.
    auto using in_all_pairs.
  - apply IH. intros l (b & ? & ?). apply all_false. exists b. simpl. auto.
Qed.
