(** A sum that is linear in the pairs that hold. A pair's bid has one part for the agent, one for the good,
    and one for both. *)
From Efx Require Export Checker.Bounds.Sums.
#[local] Open Scope Z_scope.

Record bids := {
  constant : Z;
  of_agent : trie Z;
  of_good : trie Z;
  of_pair : trie (list (name * Z))  (* by good; an agent's entries add up *)
}.

Definition no_bids := {| constant := 0; of_agent := Empty; of_good := Empty; of_pair := Empty |}.
Definition increased (t : trie Z) key z := put key (fetch 0 t key + z) t.

Definition add_constant z B :=
  {| constant := constant B + z; of_agent := of_agent B; of_good := of_good B; of_pair := of_pair B |}.
Definition add_agent z B i :=
  {| constant := constant B; of_agent := increased (of_agent B) i z; of_good := of_good B;
     of_pair := of_pair B |}.
Definition add_good z B g :=
  {| constant := constant B; of_agent := of_agent B; of_good := increased (of_good B) g z;
     of_pair := of_pair B |}.
Definition add_pair z i B g :=
  {| constant := constant B; of_agent := of_agent B; of_good := of_good B;
     of_pair := put g ((i, z) :: fetch [] (of_pair B) g) (of_pair B) |}.

(** Agent [i] bids [f] of each value in a row. *)
Definition add_row (f : N -> Z) (row : list (name * N)) i B :=
  fold_left (fun B entry => add_pair (f (snd entry)) i B (fst entry)) row B.

Definition entered (entries : list (name * Z)) i := net (fun e => only (Pos.eqb i (fst e)) (snd e)) entries.
Definition bid B i g := fetch 0 (of_agent B) i + fetch 0 (of_good B) g + entered (fetch [] (of_pair B) g) i.

Section Outcome.
  Variables (I : instance) (X : allocation).

  Definition over_pairs (f : name -> name -> Z) :=
    net (fun g => net (fun i => only (X i g) (f i g)) (agents I)) (goods I).
  Definition outcome B := constant B + over_pairs (bid B).

  Lemma outcome_no_bids : outcome no_bids = 0.
  Proof. apply net_0. intros g _. apply net_0. intros i _. now destruct (X i g). Qed.

  Lemma outcome_constant z B : outcome (add_constant z B) = outcome B + z.
  Proof. unfold outcome. change (bid (add_constant z B)) with (bid B). cbn [add_constant constant]. lia. Qed.

  Lemma outcome_raised B B' (rows columns : set) z : constant B' = constant B ->
    (forall i g, bid B' i g = bid B i g + only (columns g) (only (rows i) z)) ->
    outcome B' = outcome B +
      net (fun g => only (columns g) (net (fun i => only (rows i) (only (X i g) z)) (agents I))) (goods I).
  Proof.
    intros same raised. unfold outcome, over_pairs. rewrite same, <- Z.add_assoc, <- net_plus. f_equal.
    apply net_ext. intros g _. destruct (columns g) eqn:listed; cbn [only].
    - rewrite <- net_plus. apply net_ext. intros i _. rewrite raised, listed.
      destruct (X i g), (rows i); simpl; lia.
    - rewrite Z.add_0_r. apply net_ext. intros i _. now rewrite raised, listed, Z.add_0_r.
  Qed.

  Hypotheses (agents_once : NoDup (agents I)) (goods_once : NoDup (goods I)) (is_proper : proper I X).

  Lemma outside i g z : ~ In i (agents I) \/ ~ In g (goods I) -> only (X i g) z = 0.
  Proof using is_proper. destruct (X i g) eqn:held; [apply is_proper in held; tauto|reflexivity]. Qed.

  Lemma outcome_agent z B i : outcome (add_agent z B i) = outcome B + net (fun g => only (X i g) z) (goods I).
  Proof.
    rewrite (outcome_raised B _ (fun j => Pos.eqb j i) (fun _ => true) z); [|reflexivity|].
    - f_equal. apply net_ext. intros g _. apply (net_single (fun j => only (X j g) z)); auto using outside.
    - intros j g. unfold bid. cbn [add_agent of_agent of_good of_pair]. unfold increased. rewrite fetch_put.
      destruct (Pos.eqb_spec j i) as [->|]; simpl; lia.
  Qed.

  Lemma outcome_good z B g : outcome (add_good z B g) = outcome B + net (fun i => only (X i g) z) (agents I).
  Proof.
    rewrite (outcome_raised B _ (fun _ => true) (fun h => Pos.eqb h g) z); [|reflexivity|].
    - rewrite net_single; auto. intros ?. apply net_0. intros i _. apply outside. auto.
    - intros j h. unfold bid. cbn [add_good of_agent of_good of_pair]. unfold increased. rewrite fetch_put.
      destruct (Pos.eqb_spec h g) as [->|]; simpl; lia.
  Qed.

  Lemma outcome_pair z i B g : outcome (add_pair z i B g) = outcome B + only (X i g) z.
  Proof.
    rewrite (outcome_raised B _ (fun j => Pos.eqb j i) (fun h => Pos.eqb h g) z); [|reflexivity|].
    - rewrite net_single; rewrite ?net_single; auto using outside.
    - intros j h. unfold bid. cbn [add_pair of_agent of_good of_pair]. rewrite fetch_put.
      destruct (Pos.eqb_spec h g) as [->|]; [unfold entered; rewrite net_cons|]; simpl; lia.
  Qed.

  Lemma outcome_row f row i B :
    outcome (add_row f row i B) = outcome B + net (fun entry => only (X i (fst entry)) (f (snd entry))) row.
  Proof. apply fold_left_adds. intros. apply outcome_pair. Qed.
End Outcome.
