(** The most that a sum of bids can be in a case, if only the seats bind.

    Each good goes to its highest bidders. That is shown by a price: the holders' bids are their number times
    the price, plus what each bids above it. Any price is sound, and [best_price] makes it exact. *)
From Efx Require Export Checker.Bounds.Bids Checker.Bounds.Cases Checker.Data.Sort.
#[local] Open Scope Z_scope.

(** The agents with an entry, and the sum of each one's entries. *)
Definition merged (entries : list (name * Z)) : list name * trie Z :=
  fold_left (fun '(bidders, sums) '(i, z) =>
    match seek i sums with
    | None => (i :: bidders, put i z sums)
    | Some earlier => (bidders, put i (earlier + z) sums)
    end) entries ([], Empty).

Fixpoint first_few (test : set) (k : N) (ranked found : list name) :=
  match k, ranked with
  | N.pos _, i :: rest =>
      if test i then first_few test (N.pred k) rest (i :: found) else first_few test k rest found
  | _, _ => found
  end.

(** The one after the first [k], or 0. *)
Fixpoint after (k : N) (offers : list Z) :=
  match k, offers with _, [] => 0 | N0, z :: _ => z | _, _ :: rest => after (N.pred k) rest end.

(** From [needed] to [room] of these offers are to be accepted. *)
Definition best_price (needed room : N) (offers : list Z) :=
  let offers := sorted_by Z.leb offers in
  let first_refused := after room offers in
  if 0 <? first_refused then first_refused
  else match needed with N0 => 0 | _ => Z.min 0 (after (N.pred needed) offers) end.

Fixpoint descends (base : name -> Z) (ranked : list name) :=
  match ranked with
  | i :: (j :: _) as rest => (base j <=? base i) && descends base rest
  | _ => true
  end.

(** It stops at the first agent who is not above the floor. *)
Fixpoint surplus (base : name -> Z) (test : set) (floor : Z) (ranked : list name) (so_far : Z) :=
  match ranked with
  | [] => so_far
  | i :: rest =>
      if base i <=? floor then so_far
      else surplus base test floor rest (so_far + only (test i) (base i - floor))
  end.

(** Agents with no entry for the good are silent. They are many, so only the first in rank are looked at. *)
Definition highest_for (x : instance_index) (c : case) (B : bids) (ranked : list name) (g : name) : Z :=
  let (least, most) := seats_of x g in
  let s := settled_for c g in
  let base := fetch 0 (of_agent B) in
  let each := fetch 0 (of_good B) g in
  let (bidders, sums) := merged (fetch [] (of_pair B) g) in
  let offer i := base i + each + fetch 0 sums i in
  let is_silent i := match seek i sums with None => is_open s i | Some _ => false end in
  let offers := mapped offer (kept (is_open s) bidders) in
  let room := (most - size (taken s))%N in
  let silent_offers := mapped offer (first_few is_silent (N.succ room) ranked []) in
  let price := best_price (least - size (taken s)) room (rev_append silent_offers offers) in
  price * Z.of_N (if price <? 0 then least else most) +
  net (fun i => offer i - price) (items (taken s)) +
  net (fun z => Z.max 0 (z - price)) offers + surplus base is_silent (price - each) ranked 0.

Definition cannot_be_seated (x : instance_index) (c : case) (g : name) : bool :=
  let (least, most) := seats_of x g in
  let s := settled_for c g in
  ((most <? size (taken s)) || (size (all_agents x) <? least + size (refused s)))%N.

(** Negative if the case allows no seating. *)
Definition highest (x : instance_index) (c : case) (B : bids) : result Z :=
  let base := fetch 0 (of_agent B) in
  let agents := items (all_agents x) in
  let goods := items (all_goods x) in
  let ranked := mapped snd (sorted_by (fun a b => fst a <=? fst b) (mapped (fun i => (base i, i)) agents)) in
  require (descends base ranked && forallb (has (bag_of ranked)) agents) "the checker's sort failed" [] ;;
  Ok (if existsb (cannot_be_seated x c) goods then -1 else constant B + net (highest_for x c B ranked) goods).

Lemma merged_spec entries i : let (bidders, sums) := merged entries in
  fetch 0 sums i = entered entries i /\ (seek i sums <> None -> In i bidders).
Proof.
  unfold merged, entered. induction entries as [|[j z] entries IH] using rev_ind; [easy|].
  rewrite fold_left_app. destruct (fold_left _ entries _) as [bidders sums], IH as (added & listed).
  cbn [fold_left]. destruct (seek j sums) eqn:earlier; rewrite net_app, net_cons, net_nil, <- added;
    rewrite fetch_put, seek_put; cbn [fst snd In]; unfold fetch;
    destruct (Pos.eqb_spec i j) as [->|]; rewrite ?earlier in *; cbn [only]; (split; [lia|]); auto.
  intros _. now apply listed.
Qed.

Lemma descends_cons base i rest : descends base (i :: rest) = true ->
  descends base rest = true /\ forall j, In j rest -> base j <= base i.
Proof.
  revert i. induction rest as [|j rest IH]; [easy|]. intros i (?%Z.leb_le & later)%andb_prop.
  split; [assumption|]. intros k [<-|?%(proj2 (IH j later))]; lia.
Qed.

Lemma surplus_eq base test floor ranked : descends base ranked = true -> forall so_far,
  surplus base test floor ranked so_far =
  so_far + net (fun i => only (test i) (Z.max 0 (base i - floor))) ranked.
Proof.
  induction ranked as [|i rest IH]; [intros; rewrite net_nil; simpl; lia|].
  intros (later & lower)%descends_cons so_far. cbn [surplus]. destruct (Z.leb_spec (base i) floor).
  - rewrite net_0; [lia|]. intros j [<-|?%lower]; destruct test; cbn [only]; lia.
  - rewrite IH, net_cons by assumption. destruct (test i); cbn [only]; lia.
Qed.

Section Highest.
  Context {I : instance} (is_valid : valid I) {X : allocation} (is_feasible : feasible I X).
  Context {c : case} (in_case : falls_in I X c).
  Notation x := (index_of I).

  Lemma over_all_agents f : net f (items (all_agents x)) = net f (agents I).
  Proof using is_valid.
    apply net_permuted, Permutation.NoDup_Permutation;
      auto using items_distinct, in_all_agents, agents_distinct.
  Qed.

  Lemma over_all_goods f : net f (items (all_goods x)) = net f (goods I).
  Proof using is_valid.
    apply net_permuted, Permutation.NoDup_Permutation;
      auto using items_distinct, in_all_goods, goods_distinct.
  Qed.

  Lemma taken_by_agents g : incl (items (taken (settled_for c g))) (agents I).
  Proof. now intros i (? & _)%in_case%(proj1 is_feasible). Qed.

  Lemma seated g : In g (goods I) -> (fst (seats_of x g) <= holders I X g <= snd (seats_of x g))%N.
  Proof. rewrite seats_of_eq. apply is_feasible. Qed.

  Lemma can_be_seated g : In g (goods I) -> cannot_be_seated x c g = false.
  Proof.
    intros within%seated. unfold cannot_be_seated. destruct (seats_of x g) as [least most].
    cbn [fst snd] in within.
    assert (size_of (items (taken (settled_for c g))) <= holders I X g)%N.
    { apply count_at_least; [apply items_distinct|].
      split; [now apply (taken_by_agents g)|now apply in_case]. }
    assert (holders I X g + size_of (items (refused (settled_for c g))) <= size_of (items (all_agents x)))%N.
    { apply count_leaves_out; auto using items_distinct, agents_distinct; intros i; rewrite in_all_agents;
        [auto|apply in_case]. }
    rewrite orb_false_iff, !N.ltb_ge, !size_eq. lia.
  Qed.

  Lemma highest_for_sound B ranked g : In g (goods I) ->
    descends (fetch 0 (of_agent B)) ranked = true -> incl (agents I) ranked ->
    net (fun i => only (X i g) (bid B i g)) (agents I) <= highest_for x c B ranked g.
  Proof.
    intros within%seated sorted all. unfold highest_for. destruct (seats_of x g) as [least most].
    pose proof (merged_spec (fetch [] (of_pair B) g)) as merging. destruct merged as [bidders sums].
    cbv zeta.
    generalize (best_price (least - size (taken (settled_for c g))) (most - size (taken (settled_for c g)))).
    intros choose. set (price := choose _). clearbody price. set (s := settled_for c g).
    rewrite surplus_eq, mapped_eq, kept_eq, net_map, net_filter by assumption.
    rewrite <- (net_of_bag _ (taken s) (agents I)) by (apply is_valid || apply taken_by_agents).
    match goal with |- _ <= _ + net ?f _ + net ?h _ + (0 + net ?k _) =>
      set (certain := f); set (spoken := h); set (silent := k) end.
    assert (signs : forall test z, 0 <= only test (Z.max 0 z)) by (intros []; simpl; lia).
    set (has_entry := fun i => if seek i sums then true else false).
    assert (net (fun i => only (has_entry i) (spoken i)) (agents I) <= net spoken bidders).
    { apply net_covered; [apply is_valid|intros; apply signs|]. intros i _. unfold has_entry.
      destruct (merging i) as (_ & listed), (seek i sums); [|easy]. split; [now apply listed|reflexivity]. }
    assert (net silent (agents I) <= net silent ranked).
    { apply net_covered; [apply is_valid|intros; apply signs|]. split; [auto|reflexivity]. }
    assert (each : net (fun i => only (X i g) (bid B i g)) (agents I) <=
      net (fun i => only (X i g) price + certain i + only (has_entry i) (spoken i) + silent i) (agents I)).
    { apply net_le. intros i _. destruct (in_case g i) as (held & lacked). fold s in held, lacked.
      rewrite <- has_items in held, lacked. unfold bid, certain, spoken, silent, has_entry, is_open.
      rewrite <- (proj1 (merging i)).
      generalize (fetch 0 (of_agent B) i) (fetch 0 (of_good B) g). intros base each.
      unfold fetch. destruct (has (taken s) i); [rewrite held by reflexivity|destruct (has (refused s) i)];
        [|rewrite (proj2 (lacked eq_refl))|destruct (X i g)];
        destruct (seek i sums); cbn [only negb orb]; lia. }
    rewrite !net_plus, (net_of_count (fun i => X i g) price) in each. fold (holders I X g) in each.
    cbn [fst snd] in within. unfold name in *.
    enough (price * Z.of_N (holders I X g) <= price * Z.of_N (if price <? 0 then least else most)) by lia.
    clear - within. destruct (Z.ltb_spec price 0); nia.
  Qed.

  Theorem highest_sound B most : highest x c B = Ok most -> outcome I X B <= most.
  Proof.
    unfold highest. open_checks. rewrite andb_true_iff, forallb_forall. intros ((sorted & all) & [= <-]).
    destruct existsb eqn:crowded.
    - apply existsb_exists in crowded as (g & ?%in_all_goods%can_be_seated & ?). congruence.
    - rewrite over_all_goods. apply Z.add_le_mono_l, net_le. intros g ?. apply highest_for_sound; auto.
      intros i ?. now apply (proj1 (in_bag_of _ _)), has_items, all, in_all_agents.
  Qed.
End Highest.
