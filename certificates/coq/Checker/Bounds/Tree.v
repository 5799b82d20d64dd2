(** The proof of a bound is a tree of cases. A split says that a pair holds, and then that it does not. *)
From Efx Require Export Checker.Bounds.Cases.

(** The cases that are still open, with their depths. The next one comes first. *)
Notation agenda := (list (case * N)).

Definition follow (x : instance_index) (close : case -> N -> leaf -> result unit) (open : agenda) (n : node) :
  result agenda :=
  match open, n with
  | [], _ => Wrong "it comes after the last case" []
  | (c, depth) :: later, Leaf l => close c depth l ;; Ok later
  | (c, depth) :: later, Split i g =>
      require (has (all_agents x) i && has (all_goods x) g) "a split must be a good and an agent" [] ;;
      require (is_open (settled_for c g) i) "it splits on a pair that is settled" [] ;;
      Ok ((assume true i c g, depth + 1) :: (assume false i c g, depth + 1) :: later)
  end.

Definition check_tree x close (first : case) (nodes : list node) : result unit :=
  let* open := fold_checked (fun open '(k, n) => at_place "step %" (Number (N.pos k)) (follow x close open n))
    (numbered nodes) [(first, 0)] in
  require (negb (stated open)) "its proof leaves a case open" [].

Theorem check_tree_sound I X close first nodes (P : Prop) :
  (forall c depth l, falls_in I X c -> passes (close c depth l) -> P) ->
  falls_in I X first -> passes (check_tree (index_of I) close first nodes) -> P.
Proof.
  intros closes at_first (open & followed & none%require_passes)%bind_ok.
  enough (P \/ Exists (fun entry => falls_in I X (fst entry)) open) as [|somewhere];
    [easy|now destruct somewhere|].
  revert followed.
  apply (fold_checked_invariant (fun open => P \/ Exists (fun entry => falls_in I X (fst entry)) open));
    [|auto].
  intros before [k n] next [|somewhere] step%at_place_ok; [auto|].
  destruct before as [|[c depth] later], n as [i g|l]; try discriminate;
    unfold follow in step; open_checks in step; rewrite Exists_cons in somewhere.
  - destruct step as ((?%is_agent & _)%andb_prop & _ & [= <-]). right. rewrite !Exists_cons. cbn [fst] in *.
    destruct somewhere; [destruct (X i g) eqn:held|]; auto using falls_in_assumed.
  - destruct step as (? & [= <-]). destruct somewhere; eauto.
Qed.
