//! Durations and counts in words, for messages.

/// A length of time, in the largest unit of which it holds at least two.
pub fn duration(seconds: f64) -> String {
    let units = [
        ("years", 31_557_600.0),
        ("days", 86_400.0),
        ("h", 3600.0),
        ("min", 60.0),
    ];
    let (unit, size) = units
        .into_iter()
        .find(|(_, size)| seconds >= 2.0 * size)
        .unwrap_or(("s", 1.0));
    match seconds / size {
        amount if amount < 0.01 => "<0.01 s".to_owned(),
        amount if amount < 10.0 => {
            let two_digits = format!("{amount:.1e}").parse().unwrap_or(amount);
            format!("{two_digits} {unit}")
        }
        amount if amount < 1e6 => format!("{amount:.0} {unit}"),
        amount if amount.is_finite() => format!("{amount:.0e} {unit}"),
        _ => "for ever".to_owned(),
    }
}

/// As in "274,668".
pub fn grouped(count: u64) -> String {
    let mut digits = count.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// As in "1 graph" and "274,668 classes".
pub fn counted(count: u64, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", grouped(count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_have_two_digits_or_whole_units() {
        let seconds = [0.001, 0.0314, 9.97, 119.0, 150.0, 9e4, 1e18, f64::INFINITY];
        let words = [
            "<0.01 s",
            "0.031 s",
            "10 s",
            "119 s",
            "2.5 min",
            "25 h",
            "3e10 years",
            "for ever",
        ];
        assert_eq!(seconds.map(duration), words);
    }

    #[test]
    fn thousands_are_set_apart() {
        let words = ["1 row", "999 rows", "1,000 rows", "1,274,668 rows"];
        assert_eq!(
            [1, 999, 1000, 1_274_668].map(|count| counted(count, "row")),
            words
        );
    }
}
