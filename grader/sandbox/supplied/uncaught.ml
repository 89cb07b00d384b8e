(* Linked before the program. The runtime's own trace of a deep recursion would pass the limit on output. *)
let most_frames = 24

let report problem trace =
  Printf.eprintf "\nFatal error: exception %s\n" (Printexc.to_string problem);
  let show index slot =
    match Printexc.Slot.location slot with
    | Some at when index < most_frames ->
        Printf.eprintf "Called from file \"%s\", line %d\n" at.Printexc.filename at.Printexc.line_number
    | _ -> ()
  in
  (match Printexc.backtrace_slots trace with Some slots -> Array.iteri show slots | None -> ());
  flush stderr

let () =
  Printexc.record_backtrace true;
  Printexc.set_uncaught_exception_handler report
