//! The `for` of a rule or an equation, which makes one copy of it for each row of words.

use std::borrow::Cow;

use super::outline::{Read, malformed};
use crate::syntax::is_word_character;

/// One row of a `for`: words, each with what replaces it.
#[derive(Default)]
pub struct Row<'f>(Vec<(&'f str, &'f str)>);

impl<'f> Row<'f> {
    /// Parts a text from the rows of its `for`; without one there is one empty row.
    pub fn split(text: &'f str) -> Read<'f, (&'f str, Vec<Self>)> {
        let Some((before, clause)) = text
            .rsplit_once("  for ")
            .or_else(|| text.rsplit_once(" for ").filter(|(_, clause)| clause.contains(" in ")))
        else {
            return Ok((text, vec![Row::default()]));
        };
        let malformed = || malformed(clause, "for op Op in + Plus, − Minus");
        let (words, rows) = clause.split_once(" in ").ok_or_else(malformed)?;
        let words: Vec<&str> = words.split_whitespace().collect();
        let mut cells = Vec::new();
        for (index, stretch) in rows.split('"').enumerate() {
            let bare = stretch
                .split_whitespace()
                .map(|cell| cell.strip_suffix(',').unwrap_or(cell))
                .filter(|cell| !cell.is_empty());
            if index % 2 == 1 { cells.push(stretch) } else { cells.extend(bare) }
        }
        if words.is_empty() || cells.is_empty() || cells.len() % words.len() != 0 {
            return Err(malformed());
        }
        Ok((
            before.trim(),
            cells
                .chunks(words.len())
                .map(|row| Row(words.iter().copied().zip(row.iter().copied()).collect()))
                .collect(),
        ))
    }

    /// The text in stretches, with each word replaced.
    fn stretches<'t>(&'t self, text: &'t str) -> impl Iterator<Item = &'t str> {
        text.split_inclusive(|c| !is_word_character(c)).flat_map(|chunk| {
            let word = chunk.trim_end_matches(|c| !is_word_character(c));
            [self.0.iter().find(|(from, _)| *from == word).map_or(word, |(_, to)| to), &chunk[word.len()..]]
        })
    }

    pub fn apply<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.0.is_empty() { Cow::Borrowed(text) } else { Cow::Owned(self.stretches(text).collect()) }
    }

    /// The length of what `apply` would give.
    pub fn length_of(&self, text: &str) -> usize {
        if self.0.is_empty() { text.len() } else { self.stretches(text).map(str::len).sum() }
    }

    /// In a name a word may touch others, as in `E-OpErrorL`.
    pub fn apply_to_name(&self, name: &str) -> String {
        let wordy = self.0.iter().filter(|(_, to)| to.chars().all(|c| is_word_character(c) || "⊤⊥".contains(c)));
        let (mut out, mut rest) = (String::new(), name);
        while !rest.is_empty() {
            let longest = wordy.clone().filter(|(from, _)| rest.starts_with(from)).max_by_key(|(from, _)| from.len());
            let letter = &rest[..rest.ceil_char_boundary(1)];
            let (from, to) = longest.copied().unwrap_or((letter, letter));
            out += to;
            rest = &rest[from.len()..];
        }
        out
    }
}
