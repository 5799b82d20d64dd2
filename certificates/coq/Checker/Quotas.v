(** The quotas by number, and those that bear on a good or an agent. *)
From Efx Require Export Checker.Data.Bag Checker.Data.Grouping Checker.Data.Pairs.

(** It stands for any number that no quota has, and is always met. *)
Definition no_quota := {| per := PerGroup; quota_members := []; quota_bounds := (0, None) |}.
Definition quota_at (I : instance) k := lookup no_quota (numbered (quotas I)) k.

Definition is_per_good (q : quota) := match per q with PerGood => true | _ => false end.
Definition lists_good (q : quota) g := negb (is_per_good q) && among (quota_members q) g.
Definition lists_agent (q : quota) i := is_per_good q && among (quota_members q) i.

Record quota_index := {
  quota_numbers : bag;
  quota_of : positive -> quota;
  members_of : positive -> bag;
  listing_good : name -> list positive;
  listing_agent : name -> list positive
}.

Definition index_quotas (I : instance) : quota_index :=
  let all := numbered (quotas I) in
  let numbers := bag_of (mapped fst all) in
  let quota := indexed no_quota all in
  let listed := cached (items numbers) (fun k => bag_of (quota_members (quota k))) in
  let by_good := group_by (fun k => if is_per_good (quota k) then [] else items (listed k)) (items numbers) in
  let by_agent := group_by (fun k => if is_per_good (quota k) then items (listed k) else []) (items numbers) in
  {| quota_numbers := numbers; quota_of := quota; members_of := listed;
     listing_good := members by_good; listing_agent := members by_agent |}.

Section Quotas.
  Variable I : instance.
  Notation Q := (index_quotas I).

  Lemma quota_at_cases k : In (quota_at I k) (quotas I) \/ quota_at I k = no_quota.
  Proof.
    rewrite <- (proj2 (numbered_spec (quotas I))).
    destruct (lookup_cases no_quota (numbered (quotas I)) k) as [?%(in_map snd)|]; auto.
  Qed.

  Lemma quota_has_a_number q : In q (quotas I) -> exists k, In k (items (quota_numbers Q)) /\ quota_at I k = q.
  Proof.
    destruct (numbered_spec (quotas I)) as (distinct & all). rewrite <- all at 1.
    intros ([k ?] & <- & listed)%in_map_iff. exists k. split; [|now apply lookup_present].
    apply in_bag_of. rewrite mapped_eq. now apply (in_map fst) in listed.
  Qed.

  Lemma quota_of_eq k : quota_of Q k = quota_at I k.
  Proof. apply indexed_eq. Qed.

  Lemma has_members_of k a : has (members_of Q k) a = among (quota_members (quota_at I k)) a.
  Proof. simpl. now rewrite cached_eq, has_bag_of, indexed_eq. Qed.

  Lemma in_members_of k a : In a (items (members_of Q k)) <-> In a (quota_members (quota_at I k)).
  Proof. now rewrite <- has_items, has_members_of, among_in. Qed.

  Lemma stated_quota_has_a_number k : quota_at I k <> no_quota -> In k (items (quota_numbers Q)).
  Proof.
    simpl. rewrite in_bag_of, mapped_eq.
    now destruct (lookup_cases no_quota (numbered (quotas I)) k) as [?%(in_map fst)|].
  Qed.

  Lemma member_shows_a_number k a : In a (quota_members (quota_at I k)) -> In k (items (quota_numbers Q)).
  Proof. intros listed. apply stated_quota_has_a_number. intros none. now rewrite none in listed. Qed.

  Lemma in_listing k a :
    (In k (listing_good Q a) <-> lists_good (quota_at I k) a = true) /\
    (In k (listing_agent Q a) <-> lists_agent (quota_at I k) a = true).
  Proof.
    pose proof (member_shows_a_number k a) as known. pose proof (in_members_of k a) as listed.
    unfold lists_good, lists_agent. cbn [index_quotas listing_good listing_agent members_of quota_numbers] in *.
    rewrite !in_members, !andb_true_iff, among_in. rewrite (indexed_eq _ _ k). fold (quota_at I k).
    destruct is_per_good; cbn [negb In]; intuition discriminate.
  Qed.

  Lemma in_listing_good k g : In k (listing_good Q g) <-> lists_good (quota_at I k) g = true.
  Proof. apply in_listing. Qed.

  Lemma in_listing_agent k i : In k (listing_agent Q i) <-> lists_agent (quota_at I k) i = true.
  Proof. apply in_listing. Qed.

  Lemma among_listing_good k g : among (listing_good Q g) k = lists_good (quota_at I k) g.
  Proof. apply eq_true_iff_eq. rewrite among_in. apply in_listing. Qed.

  Lemma listings_distinct a : NoDup (listing_good Q a) /\ NoDup (listing_agent Q a).
  Proof.
    split; (apply members_distinct; [|apply items_distinct]); intros k; destruct is_per_good;
      auto using items_distinct, NoDup_nil.
  Qed.
End Quotas.

#[global] Opaque index_quotas.
