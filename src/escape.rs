//! Keeps users' text from being read as markup or as terminal commands.

use std::borrow::Cow;

/// Text for an HTML or SVG element or a quoted attribute.
pub fn xml(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            c if is_command(c) || matches!(c, '\u{fffe}' | '\u{ffff}') => out.push(char::REPLACEMENT_CHARACTER),
            c => out.push(c),
        }
    }
    out
}

/// Text for a terminal: no escape sequence, and nothing that reorders the line.
pub fn terminal(text: &str) -> Cow<'_, str> {
    if text.chars().any(is_command) {
        text.chars().map(|c| if is_command(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
    } else {
        Cow::Borrowed(text)
    }
}

/// As `terminal`, on one line and with single spaces.
pub fn one_line(text: &str) -> String {
    terminal(&crate::words::single_spaced(text)).into_owned()
}

pub fn is_command(c: char) -> bool {
    (c.is_control() && c != '\n' && c != '\t') || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
