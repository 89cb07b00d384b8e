fn term(text: &str) -> Option<(i64, &str)> {
    let text = text.trim_start();
    let end = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    Some((text[..end].parse().ok()?, text[end..].trim_start()))
}

fn expression(text: &str) -> Option<i64> {
    let (mut total, mut rest) = term(text)?;
    while !rest.is_empty() {
        let sign = if rest.starts_with('+') { 1 } else { -1 };
        let (value, later) = term(rest.strip_prefix(['+', '-'])?)?;
        total += sign * value;
        rest = later;
    }
    Some(total)
}

fn main() {
    let mut line = String::new();
    std::io::stdin().read_line(&mut line).unwrap();
    match expression(&line) {
        Some(value) => println!("{value}"),
        None => println!("syntax error"),
    }
}
