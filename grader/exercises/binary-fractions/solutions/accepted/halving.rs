fn bits(rest: &[char]) -> Option<f64> {
    match rest.split_first() {
        None => Some(0.0),
        Some((bit, later)) => Some((f64::from(bit.to_digit(2)?) + bits(later)?) / 2.0),
    }
}

fn main() {
    let mut line = String::new();
    std::io::stdin().read_line(&mut line).unwrap();
    let tokens: Vec<char> = line.chars().filter(|c| !c.is_whitespace()).collect();
    match tokens.strip_prefix(&['.']).and_then(bits) {
        Some(value) => println!("{value}"),
        None => println!("syntax error"),
    }
}
