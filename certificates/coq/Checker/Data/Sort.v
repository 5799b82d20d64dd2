(** A merge sort, largest first, that needs little stack. No proof depends on its being right: its users
    test what it yields, take from it a threshold of which any would be sound, or only reject. *)
From Efx Require Export Checker.Data.Sets.

Section Sort.
  Context {A : Type} (leb : A -> A -> bool).

  (** [fuel] is a list at least as long as [a] and [b] together. *)
  Fixpoint merge (fuel a b done : list A) : list A :=
    match fuel, a, b with
    | _ :: fuel, x :: a', y :: b' =>
      if leb y x then merge fuel a' b (x :: done) else merge fuel a b' (y :: done)
    | _, [], rest | _, rest, _ => rev_append done rest
    end.

  (** The k-th run is empty or has 2^k items, like the digits of a binary counter. *)
  Fixpoint carry (fuel : list A) (runs : list (list A)) (run : list A) : list (list A) :=
    match runs with
    | [] => [run]
    | [] :: longer => run :: longer
    | other :: longer => [] :: carry fuel longer (merge fuel other run [])
    end.

  Definition sorted_by (items : list A) : list A :=
    let runs := fold_left (fun runs x => carry items runs [x]) items [] in
    fold_left (fun so_far run => merge items so_far run []) runs [].
End Sort.

Definition sorted : list N -> list N := sorted_by N.leb.
