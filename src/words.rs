//! Small pieces of English for messages.

use crate::limits::SHOWN_CHARACTERS;

/// `a`, `a or b`, `a, b or c`.
pub fn list(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match &items[..] {
        [] => String::new(),
        [only] => (*only).into(),
        [first @ .., last] => format!("{} {conjunction} {last}", first.join(", ")),
    }
}

/// `1 premise`, `2 premises`.
pub fn count(number: impl TryInto<u64>, noun: &str) -> String {
    match number.try_into().unwrap_or(u64::MAX) {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        number => format!("{number} {noun}s"),
    }
}

pub fn with_article(noun: &str) -> String {
    format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" })
}

/// The text on one line, with one space for each run of white space.
pub fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The first characters of the text, and `…` if there are more.
pub fn abridge(text: &str, characters: usize) -> String {
    text.char_indices().nth(characters).map_or_else(|| text.into(), |(cut, _)| format!("{}…", &text[..cut]))
}

/// The text on one line, and only its start if it is long.
pub fn brief(text: &str) -> String {
    let cut = text.char_indices().nth(SHOWN_CHARACTERS).map_or(text.len(), |(at, _)| at);
    single_spaced(&text[..cut]) + if cut < text.len() { " …" } else { "" }
}

pub fn quote(text: &str) -> String {
    format!("`{}`", brief(text))
}

/// The candidate that `word` may be a slip for.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > 64 {
        return None;
    }
    let word = word.to_lowercase();
    let distances = candidates.into_iter().map(|other| (strsim::osa_distance(&word, &other.to_lowercase()), other));
    let (distance, best) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= (word.chars().count() + 1) / 3).then_some(best)
}
