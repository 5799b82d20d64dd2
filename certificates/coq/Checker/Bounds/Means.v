(** The two inequalities behind a bound on Nash welfare. *)
From Efx Require Export Checker.Bounds.Sums.

(** ** The geometric mean is at most the arithmetic one *)

Section Means.
  Local Open Scope Z_scope.

  Fixpoint power x n := match n with O => 1 | S k => x * power x k end.

  Lemma power_not_negative x n : 0 <= x -> 0 <= power x n.
  Proof. induction n; cbn [power]; nia. Qed.

  Lemma power_positive x n : 0 < x -> 0 < power x n.
  Proof. induction n; cbn [power]; nia. Qed.

  Lemma power_times x y n : power (x * y) n = power x n * power y n.
  Proof. induction n as [|n IH]; cbn [power]; [|rewrite IH]; ring. Qed.

  (** A power lies above its tangent at [a]. *)
  Lemma tangent a b n : 0 <= a -> 0 <= b ->
    power a n * ((Z.of_nat n + 1) * b - Z.of_nat n * a) <= b * power b n.
  Proof.
    intros Ha Hb. induction n as [|n IH]; cbn [power]; [lia|]. rewrite Nat2Z.inj_succ.
    pose proof (power_not_negative a n Ha). pose proof (Z.square_nonneg (a - b)).
    assert (0 <= power a n * (Z.of_nat n + 1) * ((a - b) * (a - b))) by (apply Z.mul_nonneg_nonneg; nia).
    apply (Z.mul_le_mono_nonneg_l _ _ b Hb) in IH. lia.
  Qed.

  (** From [k] numbers with sum [s] and product [p] to one more. *)
  Lemma means_step k x s p (n := Z.of_nat k) : 0 < n -> 0 <= x -> 0 <= s ->
    power n k * p <= power s k -> power (n + 1) (S k) * (x * p) <= power (x + s) (S k).
  Proof.
    intros Hn Hx Hs IH. cbn [power]. pose proof (power_positive n k Hn).
    pose proof (tangent ((n + 1) * s) (n * (x + s)) k ltac:(nia) ltac:(nia)) as above.
    rewrite !power_times in above. fold n in above. pose proof (power_not_negative (n + 1) k ltac:(lia)).
    apply (Z.mul_le_mono_nonneg_l _ _ (n * (n + 1) * x * power (n + 1) k)) in IH;
      [|repeat apply Z.mul_nonneg_nonneg; lia].
    apply (Z.mul_le_mono_pos_l _ _ (n * power n k)); [nia|lia].
  Qed.

  Lemma means_in_integers (l : list N) :
    power (Z.of_nat (length l)) (length l) * Z.of_N (multiplied l) <= power (Z.of_N (sum l)) (length l).
  Proof.
    induction l as [|x l IH]; [reflexivity|].
    rewrite multiplied_cons. change (sum (x :: l)) with (x + sum l)%N.
    rewrite N2Z.inj_mul, N2Z.inj_add. cbn [length]. rewrite Nat2Z.inj_succ. destruct l as [|y l].
    - cbn [length power multiplied sum fold_right]. lia.
    - apply means_step; [cbn [length]; lia|lia|lia|assumption].
  Qed.

  Lemma multiplied_copies {A} k (l : list A) :
    Z.of_N (multiplied (map (fun _ => k) l)) = power (Z.of_N k) (length l).
  Proof. induction l as [|a l IH]; [reflexivity|]. cbn [map length power]. rewrite multiplied_cons. lia. Qed.
End Means.

Theorem means {A} (f : A -> N) l most : sum (map f l) <= most ->
  multiplied (map (fun _ => size_of l) l) * multiplied (map f l) <= multiplied (map (fun _ => most) l).
Proof.
  intros below. rewrite <- (multiplied_le (fun _ => sum (map f l)) (fun _ => most)) by auto.
  apply N2Z.inj_le. rewrite N2Z.inj_mul, !multiplied_copies, size_of_eq, nat_N_Z, <- (map_length f).
  apply means_in_integers.
Qed.

(** ** Lowering bids to a cap

    If a good has one holder at most, lowering her bid for it from [premium] or less to [cap] divides the
    product of the agents' sums by at most [premium / cap]. *)

Section Caps.
  Variables (agents : list name) (X : allocation) (bid : name -> name -> N) (cap : N) (premium : name -> N).

  Definition held_sum (f : name -> N) (S : set) goods := sum (map (fun g => if S g then f g else 0) goods).

  Lemma one_good_capped g (rest : name -> N) : count (fun i => X i g) agents <= 1 -> cap <= premium g ->
    (forall i, X i g = true -> bid i g <= premium g) ->
    multiplied (map (fun i => rest i + if X i g then bid i g else 0) agents) * cap <=
    multiplied (map (fun i => rest i + if X i g then N.min cap (bid i g) else 0) agents) * premium g.
  Proof.
    intros single high highest. rewrite count_as_sum in single.
    induction agents as [|i others IH]; cbn [map]; [now apply N.mul_le_mono_l|].
    rewrite !multiplied_cons. simpl in single. destruct (X i g) eqn:held; cbn [bit] in single.
    - rewrite !(N.mul_shuffle0 _ (multiplied _)). apply N.mul_le_mono; [specialize (highest i held); nia|].
      apply multiplied_le. intros j listed. destruct (X j g) eqn:also; [|reflexivity].
      apply in_split in listed as (before & after & ->). rewrite map_app, sum_app in single.
      cbn [map sum fold_right] in single. rewrite also in single. cbn [bit] in single. lia.
    - rewrite <- !N.mul_assoc. now apply N.mul_le_mono_l, IH.
  Qed.

  Theorem goods_capped goods (dear := filter (fun g => cap <? premium g) goods) :
    (forall g, In g goods -> count (fun i => X i g) agents <= 1) ->
    (forall i g, X i g = true -> bid i g <= premium g) -> forall start : name -> N,
    multiplied (map (fun i => start i + held_sum (bid i) (X i) goods) agents) *
      multiplied (map (fun _ => cap) dear) <=
    multiplied (map (fun i => start i + held_sum (fun g => N.min cap (bid i g)) (X i) goods) agents) *
      multiplied (map premium dear).
  Proof.
    subst dear. intros single highest. induction goods as [|g goods IH]; intros start; [reflexivity|].
    simpl in single.
    specialize (IH ltac:(auto) (fun i => start i + if X i g then N.min cap (bid i g) else 0)).
    pose proof (one_good_capped g (fun i => start i + held_sum (bid i) (X i) goods) ltac:(auto)) as step.
    unfold held_sum in *. cbn [filter map sum fold_right]. fold sum.
    erewrite (map_ext _ _ (fun i => N.add_shuffle0 (start i) _ _)) in IH at 1.
    rewrite !(map_ext _ _ (fun i => N.add_assoc (start i) _ _)).
    rewrite (map_ext _ _ (fun i => N.add_shuffle0 (start i) _ _)) at 1.
    destruct (N.ltb_spec cap (premium g)).
    - specialize (step ltac:(lia) ltac:(auto)). cbn [map]. rewrite !multiplied_cons, N.mul_assoc.
      etransitivity; [apply N.mul_le_mono_r, step|]. rewrite (N.mul_comm (premium g)), N.mul_assoc.
      rewrite N.mul_shuffle0. apply N.mul_le_mono_r, IH.
    - etransitivity; [|exact IH]. apply N.mul_le_mono_r, multiplied_le. intros i _.
      apply N.add_le_mono_l. specialize (highest i g). destruct (X i g); lia.
  Qed.
End Caps.
