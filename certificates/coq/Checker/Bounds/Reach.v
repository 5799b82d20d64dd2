(** Checks each bound, and finds how near the certificate's own allocation comes to it. *)
From Coq Require Import Lqa Qpower.
From Efx Require Export Checker.Bounds.Leaf Checker.Bounds.Tree.

(** The greatest share, up to 1000, that passes the test. *)
Definition greatest (test : N -> bool) : N :=
  fold_left (fun found step => if (found + step <=? 1000) && test (found + step) then found + step else found)
    [1000; 512; 256; 128; 64; 32; 16; 8; 4; 2; 1] 0.

Definition copies (I : instance) (m : yardstick) (k : N) :=
  match m with Nash => mapped (fun _ => k) (agents I) | _ => [k] end.

Definition check_bound (I : instance) (x : instance_index) (s : setting) (b : bound) : result N :=
  let m := measured b in
  let has_one_seat g := snd (seats_of x g) <=? 1 in
  require match m with Nash => forallb has_one_seat (items (all_goods x)) | _ => true end
    "it needs goods with at most one seat" [] ;;
  require (0 <=? Qnum (significand b))%Z "it is negative" [] ;;
  let below := N.pos (Qden (significand b)) in
  (* The bound in units, times [below]. *)
  let limit w := multiply w (shifted (exponent b) (whole 1))
    (Z.to_N (Qnum (significand b)) :: copies I m (common_scale s)) in
  (* In units the measure is whole, so it is enough to stay below the next whole number. *)
  let goal := match m with NoMeasure => whole 0 | _ => next_whole (divide_down (limit Down) below) end in
  check_tree x (check_leaf I x s m (rivals b) goal) (start s) (tree b) ;;
  let own := factors I m (own_value s) in
  let low := multiply Down (whole 1) (below :: own) in
  let high := shifted (-3 * Z.of_N (size_of (copies I m 1))) (limit Up) in
  Ok (greatest (fun share => is_at_most (multiply Up high (copies I m share)) low)).

Definition check_bounds (c : certificate) (x : instance_index) : result (list (bound * N)) :=
  match noted_bounds c, given_by (claimed c) with
  | [], _ => Ok []
  | _, None => Wrong "bounds need a certificate of an allocation" []
  | bounds, Some given =>
      let for_nash := existsb (fun b => match measured b with Nash => true | _ => false end) bounds in
      let* s := setting_for (about c) x given for_nash in
      map_checked (fun '(k, b) =>
        let* share := at_place "bound %" (Number (N.pos k)) (check_bound (about c) x s b) in Ok (b, share))
        (numbered bounds)
  end.

Lemma greatest_passes test : greatest test = 0 \/ test (greatest test) = true.
Proof.
  unfold greatest. apply (fold_left_invariant (fun found => found = 0 \/ test found = true)); [|auto].
  intros found step _ ?. destruct (_ && _) eqn:passed; [apply andb_prop in passed|]; tauto.
Qed.

#[local] Open Scope Q_scope.

Lemma copies_as_power I m k : as_Q (multiplied (copies I m k)) == as_Q k ^ root_degree I m.
Proof.
  destruct m; cbn [copies root_degree]; rewrite ?mapped_eq; [| |];
    try (cbn [multiplied fold_right]; now rewrite N.mul_1_r).
  induction (agents I) as [|i rest IH]; [reflexivity|]. cbn [map length].
  rewrite multiplied_cons, as_Q_times, IH, Nat2Z.inj_succ, <- Z.add_1_l, Qpower_plus' by lia. reflexivity.
Qed.

Lemma share_as_power I m k : (Z.of_N k # 1000) ^ root_degree I m ==
  as_Q (multiplied (copies I m k)) * ten (-3 * Z.of_N (size_of (copies I m 1))).
Proof.
  replace (Z.of_N (size_of _)) with (root_degree I m)
    by (destruct m; cbn [copies root_degree]; now rewrite ?mapped_eq, ?size_of_eq, ?map_length, ?nat_N_Z).
  unfold ten. rewrite copies_as_power, Qpower_mult, <- Qmult_power. now rewrite (Qmake_Qdiv (Z.of_N k)).
Qed.

Section Reach.
  Context {I : instance} (is_valid : valid I).
  Context {own : allocation} {s : setting} (is_described : describes I own s).
  Notation in_units m X := (as_Q (multiplied (factors I m (fun i => got (row_of s i) (X i))))).
  Notation one m := (as_Q (multiplied (copies I m (common_scale s)))).

  Lemma one_positive m : 0 < one m.
  Proof. rewrite copies_as_power. apply Qpower_0_lt, (as_Q_lt 0), is_described. Qed.

  Lemma welfare_in_units m X : welfare I m X * one m == in_units m X.
  Proof.
    pose proof (fun i => row_in_units _ _ _ is_described i (X i)) as exact.
    destruct m; cbn [welfare copies factors].
    2: { rewrite !mapped_eq. induction (agents I) as [|i rest IH]; [reflexivity|]. cbn [map fold_right].
         rewrite !multiplied_cons, !as_Q_times, <- IH. unfold is_units in exact. unfold as_Q at 3.
         rewrite <- exact. unfold benefit, value_to, as_Q. ring. }
    all: cbn [multiplied fold_right]; rewrite !N.mul_1_r, sum_by_eq; apply total_in_units;
      induction (agents I); constructor; [apply exact|assumption].
  Qed.

  Lemma own_factors m : factors I m (own_value s) = factors I m (fun i => got (row_of s i) (own i)).
  Proof.
    destruct m; cbn [factors];
      now rewrite ?sum_by_eq, ?mapped_eq, (map_ext _ _ (own_value_eq _ _ _ is_described)).
  Qed.

  Lemma no_share m X : (0 # 1000) ^ root_degree I m * welfare I m X <= welfare I m own.
  Proof.
    assert (0 <= welfare I m own).
    { pose proof (welfare_in_units m own). pose proof (one_positive m).
      pose proof (as_Q_sign (multiplied (factors I m (fun i => got (row_of s i) (own i))))). nra. }
    setoid_replace (0 # 1000) with 0 by reflexivity. destruct (Z.eq_dec (root_degree I m) 0) as [none|].
    - destruct m; try discriminate. unfold root_degree, welfare in *. now destruct (agents I).
    - rewrite Qpower_0 by assumption. lra.
  Qed.

  Theorem check_bound_sound b share : check_bound I (index_of I) s b = Ok share -> bound_holds I own b share.
  Proof.
    unfold check_bound. open_checks. intros (one_seat & sign%Z.leb_le & closed & reported) X in_class.
    set (m := measured b) in *. set (below := N.pos (Qden (significand b))) in *.
    set (limit w := multiply w (shifted (exponent b) (whole 1))
      (Z.to_N (Qnum (significand b)) :: copies I m (common_scale s))).
    fold (limit Down) in closed. fold (limit Up) in reported. cbv zeta. fold (ten (exponent b)).
    set (ceiling := significand b * ten (exponent b)).
    assert (limits : forall w, errs w (ceiling * (one m * as_Q below)) (meant (limit w))).
    { assert (same : significand b * as_Q below == as_Q (Z.to_N (Qnum (significand b))))
        by (unfold as_Q, below, Qeq; cbn [Qmult Qnum Qden inject_Z]; lia).
      intros w. unfold limit. set (l := _ :: _).
      pose proof (multiply_errs w l (shifted (exponent b) (whole 1))) as near.
      unfold l at 1 in near. unfold ceiling.
      destruct w; cbn [errs] in *;
        rewrite multiplied_cons, as_Q_times, meant_shifted, meant_whole, <- same in near;
        change (as_Q 1) with 1 in near; lra. }
    eapply (check_tree_sound I X) in closed; [| |apply is_described, in_class].
    2: { intros c depth l in_case. apply (check_leaf_sound I own s X); try assumption. intros is_nash g Hg.
         rewrite is_nash, forallb_forall in one_seat. pose proof (seated (proj1 in_class) g Hg).
         apply in_all_goods, one_seat, N.leb_le in Hg. lia. }
    assert (has_measure : m <> NoMeasure).
    { intros none. rewrite none, meant_whole, <- as_Q_lt in closed. lia. }
    assert (positive : 0 < one m * as_Q below) by now apply Qmult_lt_0_compat; [apply one_positive|].
    assert (bounded : welfare I m X <= ceiling).
    { assert (floor : in_units m X <= meant (divide_down (limit Down) below))
        by (apply below_next_whole; now destruct m).
      rewrite <- welfare_in_units in floor.
      apply (Qmult_le_compat_r _ _ (as_Q below)) in floor; [|apply as_Q_sign].
      pose proof (divide_down_le (limit Down) below). specialize (limits Down). cbn [errs] in limits.
      apply (Qmult_le_r _ _ _ positive). lra. }
    split; [assumption|]. split; [assumption|].
    assert (found : forall test, Ok (greatest test) = Ok share -> share = 0%N \/ test share = true)
      by (intros test same; replace share with (greatest test) by congruence; apply greatest_passes).
    apply found in reported as [->|rough%is_at_most_sound]; [apply no_share|].
    apply (Qle_trans _ _ _ (multiply_errs Up _ _)),
      (fun rough => Qle_trans _ _ _ rough (multiply_errs Down _ _)) in rough.
    rewrite meant_shifted, meant_whole, multiplied_cons, as_Q_times, own_factors,
      <- welfare_in_units in rough.
    rewrite <- Qmult_assoc, (Qmult_comm (ten _)), <- share_as_power in rough. change (as_Q 1) with 1 in rough.
    assert (0 <= (Z.of_N share # 1000) ^ root_degree I m) as factor_sign
      by (apply Qpower_0_le; unfold Qle; simpl; lia).
    apply (Qmult_le_r _ _ _ positive), (fun near => Qle_trans _ _ _ near (limits Up)) in bounded.
    apply (Qmult_le_compat_r _ _ _ bounded) in factor_sign. apply (Qmult_le_r _ _ _ positive). lra.
  Qed.
End Reach.

Theorem check_bounds_sound c reached : valid (about c) ->
  check_bounds c (index_of (about c)) = Ok reached -> bounds_hold c reached.
Proof.
  intros is_valid. unfold check_bounds, bounds_hold.
  destruct (noted_bounds c) as [|first rest]; [now intros [= <-]|].
  destruct given_by as [given|]; [|discriminate]. generalize (first :: rest). intros bounds.
  intros (s & is_described%setting_describes & checked%map_checked_pairs)%bind_ok; [|assumption].
  rewrite <- (proj2 (numbered_spec bounds)).
  induction checked as [|[k b] ? ? ? (share & passed%at_place_ok & [= <-])%bind_ok _ (same & all)]; [easy|].
  split; [simpl; congruence|]. intros ? ? [[= <- <-]|]; [|auto]. eauto using check_bound_sound.
Qed.
