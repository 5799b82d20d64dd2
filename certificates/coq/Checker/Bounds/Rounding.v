(** Products can be vast, so they are rounded to 150 decimal digits, always against the proof.
    These are the digits of checker.py, so that the two agree on ties. *)
From Coq Require Import Lqa Qpower.
From Efx Require Export Checker.Bounds.Sums.

Record decimal := { mantissa : N; tens : Z }.
Inductive way := Up | Down.

Definition whole k := {| mantissa := k; tens := 0 |}.
Definition shifted (e : Z) a := {| mantissa := mantissa a; tens := tens a + e |}.
Definition too_long := 10 ^ 150.

Definition divided w m d := match w with Up => (m + d - 1) / d | Down => m / d end.

(** [too_long] has 499 bits, and a bit is over 0.3 digits, so no round drops more digits than it must. *)
Fixpoint shortened (rounds : nat) w a :=
  match rounds with
  | O => a
  | S rounds =>
      if mantissa a <? too_long then a else
      let k := N.max 1 ((N.log2 (mantissa a) - 499) * 3 / 10) in
      shortened rounds w {| mantissa := divided w (mantissa a) (10 ^ k); tens := tens a + Z.of_N k |}
  end.
Definition rounded := shortened 12.

Definition multiply w (start : decimal) (factors : list N) :=
  fold_left (fun a k => rounded w {| mantissa := k * mantissa a; tens := tens a |}) factors start.

Definition divide_down a (d : N) :=
  let k := 151 + N.log2 d / 3 in
  rounded Down {| mantissa := mantissa a * 10 ^ k / d; tens := tens a - Z.of_N k |}.

(** The least whole number above [a], or less. No power of ten beyond 10^200 is ever written out. *)
Definition next_whole a :=
  if (mantissa a =? 0) || (tens a <? -200)%Z then whole 1
  else if (200 <? tens a)%Z then a
  else rounded Down (whole (mantissa a * 10 ^ Z.to_N (tens a) / 10 ^ Z.to_N (- tens a) + 1)).

(** Two whole numbers that compare as [a] and [b] do. *)
Definition aligned a b : N * N :=
  let gap := (tens a - tens b)%Z in
  if mantissa a =? 0 then (0, mantissa b)
  else if (200 <? gap)%Z then (mantissa a, 0)
  else if (0 <=? gap)%Z then (mantissa a * 10 ^ Z.to_N gap, mantissa b)
  else (mantissa a, mantissa b * 10 ^ N.min 200 (Z.to_N (- gap))).

Definition is_below a b := let (m, n) := aligned a b in m <? n.
Definition is_at_most a b := let (m, n) := aligned a b in m <=? n.

(** ** What they mean *)

#[local] Open Scope Q_scope.

Definition as_Q (k : N) := inject_Z (Z.of_N k).
Definition ten (e : Z) := 10 ^ e.
Definition meant a := as_Q (mantissa a) * ten (tens a).
Definition errs w exact found := match w with Up => exact <= found | Down => found <= exact end.

Lemma as_Q_le a b : (a <= b)%N <-> as_Q a <= as_Q b.
Proof. unfold as_Q. rewrite <- Zle_Qle. lia. Qed.

Lemma as_Q_lt a b : (a < b)%N <-> as_Q a < as_Q b.
Proof. unfold as_Q. rewrite <- Zlt_Qlt. lia. Qed.

Lemma as_Q_sign a : 0 <= as_Q a.
Proof. apply (as_Q_le 0), N.le_0_l. Qed.

Lemma as_Q_times a b : as_Q (a * b) == as_Q a * as_Q b.
Proof. unfold as_Q. now rewrite N2Z.inj_mul, inject_Z_mult. Qed.

Lemma ten_positive e : 0 < ten e.
Proof. now apply Qpower_0_lt. Qed.

Lemma ten_plus d e : ten (d + e) == ten d * ten e.
Proof. now apply Qpower_plus. Qed.

Lemma as_Q_ten k : as_Q (10 ^ k) == ten (Z.of_N k).
Proof. unfold as_Q. rewrite N2Z.inj_pow. apply Zpower_Qpower. lia. Qed.

Lemma meant_whole k : meant (whole k) == as_Q k.
Proof. apply Qmult_1_r. Qed.

Lemma meant_shifted e a : meant (shifted e a) == meant a * ten e.
Proof. unfold meant. cbn [shifted mantissa tens]. rewrite ten_plus. ring. Qed.

Lemma meant_sign a : 0 <= meant a.
Proof. apply Qmult_le_0_compat; auto using as_Q_sign, Qlt_le_weak, ten_positive. Qed.

(** Digits move between the mantissa and the exponent. *)
Lemma digits_moved m k e e' : e' = (e + Z.of_N k)%Z -> as_Q m * ten e' == as_Q (m * 10 ^ k) * ten e.
Proof. intros ->. rewrite as_Q_times, as_Q_ten, ten_plus. ring. Qed.

Lemma mantissa_le m n e : (m <= n)%N -> as_Q m * ten e <= as_Q n * ten e.
Proof. intros ?%as_Q_le. apply Qmult_le_r; auto using ten_positive. Qed.

Lemma rounded_errs w a : errs w (meant a) (meant (rounded w a)).
Proof.
  unfold rounded. generalize 12%nat. intros rounds. revert a.
  induction rounds as [|rounds IH]; intros a; cbn [shortened]; [destruct w; apply Qle_refl|].
  destruct (_ <? _)%N; [destruct w; apply Qle_refl|].
  generalize (N.max 1 ((N.log2 (mantissa a) - 499) * 3 / 10)).
  intros k. set (b := Build_decimal _ _). specialize (IH b).
  enough (errs w (meant a) (meant b)) by (destruct w; cbn [errs] in *; lra).
  assert (d : (10 ^ k <> 0)%N) by now apply N.pow_nonzero. unfold meant, b.
  destruct w; cbn [errs mantissa tens divided]; rewrite (digits_moved _ k (tens a) (_ + _)) by reflexivity;
    apply mantissa_le; rewrite N.mul_comm; [|now apply N.mul_div_le].
  pose proof (N.mul_succ_div_gt (mantissa a + 10 ^ k - 1) _ d). lia.
Qed.

Lemma multiply_errs w factors : forall a,
  errs w (meant a * as_Q (multiplied factors)) (meant (multiply w a factors)).
Proof.
  (* Once [rounded] is a variable, the kernel cannot lose itself in unfolding it. *)
  unfold multiply. generalize (rounded_errs w). generalize (rounded w). intros round round_errs.
  induction factors as [|k factors IH]; intros a; cbn [fold_left].
  - change (as_Q (multiplied [])) with 1. destruct w; cbn [errs]; lra.
  - set (b := Build_decimal _ _). specialize (IH (round b)). pose proof (round_errs b).
    assert (meant b == meant a * as_Q k) by (unfold meant, b; cbn [mantissa tens]; rewrite as_Q_times; ring).
    pose proof (as_Q_sign (multiplied factors)).
    destruct w; cbn [errs] in *; rewrite multiplied_cons, as_Q_times; nra.
Qed.

Lemma divide_down_le a d : meant (divide_down a d) * as_Q d <= meant a.
Proof.
  unfold divide_down. generalize (151 + N.log2 d / 3)%N. intros k.
  eapply Qle_trans; [apply Qmult_le_compat_r; [apply (rounded_errs Down)|apply as_Q_sign]|].
  unfold meant. cbn [mantissa tens]. rewrite (digits_moved _ k (tens a - Z.of_N k) (tens a)) by lia.
  rewrite Qmult_comm, Qmult_assoc, <- as_Q_times. apply mantissa_le.
  destruct d; [apply N.le_0_l|now apply N.mul_div_le].
Qed.

Lemma below_next_whole a k : as_Q k < meant (next_whole a) -> as_Q k <= meant a.
Proof.
  unfold next_whole. destruct (_ || _); [|destruct (_ <? _)%Z; [lra|]].
  - rewrite meant_whole, <- as_Q_lt. intros ->%N.lt_1_r. apply meant_sign.
  - set (up := Z.to_N (tens a)). set (down := Z.to_N (- tens a)). intros below.
    apply (fun below => Qlt_le_trans _ _ _ below (rounded_errs Down _)) in below.
    rewrite meant_whole, <- as_Q_lt, N.add_1_r, N.lt_succ_r in below. rewrite <- meant_whole. unfold meant.
    rewrite (digits_moved k down (- Z.of_N down)), (digits_moved (mantissa a) up (- Z.of_N down))
      by (cbn [whole tens]; lia).
    apply mantissa_le. rewrite N.mul_comm. etransitivity; [apply N.mul_le_mono_l, below|].
    now apply N.mul_div_le, N.pow_nonzero.
Qed.

Lemma aligned_spec a b : exists e,
  meant a <= as_Q (fst (aligned a b)) * ten e /\ as_Q (snd (aligned a b)) * ten e <= meant b.
Proof.
  unfold aligned. destruct (N.eqb_spec (mantissa a) 0) as [zero|_]; [|destruct (_ <? _)%Z].
  - exists (tens b). unfold meant. rewrite zero. cbn [fst snd]. change (as_Q 0) with 0. lra.
  - exists (tens a). split; [apply Qle_refl|]. cbn [snd]. rewrite Qmult_0_l. apply meant_sign.
  - destruct (Z.leb_spec 0 (tens a - tens b)); cbn [fst snd]; unfold meant.
    + exists (tens b). rewrite <- (digits_moved _ _ _ (tens a)) by lia. lra.
    + exists (tens a). split; [lra|].
      rewrite (digits_moved _ (Z.to_N (- (tens a - tens b))) (tens a) (tens b)) by lia.
      apply mantissa_le, N.mul_le_mono_l, N.pow_le_mono_r; lia.
Qed.

Lemma is_below_sound a b : is_below a b = true -> meant a < meant b.
Proof.
  unfold is_below. destruct (aligned_spec a b) as (e & ? & ?), aligned. cbn [fst snd] in *.
  intros ?%N.ltb_lt%as_Q_lt. pose proof (ten_positive e). nra.
Qed.

Lemma is_at_most_sound a b : is_at_most a b = true -> meant a <= meant b.
Proof.
  unfold is_at_most. destruct (aligned_spec a b) as (e & ? & ?), aligned. cbn [fst snd] in *.
  intros ?%N.leb_le%(mantissa_le _ _ e). lra.
Qed.

#[global] Opaque multiply divide_down next_whole is_below is_at_most.
