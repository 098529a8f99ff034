//! The lines of a proof file that start with a keyword.

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till1, take_while1};
use nom::character::complete::{char, multispace0, space0, space1};
use nom::combinator::peek;
use nom::sequence::terminated;
use nom::{IResult, Parser as _};

use super::ItemKind;
use super::reader::Reader;
use super::scan::{self, Stop, Until};
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::is_word_character;

pub const KEYWORDS: [&str; 8] = ["use", "def", "given", "assume", "function", "theorem", "lemma", "program"];

/// What the file's first `use` line names.
pub fn named_system(text: &str) -> Option<Span> {
    let mut at = scan::skip_blank(text, 0);
    while at < text.len() {
        let line = scan::judgment(text, at, Until::PhysicalLine);
        if let Some((_, rest)) = keyword(&text[at..]).filter(|(word, _)| word.eq_ignore_ascii_case("use")) {
            return Some(use_argument(text, text.len() - rest.len()));
        }
        at = scan::skip_blank(text, text.ceil_char_boundary(line.stop_at + 1));
    }
    None
}

fn use_argument(text: &str, at: usize) -> Span {
    let quoted = text[at..]
        .strip_prefix('"')
        .and_then(|rest| rest.find(['"', '\n']).filter(|&end| rest[end..].starts_with('"')));
    quoted.map_or_else(|| scan::judgment(text, at, Until::PhysicalLine).text, |length| Span::new(at, at + length + 2))
}

/// The keyword that starts a declaration, and what follows it.
pub fn keyword(text: &str) -> Option<(&str, &str)> {
    let words = KEYWORDS.map(tag_no_case);
    let found: IResult<&str, &str, ()> =
        terminated(alt(words), (space1, peek(take_till1(|c| matches!(c, ':' | '=' | '\n' | ','))))).parse(text);
    found.ok().map(|(rest, word)| (word, rest))
}

impl Reader<'_> {
    fn malformed(&mut self, start: usize, form: &str) {
        let line = scan::judgment(self.text, start, Until::PhysicalLine);
        self.errors.push(Diagnostic::error("syntax", line.text, format!("this line should have the form `{form}`")));
        self.at = self.text[start..].find('\n').map_or(self.text.len(), |end| start + end);
    }

    /// The rest of a declaration's line.
    fn declared_text(&mut self, from: usize) -> Span {
        let line = self.line(from);
        let end = if line.stop == Stop::By || line.stop == Stop::Hole {
            self.text[line.stop_at..].find('\n').map_or(self.text.len(), |end| line.stop_at + end)
        } else {
            line.text.end
        };
        (self.at, self.end) = (end.max(line.stop_at), end);
        self.span(self.text[from..end].trim().trim_end_matches(';'))
    }

    pub(super) fn declaration(&mut self, word: &str, from: usize) {
        let (start, rest) = (self.at, &self.text[from..]);
        let name = || take_while1(|c| is_word_character(c) || "$\\-.".contains(c));
        let heading: IResult<&str, &str, ()> =
            terminated(take_till1(|c| c == ':' || c == '\n'), (char(':'), space0)).parse(rest);
        self.drop_heading();
        match word {
            "use" => {
                let argument = use_argument(self.text, from);
                (self.at, self.end) = (argument.end, argument.end);
                self.push(ItemKind::Use(argument), None, start);
            }
            "def" => {
                let head: IResult<&str, &str, ()> =
                    terminated(name(), (multispace0, alt((tag(":="), tag("="))), space0)).parse(rest);
                let Ok((body, name)) = head else { return self.malformed(start, "def NAME = term") };
                let from = self.span(body).start;
                let text = if name.starts_with('$') { self.until_semicolon(from) } else { self.declared_text(from) };
                self.defined.insert(name);
                self.push(ItemKind::Def(text), Some(self.span(name)), start);
            }
            "given" => {
                let line = &self.text[self.declared_text(from).range()];
                let (names, sort) =
                    line.split_once(':').map_or((line, None), |(names, sort)| (names, Some(self.span(sort.trim()))));
                let names: Vec<&str> = names.split([',', ' ']).filter(|name| !name.is_empty()).collect();
                self.defined.extend(&names);
                self.push(
                    ItemKind::Given { names: names.into_iter().map(|name| self.span(name)).collect(), sort },
                    None,
                    start,
                );
            }
            "assume" => {
                let whole = self.declared_text(from);
                let head: IResult<&str, &str, ()> =
                    terminated(name(), (space0, char(':'), space0)).parse(&self.text[whole.range()]);
                let named = head.ok().filter(|(body, _)| !body.starts_with(['=', ':']) && !self.reads(whole));
                let (text, name) = named.map_or((whole, None), |(body, name)| (self.span(body), Some(self.span(name))));
                self.push(ItemKind::Assume(text), name, start);
            }
            "function" => {
                let text = self.declared_text(from);
                self.push(ItemKind::Function(text), None, start);
            }
            _ => {
                let Ok((body, name)) = heading else { return self.malformed(start, &format!("{word} NAME:")) };
                self.at = self.span(body).start;
                if word == "program" {
                    self.program(start, self.span(name.trim()))
                } else {
                    self.heading = Some((start, self.span(name.trim())))
                }
            }
        }
    }

    fn until_semicolon(&mut self, from: usize) -> Span {
        let scanned = scan::judgment(self.text, from, Until::Semicolon);
        if scanned.stop != Stop::Semicolon {
            return self.declared_text(from);
        }
        (self.at, self.end) = (scanned.stop_at + 1, scanned.stop_at + 1);
        scanned.text
    }

    /// A program goes on until the next declaration or, if it is indented, until the indentation ends.
    fn program(&mut self, start: usize, name: Span) {
        let (outer, from) = (self.indentation(start).len(), self.at);
        let mut indented = None;
        self.end = from;
        while self.skip_blank() && !self.is_at_end() {
            let inside = self.indentation(self.at).len() > outer;
            if !scan::same_line(self.text, start, self.at.min(start + 10_000))
                && *indented.get_or_insert(inside)
                && !inside
            {
                break;
            }
            let line = scan::judgment(self.text, self.at, Until::PhysicalLine);
            self.at = if matches!(line.stop, Stop::By | Stop::Hole) { line.stop_at + 1 } else { line.stop_at };
            self.end = line.text.end;
        }
        self.push(ItemKind::Program(Span::new(from, self.end)), Some(name), start);
    }
}
