exception Syntax

let rec bits = function
  | [] -> 0.0
  | '0' :: rest -> bits rest /. 2.0
  | '1' :: rest -> (1.0 +. bits rest) /. 2.0
  | _ -> raise Syntax

let fraction = function '.' :: rest -> bits rest | _ -> raise Syntax

let () =
  let line = try input_line stdin with End_of_file -> "" in
  let tokens = List.filter (fun c -> c > ' ') (List.of_seq (String.to_seq line)) in
  try Printf.printf "%.12f\n" (fraction tokens) with Syntax -> print_endline "syntax error"
