(** * What a certificate says

    These types mirror docs/certificates.md. A JSON object with free keys is a list of pairs. *)
From Coq Require Export QArith.
From Efx Require Export Checker.Json.

Inductive valuation (number : Type) :=
| Additive (values : list (name * number))
| Budget (values : list (name * number)) (budget : number)
| Demand (values : list (name * number)) (k : N)
| Coverage (covers : list (name * list name)) (weights : list (name * number))
| Table (rows : list (list name * number))
| Bonus (base : valuation number) (good : name) (bonus : number).
Arguments Additive {number}.
Arguments Budget {number}.
Arguments Demand {number}.
Arguments Coverage {number}.
Arguments Table {number}.
Arguments Bonus {number}.

Inductive scope := PerAgent | PerGood | PerGroup.

(** Its members are agents if it is [PerGood], and otherwise goods. *)
Record quota := { per : scope; quota_members : list name; quota_bounds : N * option N }.

(** Format 1 has only the first three fields, and format 2 has no pins or quotas. The others are empty. *)
Record instance := {
  agents : list name;
  endpoints : list (name * list name);  (* of each good *)
  valuations : list (name * valuation Q);
  stated_seats : list (name * (N * N));  (* least and most *)
  stated_loads : list (name * (N * option N));
  conflicts : list (name * list name);
  clashes : list (name * name);
  pins : list (name * list name);
  quotas : list quota;
  chores : bool;
  entitlements : list (name * Q)
}.

(** ** Evidence, which need not be audited: it has no part in what a claim means *)

Inductive side := Goods | Agents.

Inductive count_name :=
| SeatsOf (good : name)
| LoadOf (agent : name)
| ClashOf (agent good other_good : name)
| QuotaOf (number : positive) (is_per : scope) (subject : name).

(** A pair is an agent and a good. *)
Inductive lemma :=
| Envy (agent other : name) (bundle : list name) (good : name) (within : list name)
| Bound (subject_is : side) (subject : name) (named : list name) (held : bool)
| Pin (agent good : name)
| Counted (which : count_name) (pairs : list (name * name)) (held : bool)
| Waste (agent good : name) (instead others_without others_lacked other_keepers : list name)
        (absent present : list (name * name)).

Inductive hint := Earlier (clause : positive) | OneHolder (good : name).

Record refutation := {
  lemmas : list lemma;
  variables : list (name * name);
  steps : list (list Z * list hint)
}.

Inductive evidence :=
| Refutation (proof : refutation)
| Cut (members_are : side) (members : list name)
| WeightedCut (need allow : list (count_name * N)).

(** A count, which in the proof of a bound may also be of goods of which every two clash. *)
Inductive limit := Named (which : count_name) | Clique (agent : name) (goods : list name).

Inductive inequality :=
| Least (of_count : limit)
| Most (of_count : limit)
| NoWorse (agent : name)
| Unenvious (agent other : name) (but_for : option name).

Record leaf := { unit_weight : N; agent_weights : list (name * N); facts : list (inequality * N) }.

(** A tree of cases, in preorder. *)
Inductive node := Split (agent good : name) | Leaf (closing : leaf).

(** ** Claims *)

Definition bundles := list (name * list name).

Inductive fairness := NoEnvy | UpToAnyGood | UpToOneGood.

Inductive claim :=
| Fair (how : fairness) (orientation : bool) (given : bundles)
| Feasible (given : bundles)
| Partial (given : bundles) (left_over : list name)
| NoneFair (orientation : bool) (proof : refutation)
| NoneFeasible (orientation : bool) (why : evidence).

Inductive theorem := Theorem1 | Theorem2.

Record construction := { by_theorem : theorem; root : name; oriented_goods : bundles }.

Inductive yardstick := Total | Nash | NoMeasure.
Inductive class := AnyFeasible | AnyEFX | AnyEnvyFree | AnyNoWorse.

(** Its "at_most" is [significand] times ten to the [exponent]. *)
Record bound := { measured : yardstick; rivals : class; significand : Q; exponent : Z; tree : list node }.

Record certificate := {
  about : instance;
  claimed : claim;
  constructed : option construction;
  noted_bounds : list bound
}.
