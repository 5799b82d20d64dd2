(** A case settles some pairs: for each good, who surely holds it and who surely does not. *)
From Efx Require Export Checker.Index.

Record settled := { taken : bag; refused : bag }.
Definition case := trie settled.

Definition settled_for : case -> name -> settled := fetch {| taken := nothing; refused := nothing |}.
Definition is_open (s : settled) i := negb (has (taken s) i || has (refused s) i).

Definition assume (held : bool) (i : name) (c : case) (g : name) : case :=
  let s := settled_for c g in
  put g (if held then {| taken := insert (taken s) i; refused := refused s |}
         else {| taken := taken s; refused := insert (refused s) i |}) c.

(** Pins and conflicts are settled from the start. *)
Definition first_case (x : instance_index) : case :=
  fold_left (fun c i =>
    fold_left (assume false i) (items (conflicts_of x i)) (fold_left (assume true i) (items (pins_of x i)) c))
    (items (all_agents x)) Empty.

Definition falls_in I (X : allocation) (c : case) := forall g i,
  (In i (items (taken (settled_for c g))) -> X i g = true) /\
  (In i (items (refused (settled_for c g))) -> In i (agents I) /\ X i g = false).

Lemma falls_in_assumed I X c i g held :
  falls_in I X c -> In i (agents I) -> X i g = held -> falls_in I X (assume held i c g).
Proof.
  intros before ? ? h j. unfold assume, settled_for. rewrite fetch_put. specialize (before h j).
  destruct (Pos.eqb_spec h g) as [->|]; [|assumption].
  destruct held; cbn [taken refused]; rewrite in_insert; intuition (subst; auto).
Qed.

Lemma falls_in_first_case I X : feasible I X -> falls_in I X (first_case (index_of I)).
Proof.
  intros (_ & _ & _ & unconflicted & _ & pinned & _). unfold first_case.
  apply (fold_left_invariant (falls_in I X)); [|easy].
  intros c i ?%in_all_agents ?. apply fold_left_invariant; [|apply fold_left_invariant; [|assumption]].
  - intros d g ?%in_conflicts_of ?. apply falls_in_assumed; auto.
    apply not_true_is_false. now intros ?%unconflicted.
  - intros d g ?%in_pins_of%among_in ?. apply falls_in_assumed; auto.
Qed.
