fn main() {
    let mut line = String::new();
    std::io::stdin().read_line(&mut line).unwrap();
    let word: String = line.split_whitespace().collect();
    match word.split_once('b') {
        Some((before, after)) if word.chars().all(|c| c == 'a' || c == 'b') => {
            let agree = before.len() == after.matches('a').count();
            println!("{}", if agree { "Accepted!" } else { "Refused!" });
        }
        _ => println!("syntax error"),
    }
}
