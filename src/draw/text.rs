//! Breaks text into lines and measures it. Pictures use a fixed-width font, so that its size is known without the font.

use unicode_width::UnicodeWidthChar;

use super::geometry::Size;
use crate::escape::one_line;

/// The width of a column, and the height of a line, as parts of the font's size.
const COLUMN_WIDTH: f64 = 0.602;
const LINE_HEIGHT: f64 = 1.3;

/// What a text is for: its size, and how much of it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Term,
    Label,
    Note,
}

impl Style {
    pub fn font_size(self) -> f64 {
        match self {
            Style::Term => 15.0,
            Style::Label | Style::Note => 12.0,
        }
    }

    pub fn line_height(self) -> f64 {
        self.font_size() * LINE_HEIGHT
    }

    pub fn width(self, line: &str) -> f64 {
        columns(line) as f64 * self.font_size() * COLUMN_WIDTH
    }

    /// The most columns and lines. What does not fit gives way to `…`.
    fn room(self) -> (usize, usize) {
        match self {
            Style::Term => (48, 6),
            Style::Label => (20, 3),
            Style::Note => (84, 12),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub lines: Vec<String>,
    pub style: Style,
}

impl Block {
    pub fn new(text: &str, style: Style) -> Block {
        let (width, height) = style.room();
        // Leaves room for combining marks, and spares the work on a huge term.
        let end = text.char_indices().nth(4 * width * height).map_or(text.len(), |(at, _)| at);
        let shown = one_line(&text[..end]);
        let mut lines = wrap(&shown, width, 0);
        if lines.len() > height || end < text.len() {
            lines.truncate(height);
            lines.last_mut().into_iter().for_each(|last| last.push('…'));
        } else if lines.len() > 1 {
            let narrower = (width / 3..=width).flat_map(|width| [0, width / 3].map(|slack| wrap(&shown, width, slack)));
            let whole_words = narrower.filter(|other| other.len() == lines.len() && other.join(" ") == shown);
            lines = whole_words.min_by_key(|other| badness(other)).unwrap_or(lines);
        }
        Block { lines, style }
    }

    pub fn size(&self) -> Size {
        let width = self.lines.iter().map(|line| self.style.width(line)).fold(0.0, f64::max);
        Size { width, height: self.lines.len() as f64 * self.style.line_height() }
    }
}

/// A term in lines of the usual width, however many it takes.
pub fn unabridged(text: &str) -> Vec<String> {
    let (width, _) = Style::Term.room();
    wrap(&one_line(text), width, width / 3)
}

pub fn columns(text: &str) -> usize {
    // Fixed-width fonts lack the long arrows, and the fonts that stand in draw them wide.
    text.chars().map(|c| if ('⟵'..='⟿').contains(&c) { 2 } else { c.width().unwrap_or(0) }).sum()
}

/// How many more brackets the text opens than it closes.
fn opened(text: &str) -> isize {
    text.matches(['(', '[', '{', '⟨', '⟦']).count() as isize - text.matches([')', ']', '}', '⟩', '⟧']).count() as isize
}

/// Lines should be even, and break outside brackets and after punctuation. It is counted in columns.
fn badness(lines: &[String]) -> usize {
    let (mut depth, mut badness) = (0, lines.iter().map(|line| columns(line)).max().unwrap_or(0));
    for line in lines {
        depth += opened(line);
        badness += 10 * depth.unsigned_abs() + if line.ends_with([';', ',', '.', '|']) { 0 } else { 5 };
    }
    badness
}

/// Breaks at spaces, and inside a word only if it is longer than a line.
/// It gives up at most `slack` columns of a line to break outside brackets.
fn wrap(text: &str, width: usize, slack: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let mut used = 0;
        let overflow = rest.char_indices().find(|&(at, c)| {
            used += columns(&rest[at..at + c.len_utf8()]);
            used > width && at > 0
        });
        let end = match overflow {
            None => rest.len(),
            Some((at, c)) => {
                let spaces = rest[..at + c.len_utf8()].rmatch_indices(' ').map(|(space, _)| space);
                let near = spaces.clone().take_while(|&space| columns(&rest[space..at]) < slack);
                spaces.take(1).chain(near).min_by_key(|&space| opened(&rest[..space])).unwrap_or(at)
            }
        };
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    lines
}
