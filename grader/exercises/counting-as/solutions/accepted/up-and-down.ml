let rec after count = function
  | [] -> if count = 0 then "Accepted!" else "Refused!"
  | 'a' :: rest -> after (count - 1) rest
  | 'b' :: rest -> after count rest
  | _ -> "syntax error"

let rec before count = function
  | 'a' :: rest -> before (count + 1) rest
  | 'b' :: rest -> after count rest
  | _ -> "syntax error"

let () =
  let line = try input_line stdin with End_of_file -> "" in
  print_endline (before 0 (List.filter (fun c -> c > ' ') (List.of_seq (String.to_seq line))))
