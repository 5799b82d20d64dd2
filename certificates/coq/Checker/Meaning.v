(** * What a claim means

    Definitions only, over exact fractions and the instance as it was read. None of this is run. *)
From Coq Require Export Bool Qminmax.
From Efx Require Export Checker.Syntax.
Export ListNotations.

(** ** Sets of names, and objects *)

Definition set := name -> bool.
Definition among (names : list name) : set := fun x => existsb (Pos.eqb x) names.
Definition without (g : name) (S : set) : set := fun h => negb (Pos.eqb h g) && S h.
Definition count {A} (S : A -> bool) (items : list A) : N := N.of_nat (length (filter S items)).

Fixpoint lookup {A} (default : A) (object : list (name * A)) (key : name) : A :=
  match object with
  | [] => default
  | (k, entry) :: rest => if Pos.eqb key k then entry else lookup default rest key
  end.

(** The entries whose keys are in [S]. *)
Definition chosen {A} (S : set) (object : list (name * A)) : list A :=
  map snd (filter (fun pair => S (fst pair)) object).

(** ** Valuations *)

Definition total (numbers : list Q) : Q := fold_right Qplus 0 numbers.

(** The highest total of at most [k] of the numbers. *)
Fixpoint best (k : N) (numbers : list Q) : Q :=
  match numbers with
  | [] => 0
  | x :: rest => if N.eqb k 0 then 0 else Qmax (best k rest) (x + best (k - 1) rest)
  end.

Fixpoint value (v : valuation Q) (S : set) : Q :=
  match v with
  | Additive values => total (chosen S values)
  | Budget values budget => Qmin budget (total (chosen S values))
  | Demand values k => best k (chosen S values)
  | Coverage covers weights => total (chosen (among (concat (chosen S covers))) weights)
  | Table rows => fold_right Qmax 0 (map snd (filter (fun row => forallb S (fst row)) rows))
  | Bonus base good bonus =>
      if S good && negb (Qle_bool (value base S) 0) then value base S + bonus else value base S
  end.

(** [X i g]: agent [i] holds good [g]. A good with several seats has several holders. *)
Definition allocation := name -> set.
Definition allocation_of (given : bundles) : allocation := fun i => among (lookup [] given i).

Section Claims.
  Variable I : instance.
  Notation agents := (agents I).

  Definition goods := map fst (endpoints I).
  Definition endpoint g i := In i (lookup [] (endpoints I) g).
  Definition clash g h := In (g, h) (clashes I) \/ In (h, g) (clashes I).
  Definition entitlement i := lookup 1 (entitlements I) i.

  (** Bounds are pairs of a least and a most. *)
  Definition within (bounds : N * N) (k : N) := (fst bounds <= k <= snd bounds)%N.
  Definition seats g := lookup (1, 1)%N (stated_seats I) g.
  Definition stated_load i := lookup (0%N, None) (stated_loads I) i.
  Definition load i :=
    match stated_load i with
    | (least, Some most) => (least, most)
    | (least, None) => (least, N.of_nat (length goods))
    end.

  Definition at_most (most : option N) k := match most with Some most => (k <=? most)%N | None => true end.
  Definition pins_for i := lookup [] (pins I) i.
  Definition pinned i := among (pins_for i).

  (** These goods break no conflict, no clash, and the most of no quota per agent. *)
  Definition may_hold i (S : set) :=
    negb (existsb S (lookup [] (conflicts I) i)) &&
    negb (existsb (fun '(g, h) => S g && S h) (clashes I)) &&
    forallb (fun q => match per q with
                      | PerAgent => at_most (snd (quota_bounds q)) (count S (quota_members q))
                      | _ => true
                      end) (quotas I).

  Definition usable i g := negb (pinned i g) && may_hold i (among (g :: pins_for i)).

  (** She sees the goods that she could each add to her pins, and of these as many as her load has room for.
      For goods of her own share that is their plain value, as [own_goods_count_in_full] says. *)
  Definition worth i (S : set) : Q :=
    let seen g := S g && usable i g in
    match lookup (Additive []) (valuations I) i, stated_load i with
    | Additive values, (_, Some most) => best (most - N.of_nat (length (pins_for i))) (chosen seen values)
    | Additive values, (_, None) => total (chosen seen values)
    | v, _ => value v S
    end.

  (** It has no terms. *)
  Definition plain :=
    stated_seats I = [] /\ stated_loads I = [] /\ conflicts I = [] /\ clashes I = [] /\ pins I = [] /\
    quotas I = [] /\ chores I = false /\ entitlements I = [].

  (** ** Feasibility. Without terms it says that each good has one holder. *)

  Definition proper (X : allocation) := forall i g, X i g = true -> In i agents /\ In g goods.
  Definition holders (X : allocation) g := count (fun i => X i g) agents.

  (** A quota bounds how many pairs hold in each of these lists. A pair is an agent and a good. *)
  Definition counted (q : quota) : list (list (name * name)) :=
    match per q with
    | PerAgent => map (fun i => list_prod [i] (quota_members q)) agents
    | PerGood => map (fun g => list_prod (quota_members q) [g]) goods
    | PerGroup => [list_prod agents (quota_members q)]
    end.

  Definition allows (bounds : N * option N) k := (fst bounds <= k)%N /\ at_most (snd bounds) k = true.
  Definition meets_quotas (X : allocation) := forall q pairs, In q (quotas I) -> In pairs (counted q) ->
    allows (quota_bounds q) (count (fun '(i, g) => X i g) pairs).

  Definition feasible (X : allocation) :=
    proper X /\
    (forall g, In g goods -> within (seats g) (holders X g)) /\
    (forall i, In i agents -> within (load i) (count (X i) goods)) /\
    (forall i g, X i g = true -> ~ In g (lookup [] (conflicts I) i)) /\
    (forall i g h, X i g = true -> X i h = true -> ~ clash g h) /\
    (forall i g, pinned i g = true -> X i g = true) /\
    meets_quotas X.

  Definition oriented (X : allocation) := forall i g, X i g = true -> endpoint g i.

  (** ** Fairness *)

  (** Pins are set aside. Without any, her share is her bundle. *)
  Definition share (X : allocation) i : set := fun g => X i g && negb (pinned i g).

  (** Agent [i] would be content with [mine] if [j] had [theirs]. Values of chores are costs. *)
  Definition content i (mine : set) j (theirs : set) :=
    if chores I then worth i mine / entitlement i <= worth i theirs / entitlement j
    else worth i theirs / entitlement j <= worth i mine / entitlement i.

  (** A chore is taken from her own share. A good is taken from the other's, unless she holds it too. *)
  Definition removable (X : allocation) i j g :=
    if chores I then share X i g else share X j g && negb (X i g).
  Definition content_without (X : allocation) i j g :=
    if chores I then content i (without g (share X i)) j (share X j)
    else content i (share X i) j (without g (share X j)).

  Definition fair (how : fairness) (X : allocation) := forall i j, In i agents -> In j agents ->
    match how with
    | NoEnvy => content i (share X i) j (share X j)
    | UpToAnyGood => forall g, removable X i j g = true -> content_without X i j g
    | UpToOneGood =>
        content i (share X i) j (share X j) \/
        exists g, removable X i j g = true /\ content_without X i j g
    end.

  (** Nobody gains by a feasible move in which she takes one good, and gives up one or none. *)
  Definition moved (X : allocation) i gained (lost : list name) : allocation :=
    fun j g => if Pos.eqb j i then Pos.eqb g gained || X j g && negb (among lost g) else X j g.

  Definition waste_free (X : allocation) := forall i gained lost,
    X i gained = false -> (lost = [] \/ exists g, lost = [g] /\ X i g = true) ->
    feasible (moved X i gained lost) -> worth i (among [gained]) <= worth i (among lost).

  (** ** The claims *)

  Definition admissible (orientation : bool) X := feasible X /\ (orientation = true -> oriented X).
  Definition solution how orientation X := admissible orientation X /\ fair how X /\ waste_free X.

  Definition claim_holds (c : claim) :=
    match c with
    | Fair how orientation given => solution how orientation (allocation_of given)
    | Feasible given => feasible (allocation_of given)
    | Partial given left_over =>
        let X := allocation_of given in
        proper X /\ fair UpToAnyGood X /\
        forall g, In g goods -> holders X g = if among left_over g then 0%N else 1%N
    | NoneFair orientation _ => forall X, ~ solution UpToAnyGood orientation X
    | NoneFeasible orientation _ => forall X, ~ admissible orientation X
    end.

  (** ** Bounds, beside the certificate's [own] allocation *)

  (** The plain value of her whole bundle, pins included. *)
  Definition benefit (X : allocation) i := value (lookup (Additive []) (valuations I) i) (X i).

  (** Under terms a bound may not rely on fairness, so it covers all that is feasible. *)
  Definition is_rival (c : class) (own X : allocation) :=
    feasible X /\
    match c with
    | AnyFeasible => True
    | AnyEFX => plain -> fair UpToAnyGood X
    | AnyEnvyFree => plain -> fair NoEnvy X
    | AnyNoWorse => forall i, In i agents -> benefit own i <= benefit X i
    end.

  (** Nash welfare is the root of this product, of this [root_degree]. *)
  Definition welfare (m : yardstick) X :=
    match m with
    | Nash => fold_right Qmult 1 (map (benefit X) agents)
    | _ => total (map (benefit X) agents)
    end.
  Definition root_degree (m : yardstick) := match m with Nash => Z.of_nat (length agents) | _ => 1%Z end.

  (** No rival is above the bound, and [own] has so many thousandths of any rival's total or Nash welfare.
      A bound with no measure says that there is no rival. *)
  Definition bound_holds own (b : bound) (thousandths : N) := forall X, is_rival (rivals b) own X ->
    let m := measured b in
    m <> NoMeasure /\
    welfare m X <= significand b * 10 ^ exponent b /\
    (Z.of_N thousandths # 1000) ^ root_degree m * welfare m X <= welfare m own.

  (** ** The paper's Properties (1)-(4), in the version of either theorem *)

  Definition wants (X : allocation) i (S : set) := worth i (X i) < worth i S.
  Definition envied X j := exists i, In i agents /\ wants X i (X j).
  Definition free (X : allocation) : set := fun g => N.eqb (holders X g) 0.
  Definition parallel g : set := fun h =>
    forallb (fun i => Bool.eqb (among (lookup [] (endpoints I) g) i) (among (lookup [] (endpoints I) h) i))
            agents.

  Definition property_1 X :=
    proper X /\ (forall g, In g goods -> (holders X g <= 1)%N) /\ oriented X /\ fair UpToAnyGood X.

  Definition property_2 root (X : allocation) :=
    ~ envied X root /\
    forall g i, endpoint g root -> endpoint g i -> envied X i -> exists h, endpoint h root /\ X i h = true.

  Definition property_3 theorem X := forall i g, In i agents ->
    let unit := match theorem with Theorem1 => among [g] | Theorem2 => parallel g end in
    ~ wants X i (fun h => free X h && unit h).

  Definition property_4 theorem root X := forall i, In i agents ->
    match theorem with Theorem1 => envied X i | Theorem2 => i <> root end -> ~ wants X i (free X).

  Definition construction_holds (c : construction) :=
    let X := allocation_of (oriented_goods c) in
    In (root c) agents /\ property_1 X /\ property_2 (root c) X /\
    property_3 (by_theorem c) X /\ property_4 (by_theorem c) (root c) X.

  (** So where fairness and waste take the [worth] of what she holds or moves to, they take its value. *)
  Definition own_goods_count_in_full := forall X i values (S : set),
    feasible X -> In i agents -> lookup (Additive []) (valuations I) i = Additive values ->
    (forall g, S g = true -> share X i g = true) -> worth i S == total (chosen S values).

  (** The claims above would mean little for an instance that fails this. *)
  Definition sensible :=
    NoDup agents /\ NoDup goods /\ (forall i, 0 < entitlement i) /\
    (forall i, NoDup (pins_for i)) /\ (forall q, In q (quotas I) -> NoDup (quota_members q)) /\
    own_goods_count_in_full /\
    forall i, In i agents ->
      worth i (among []) == 0 /\
      forall S T : set, (forall g, endpoint g i -> S g = true -> T g = true) -> worth i S <= worth i T.
End Claims.

Definition holds (c : certificate) :=
  sensible (about c) /\ claim_holds (about c) (claimed c) /\
  forall recorded, constructed c = Some recorded -> construction_holds (about c) recorded.

(** The remark that may stand beside a claim. *)
Definition envy_free (c : certificate) :=
  match claimed c with
  | Fair _ _ given | Partial given _ => fair (about c) NoEnvy (allocation_of given)
  | _ => False
  end.

Definition given_by (c : claim) : option bundles :=
  match c with Fair _ _ given | Feasible given | Partial given _ => Some given | _ => None end.

(** [reached] has each bound of the notes, with the share of it that is reported. *)
Definition bounds_hold (c : certificate) (reached : list (bound * N)) :=
  map fst reached = noted_bounds c /\
  forall b thousandths, In (b, thousandths) reached -> exists given,
    given_by (claimed c) = Some given /\ bound_holds (about c) (allocation_of given) b thousandths.
