(** * From a tree to a certificate *)
From Efx Require Export Checker.Read.Instance Checker.Read.Bounds.
#[local] Open Scope string_scope.

Definition read_bundles what := read_object what (read_names "a bundle").

Definition read_construction j : result construction :=
  let* raw := read_record "the construction" ["theorem"; "root"; "orientation"] [] j in
  let* theorem :=
    match field raw "theorem" with
    | Integer 1 => Ok Theorem1
    | Integer 2 => Ok Theorem2
    | _ => Wrong "the theorem must be 1 or 2" []
    end in
  let* root := read_name (field raw "root") in
  let* oriented := read_bundles "the orientation" (field raw "orientation") in
  Ok {| by_theorem := theorem; root := root; oriented_goods := oriented |}.

(** Also refuses the fields that do not go with the claim. *)
Definition read_claim (format : N) (raw : fields) : result claim :=
  let has_terms := (2 <=? format)%N in
  let is := String.eqb (tag "claim" (Object raw)) in
  let only evidence optional :=
    read_record "the certificate" (["format"; "instance"; "claim"] ++ evidence) ("notes" :: optional)
      (Object raw) in
  let allocation more (make : bundles -> result claim) :=
    let* _ := only ("allocation" :: more) (if has_terms then [] else ["construction"]) in
    let* given := read_bundles "the allocation" (field raw "allocation") in
    make given in
  let refutation (make : refutation -> claim) :=
    let* _ := only ["refutation"] [] in
    let* proof := read_refutation format (field raw "refutation") in
    Ok (make proof) in
  let infeasible orientation :=
    if present raw "cut" then
      let* _ := only ["cut"] [] in
      let* cut := read_cut format (field raw "cut") in
      Ok (NoneFeasible orientation cut)
    else refutation (fun proof => NoneFeasible orientation (Refutation proof)) in
  if is "efx-allocation" then allocation [] (fun given => Ok (Fair UpToAnyGood false given))
  else if is "efx-orientation" then allocation [] (fun given => Ok (Fair UpToAnyGood true given))
  else if is "no-efx-allocation" then refutation (NoneFair false)
  else if is "no-efx-orientation" then refutation (NoneFair true)
  else if is "efx-partial" && negb has_terms then
    allocation ["unallocated"] (fun given =>
      let* left_over := read_names "unallocated" (field raw "unallocated") in Ok (Partial given left_over))
  else if is "ef1-allocation" && has_terms then
    allocation [] (fun given => Ok (Fair UpToOneGood false given))
  else if is "feasible-allocation" && has_terms then allocation [] (fun given => Ok (Feasible given))
  else if is "no-feasible-allocation" && has_terms then infeasible false
  else if is "no-feasible-orientation" && has_terms then infeasible true
  else Wrong "the claim is not one that this format has" [].

Definition read_certificate (document : json) : result certificate :=
  match document with
  | Object raw =>
      let format := format_of "efx-certificate" document in
      require (1 <=? format)%N "the format must be efx-certificate/1, 2 or 3" [] ;;
      let* claim := read_claim format raw in
      let* instance := read_instance format (field raw "instance") in
      let* construction :=
        match find_field "construction" raw with
        | Some j => let* construction := read_construction j in Ok (Some construction)
        | None => Ok None
        end in
      let* bounds :=
        match field raw "notes" with
        | Object notes => read_list "bounds" read_bound_note (field_or (Array []) notes "bounds")
        | _ => Ok []
        end in
      Ok {| about := instance; claimed := claim; constructed := construction; noted_bounds := bounds |}
  | _ => Wrong "a certificate must be an object" []
  end.
