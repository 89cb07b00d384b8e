exception Syntax

let rec digits value = function
  | ('0' .. '9' as c) :: rest -> digits ((10 * value) + Char.code c - Char.code '0') rest
  | rest -> (value, rest)

let rec term = function
  | c :: rest when c <= ' ' -> term rest
  | '0' .. '9' :: _ as text -> digits 0 text
  | _ -> raise Syntax

let rec rest_of total = function
  | [] -> total
  | c :: rest when c <= ' ' -> rest_of total rest
  | (('+' | '-') as sign) :: text ->
      let value, rest = term text in
      rest_of (if sign = '+' then total + value else total - value) rest
  | _ -> raise Syntax

let () =
  let line = try input_line stdin with End_of_file -> "" in
  try
    let first, rest = term (List.of_seq (String.to_seq line)) in
    Printf.printf "%d\n" (rest_of first rest)
  with Syntax -> print_endline "syntax error"
