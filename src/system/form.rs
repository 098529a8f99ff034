//! One production as a rule file writes it: tokens, metavariables, and annotations in braces.

use nom::branch::alt;
use nom::bytes::complete::{take, take_till1, take_while, take_while1};
use nom::character::complete::{char, satisfy};
use nom::combinator::recognize;
use nom::sequence::delimited;
use nom::{IResult, Parser as _};

use super::Metavariables;
use super::outline::{Fault, Read};
use crate::syntax::{is_word_character, spelling};
use crate::term::Sort;
use crate::words::{closest, quote};

const ANNOTATIONS: [&str; 25] = [
    "left",
    "right",
    "none",
    "prefix",
    "postfix",
    "associative",
    "unordered",
    "binds",
    "joined",
    "means",
    "read",
    "subset",
    "context",
    "truth",
    "optional",
    "default",
    "lowercase",
    "capitalised",
    "values",
    "also",
    "conversion",
    "total",
    "is",
    "triple",
    "closed",
];

/// The most pieces in one production.
const MOST_PIECES: usize = 30;

#[derive(Clone, Debug)]
pub struct Part<'f> {
    pub text: &'f str,
    /// The sort of a metavariable; `None` for a token.
    pub sort: Option<Sort>,
    pub spaced: bool,
    /// Written `x+`.
    pub repeated: bool,
}

#[derive(Clone)]
pub struct Form<'f> {
    /// Without its annotations.
    pub text: &'f str,
    pub parts: Vec<Part<'f>>,
    pub annotations: Annotations<'f>,
    pub metavariables: Metavariables,
}

#[derive(Clone, Default)]
pub struct Annotations<'f>(pub Vec<&'f str>);

impl<'f> Annotations<'f> {
    /// Parts a text from the annotations at its end.
    pub fn split(mut text: &'f str) -> (&'f str, Self) {
        let mut found = Vec::new();
        while let Some(open) = last_group(text) {
            let inside = text[open + 1..text.len() - 1].trim();
            let mut words = inside.split_whitespace();
            if !(words.next().is_some_and(|word| ANNOTATIONS.contains(&word)) || words.next() == Some("above")) {
                break;
            }
            found.push(inside);
            text = text[..open].trim_end();
        }
        found.reverse();
        (text, Self(found))
    }

    /// What follows the word in each annotation that starts with it.
    pub fn all(&self, word: &'static str) -> impl Iterator<Item = &'f str> {
        let rests = self.0.iter().filter_map(move |annotation| annotation.strip_prefix(word));
        rests.filter(|rest| rest.is_empty() || rest.starts_with(' ')).map(str::trim)
    }

    pub fn get(&self, word: &'static str) -> Option<&'f str> {
        self.all(word).next()
    }

    pub fn has(&self, word: &'static str) -> bool {
        self.get(word).is_some()
    }

    pub fn allow_only(&self, allowed: &[&str], place: &str) -> Read<'f, ()> {
        let is_allowed = |annotation: &&&str| annotation.split_whitespace().take(2).any(|word| allowed.contains(&word));
        match self.0.iter().find(|annotation| !is_allowed(annotation)) {
            Some(other) => Err(Fault::new("bad-annotation", other, format!("`{{{other}}}` has no meaning on {place}"))),
            None => Ok(()),
        }
    }
}

/// Where the braces that end the text open.
fn last_group(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut closes = |&(_, byte): &(usize, u8)| {
        depth += i32::from(byte == b'}') - i32::from(byte == b'{');
        depth == 0
    };
    text.ends_with('}').then(|| text.bytes().enumerate().rev().find(&mut closes)).flatten().map(|(at, _)| at)
}

fn stands_alone(c: char) -> bool {
    "()[]{}⟨⟩⟦⟧,;λΛμ∀∃¬".contains(c)
}

fn is_symbol(c: char) -> bool {
    !(c.is_whitespace() || stands_alone(c) || is_word_character(c) || c == '"')
}

fn word(text: &str) -> IResult<&str, &str, ()> {
    let inside = |c| is_word_character(c) && !stands_alone(c);
    recognize((satisfy(|c| inside(c) && c != '\''), take_while(inside))).parse(text)
}

/// The alternatives of a sort: the text between the bars that no bracket or quote encloses.
pub fn alternatives(text: &str) -> Vec<&str> {
    let (mut found, mut start, mut depth, mut quoted) = (Vec::new(), 0, 0, false);
    for (at, c) in text.char_indices() {
        match c {
            '"' => quoted = !quoted,
            '(' | '[' | '{' | '⟨' | '⟦' if !quoted => depth += 1,
            ')' | ']' | '}' | '⟩' | '⟧' if !quoted => depth -= 1,
            '|' if !quoted
                && depth == 0
                && !text[..at].ends_with(is_symbol)
                && !text[at + 1..].starts_with(is_symbol) =>
            {
                found.push(text[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    found.push(text[start..].trim());
    found.retain(|alternative| !alternative.is_empty());
    found
}

impl<'f> Form<'f> {
    /// In a judgment, an arrow and the word that touches it are one token.
    pub fn read(whole: &'f str, metavariables: &Metavariables, is_judgment: bool) -> Read<'f, Self> {
        let (text, annotations) = Annotations::split(whole);
        let mut parts: Vec<Part> = Vec::new();
        let mut rest = text;
        while !rest.trim_start().is_empty() {
            let (spaced, here) = (rest.starts_with(char::is_whitespace), rest.trim_start());
            let quoted = delimited(char('"'), take_till1(|c: char| c == '"' || c.is_whitespace()), char('"'));
            let token: IResult<&str, &str, ()> = alt((quoted, take_while1(is_symbol), take(1_usize))).parse(here);
            // `μ` is a symbol in `μx. e`, unless it is a metavariable.
            let (whole, after) = here.split_at(here.find(|c| !is_word_character(c)).unwrap_or(here.len()));
            let is_declared = !whole.is_ascii() && metavariables.sort_of(&spelling::identifier(whole)).is_some();
            let found = if is_declared { Ok((after, whole)) } else { word(here) };
            let ((after, mut piece), sort) = match (found, token) {
                (Ok(found), _) => (found, metavariables.sort_of(&spelling::identifier(found.1))),
                (_, Ok(found)) => (found, None),
                _ => break,
            };
            rest = after;
            let is_arrow = piece.ends_with(|c| matches!(c, '=' | '>' | '⊢' | '←'..='⇿' | '⟵'..='⟿'));
            if let (true, Ok((after, _))) = (is_judgment && spaced && is_arrow, word(rest))
                && after.starts_with(' ')
            {
                (piece, rest) = (&here[..here.len() - after.len()], after);
            }
            let repeated = sort.is_some() && annotations.has("binds") && rest.starts_with('+');
            rest = &rest[usize::from(repeated)..];
            parts.push(Part { text: piece, sort, spaced, repeated });
        }
        if parts.is_empty() || parts.len() > MOST_PIECES {
            return Err(Fault::new(
                "bad-declaration",
                whole,
                format!("a production has between 1 and {MOST_PIECES} pieces"),
            ));
        }
        let form = Self { text, parts, annotations, metavariables: metavariables.clone() };
        form.refuse_misspelt_annotation().map(|()| form)
    }

    fn refuse_misspelt_annotation(&self) -> Read<'f, ()> {
        let Some(open) = last_group(self.text).filter(|&open| open > 0) else { return Ok(()) };
        let first = self.text[open + 1..].split([' ', '}']).next().unwrap_or_default();
        match (first.len() > 3).then(|| closest(first, ANNOTATIONS)).flatten() {
            Some(meant) => Err(Fault::new("bad-annotation", first, format!("there is no annotation {}", quote(first)))
                .help(format!("did you mean `{meant}`? If it is a keyword of your language, put it in quotes"))
                .fix(first.len(), meant)),
            None => Ok(()),
        }
    }

    pub fn slots(&self) -> impl Iterator<Item = &Part<'f>> {
        self.parts.iter().filter(|part| part.sort.is_some())
    }

    pub fn sorts(&self) -> Vec<Sort> {
        self.parts.iter().filter_map(|part| part.sort).collect()
    }

    /// The position, among the metavariables, of the one that an annotation names.
    pub fn slot_named(&self, name: &'f str) -> Read<'f, usize> {
        let mut named = self.slots().enumerate().filter(|(_, part)| part.text == name);
        match (named.next(), named.next()) {
            (Some((slot, _)), None) => Ok(slot),
            (None, _) => Err(Fault::new("unknown-metavariable", name, format!("`{}` has no part `{name}`", self.text))),
            _ => Err(Fault::new("bad-annotation", name, format!("`{}` has several parts `{name}`", self.text))
                .help(format!("number them, as `{name}1` and `{name}2`"))),
        }
    }

    /// The sort that it includes, if it is one metavariable and no sugar.
    pub fn included(&self) -> Option<Sort> {
        self.parts[0].sort.filter(|_| self.parts.len() == 1 && !self.annotations.has("means"))
    }

    /// Whether it is the same notation, whatever its annotations.
    pub fn is_like(&self, other: &Form) -> bool {
        let alike =
            |(one, other): (&Part, &Part)| one.sort == other.sort && (one.sort.is_some() || one.text == other.text);
        self.parts.len() == other.parts.len() && self.parts.iter().zip(&other.parts).all(alike)
    }
}
