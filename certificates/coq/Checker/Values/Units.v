(** Valuations in whole units, which is how the checker computes. *)
From Efx Require Export Checker.Data.Sets.

Fixpoint best_units (k : N) (numbers : list N) : N :=
  match numbers with
  | [] => 0
  | x :: rest => if k =? 0 then 0 else N.max (best_units k rest) (x + best_units (k - 1) rest)
  end.

(** Meaning.v's [value], word for word. *)
Fixpoint units (v : valuation N) (S : set) : N :=
  match v with
  | Additive values => sum (chosen S values)
  | Budget values budget => N.min budget (sum (chosen S values))
  | Demand values k => best_units k (chosen S values)
  | Coverage covers weights => sum (chosen (among (concat (chosen S covers))) weights)
  | Table rows => maximum (map snd (filter (fun row => forallb S (fst row)) rows))
  | Bonus base good bonus => if S good && (0 <? units base S) then units base S + bonus else units base S
  end.

Definition keyed_by {A} (edge : name -> Prop) (object : list (name * A)) :=
  NoDup (map fst object) /\ forall g, In g (map fst object) -> edge g.

Lemma filter_keeps_keys {A} edge test (object : list (name * A)) :
  keyed_by edge object -> keyed_by edge (filter test object).
Proof.
  assert (fewer : forall l : list (name * A), incl (map fst (filter test l)) (map fst l))
    by (intros l; apply incl_map, incl_filter).
  intros (distinct & edges). split; [|now intros g ?%fewer%edges]. clear edges.
  induction object as [|entry rest IH]; [constructor|]. apply NoDup_cons_iff in distinct as (new & distinct).
  simpl. destruct (test entry); [constructor; [now intros ?%fewer|]|]; auto.
Qed.

(** It names only edges, and repeats no key. *)
Fixpoint well_formed {number} (edge : name -> Prop) (v : valuation number) : Prop :=
  match v with
  | Additive values | Budget values _ | Demand values _ => keyed_by edge values
  | Coverage covers weights => keyed_by edge covers /\ NoDup (map fst weights)
  | Table rows => forall row g, In row (map fst rows) -> In g row -> edge g
  | Bonus base good _ => well_formed edge base /\ edge good
  end.

Lemma best_units_0 numbers : best_units 0 numbers = 0.
Proof. now destruct numbers. Qed.

Lemma table_le rows S bound :
  units (Table rows) S <= bound <-> forall row, In row rows -> forallb S (fst row) = true -> snd row <= bound.
Proof.
  simpl. rewrite maximum_le. setoid_rewrite in_map_iff. setoid_rewrite filter_In.
  split; [eauto 6|]. intros all x (row & <- & ? & ?). auto.
Qed.

Section Monotone.
  Variables S T : set.

  Lemma sum_monotone (values : list (name * N)) :
    (forall g, In g (map fst values) -> S g = true -> T g = true) ->
      sum (chosen S values) <= sum (chosen T values).
  Proof.
    induction values as [|[g x] rest IH]; intros inside; [reflexivity|]. simpl in inside.
    specialize (IH ltac:(auto)). rewrite !chosen_cons.
    destruct (S g) eqn:Sg; [rewrite inside by auto|destruct (T g)]; simpl; lia.
  Qed.

  Lemma best_monotone values : (forall g, In g (map fst values) -> S g = true -> T g = true) ->
    forall k, best_units k (chosen S values) <= best_units k (chosen T values).
  Proof.
    induction values as [|[g x] rest IH]; intros inside k; [reflexivity|]. simpl in inside.
    specialize (IH ltac:(auto)).
    destruct (N.eqb_spec k 0) as [->|positive%N.eqb_neq]; [now rewrite !best_units_0|].
    pose proof (IH k). pose proof (IH (k - 1)). rewrite !chosen_cons.
    destruct (S g) eqn:Sg; [rewrite inside by auto|destruct (T g)]; cbn [best_units]; rewrite ?positive; lia.
  Qed.
End Monotone.

Lemma in_covered S (covers : list (name * list name)) e :
  among (concat (chosen S covers)) e = true <->
    exists g cover, In (g, cover) covers /\ S g = true /\ In e cover.
Proof. rewrite among_in, in_concat. setoid_rewrite in_chosen. firstorder. Qed.

Theorem units_monotone edge v (S T : set) : well_formed edge v ->
  (forall g, edge g -> S g = true -> T g = true) -> units v S <= units v T.
Proof.
  intros formed inside. induction v as [values|values budget|values k|covers weights|rows|base IH good bonus].
  - destruct formed. apply sum_monotone. auto.
  - destruct formed. apply N.min_le_compat_l, sum_monotone. auto.
  - destruct formed. apply best_monotone. auto.
  - destruct formed as ((_ & edges) & _). apply sum_monotone. intros e _. rewrite !in_covered.
    intros (g & cover & listed & ? & ?). exists g, cover. apply (in_map fst) in listed as is_key. auto.
  - apply table_le. intros row listed in_S. apply (table_le rows T); [reflexivity|assumption|].
    rewrite forallb_forall in *. intros g Hg. apply inside; [|auto].
    apply (formed (fst row)); auto using in_map.
  - destruct formed as (formed & is_edge). specialize (IH formed). cbn [units].
    destruct (N.ltb_spec 0 (units base S)), (N.ltb_spec 0 (units base T));
      (destruct (S good) eqn:Sg; [rewrite inside by auto|destruct (T good)]); simpl; lia.
Qed.

(** ** Evaluators *)

(** Each answers in time that follows the list of goods that it is given, and not the valuation.
    [fits_without goods level] does its work once, and then tells for each good whether the rest is that
    low. *)
Record evaluator := {
  rate : list name -> N;
  fits_without : list name -> N -> name -> bool
}.

Definition evaluates (e : evaluator) (u : set -> N) := forall goods, NoDup goods ->
  rate e goods = u (among goods) /\
  forall level g, In g goods -> fits_without e goods level g = true -> u (without g (among goods)) <= level.
