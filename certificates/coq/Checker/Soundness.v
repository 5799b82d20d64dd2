(** * What the checker promises

    Audit this with Json.v, Syntax.v, Meaning.v and Read/, but for Read/Evidence.v. The rest of the checker
    is proved against them. Nothing is promised of a rejection: that true certificates pass is only tested. *)
From Efx Require Export Checker.Meaning Checker.Read.Certificate.

(** A checker returns the certificate that it accepts, whether its allocation is also envy-free, and how near
    that comes to each bound. *)
Definition sound (check : json -> result (certificate * bool * list (bound * N))) :=
  forall document c no_envy reached, check document = Ok (c, no_envy, reached) ->
    read_certificate document = Ok c /\ holds c /\ (no_envy = true -> envy_free c) /\ bounds_hold c reached.
