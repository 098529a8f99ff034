//! Cuts a rule file into its declarations, before any notation is known.

use std::ops::Range;
use std::sync::Arc;

use nom::bytes::complete::{tag, take_till1, take_while_m_n};
use nom::character::complete::{char, space0};
use nom::combinator::rest;
use nom::sequence::{preceded, separated_pair};
use nom::{IResult, Parser as _};

use super::Origin;
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::syntax::comment_length;
use crate::words::{closest, quote};

pub const KEYWORDS: [&str; 13] = [
    "use", "syntax", "judgment", "relation", "function", "property", "remove", "rename", "strict", "notation",
    "spelling", "fragment", "outline",
];

/// Where each stretch of a translation starts, and the bytes of the source that it comes from.
pub type Places = Vec<(usize, Range<usize>)>;

pub struct File {
    pub source: Arc<Source>,
    /// The text with spaces for its comments and continued line ends. All else is a slice of this.
    pub plain: String,
    pub built_in: bool,
    /// Empty unless `plain` is a translation.
    pub places: Places,
}

impl File {
    fn place(&self, span: Span) -> Span {
        let stretch = self.places[..self.places.partition_point(|(start, _)| *start <= span.start)].last();
        stretch.map_or(span, |(_, place)| Span::new(place.start, place.end))
    }
}

fn holder<'f>(files: &'f [File], text: &str) -> Option<&'f File> {
    files.iter().find(|file| file.plain.as_bytes().as_ptr_range().contains(&text.as_ptr()))
}

/// Where a slice of some file's plain text is.
pub fn origin(files: &[File], text: &str) -> Origin {
    let found = holder(files, text)
        .map(|file| Origin { source: file.source.clone(), span: file.place(Span::of(text, &file.plain)) });
    found.unwrap_or_else(|| Origin { source: files[files.len() - 1].source.clone(), span: Span::default() })
}

/// A diagnostic whose spans count from the start of a slice of some file.
pub struct Fault<'f> {
    at: &'f str,
    diagnostic: Diagnostic,
}

pub type Read<'f, T> = Result<T, Fault<'f>>;

impl<'f> Fault<'f> {
    pub fn new(code: &'static str, at: &'f str, message: impl Into<String>) -> Self {
        Self::inside(at, Diagnostic::error(code, Span::new(0, at.len()), message))
    }

    pub fn inside(at: &'f str, diagnostic: Diagnostic) -> Self {
        Self { at, diagnostic }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.help(help), ..self }
    }

    /// Offers a text in place of the first `length` bytes of what is blamed.
    pub fn fix(self, length: usize, text: &str) -> Self {
        Self { diagnostic: self.diagnostic.fix(Span::new(0, length), text), ..self }
    }

    pub fn locate(self, files: &[File]) -> Diagnostic {
        let origin = origin(files, self.at);
        let is_translated = holder(files, self.at).is_some_and(|file| !file.places.is_empty());
        self.diagnostic
            .moved(|span| if is_translated { origin.span } else { span.shifted(origin.span.start) })
            .in_source(&origin.source)
    }
}

pub struct RuleText<'f> {
    pub premises: Vec<&'f str>,
    /// What follows the bar.
    pub label: &'f str,
    pub conclusion: &'f str,
}

impl<'f> RuleText<'f> {
    /// Its names, between commas.
    pub fn names(&self) -> &'f str {
        [" if ", " for "].iter().fold(self.label, |label, word| label.split(word).next().unwrap_or(label)).trim_end()
    }

    /// Where all of it is in the plain text.
    pub fn span(&self, plain: &str) -> Span {
        let first = Span::of(self.premises.first().unwrap_or(&self.label), plain).start;
        let line = &plain[plain[..first].rfind('\n').map_or(0, |end| end + 1)..];
        Span::new(Span::of(line.trim_start(), plain).start, Span::of(self.conclusion, plain).end)
    }
}

pub enum Declaration<'f> {
    Sort(&'f str),
    Judgment { form: &'f str, is_relation: bool },
    Rule(RuleText<'f>),
    Function { form: &'f str, equations: Vec<&'f str> },
    Property { name: &'f str, text: &'f str },
    Remove(&'f str),
    Rename { from: &'f str, to: &'f str },
    Spelling(&'f str),
    Outline(&'f str),
    Strict,
    Exact,
}

pub fn without_comments(text: &str) -> Result<String, Diagnostic> {
    let mut plain = String::with_capacity(text.len());
    while let Some(found) = text.as_bytes()[plain.len()..].iter().position(|byte| b"/(\n".contains(byte)) {
        let at = plain.len() + found;
        plain.push_str(&text[plain.len()..at]);
        let ended = (text.as_bytes()[at] == b'\n').then_some(&plain);
        let continued = ended.and_then(|plain| plain.trim_end_matches(' ').strip_suffix('\\')).map(str::len);
        match (comment_length(&text[at..]), continued) {
            (Some(Ok(length)), _) => {
                plain.extend(text[at..at + length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }))
            }
            (Some(Err(())), _) => {
                return Err(Diagnostic::error("syntax", Span::new(at, at + 2), "this comment is never closed"));
            }
            (None, Some(end)) => {
                plain.truncate(end);
                plain.extend(std::iter::repeat_n(' ', at + 1 - end));
            }
            (None, None) => plain.push_str(&text[at..=at]),
        }
    }
    plain.push_str(&text[plain.len()..]);
    plain.push('\n');
    Ok(plain)
}

/// What follows the bar, if the line is one.
fn bar(line: &str) -> Option<&str> {
    let dashes = take_while_m_n(3, usize::MAX, |c| c == '-' || c == '─');
    let found: IResult<&str, &str, ()> = preceded((space0, dashes), rest).parse(line);
    found.ok().map(|(_, label)| label).filter(|label| !label.starts_with('>')).map(str::trim)
}

fn keyword(line: &str) -> Option<(&str, &str)> {
    let (word, rest) = line.split_at(line.find(' ').unwrap_or(line.len()));
    let word = if word == "judgement" { "judgment" } else { word };
    KEYWORDS.contains(&word).then(|| (word, rest.trim()))
}

pub fn declarations(plain: &str) -> Read<'_, Vec<Declaration<'_>>> {
    let lines: Vec<&str> = plain.lines().filter(|line| !line.trim().is_empty()).map(str::trim_end).collect();
    let join = |first: &str, last: &str| &plain[Span::of(first, plain).start..Span::of(last, plain).end];
    let mut found = Vec::new();
    for block in lines.chunk_by(|_, next| keyword(next).is_none()) {
        let Some((word, rest)) = keyword(block[0]) else {
            rules(block, &mut found)?;
            continue;
        };
        let mut body = &block[1..];
        match (word, rest) {
            ("syntax", "") => {
                let groups = body.chunk_by(|_, next| next.trim_start().starts_with('|'));
                let sorts = groups.take_while(|group| group[0].starts_with([' ', '\t']));
                let sorts: Vec<_> = sorts.collect();
                body = &body[sorts.iter().map(|group| group.len()).sum()..];
                found
                    .extend(sorts.iter().map(|group| Declaration::Sort(join(group[0], group[group.len() - 1]).trim())));
            }
            ("judgment" | "relation", _) => {
                found.push(Declaration::Judgment { form: needed(rest, block[0])?, is_relation: word == "relation" })
            }
            ("function", _) => {
                let equations = std::mem::take(&mut body).iter().map(|line| line.trim()).collect();
                found.push(Declaration::Function { form: needed(rest, block[0])?, equations });
            }
            ("property", _) => {
                let whole = join(rest, block[block.len() - 1]);
                let parts: IResult<&str, _, ()> =
                    separated_pair(take_till1(|c| c == ':' || c == ' '), (space0, char(':')), nom::combinator::rest)
                        .parse(whole);
                let (_, (name, text)) =
                    parts.map_err(|_| malformed(block[0], "property NAME: premises ⟹ conclusion"))?;
                found.push(Declaration::Property { name, text: text.trim() });
                body = &[];
            }
            ("rename", _) => {
                let parts: IResult<&str, _, ()> =
                    separated_pair(take_till1(|c| c == ' '), tag(" to "), nom::combinator::rest).parse(rest);
                let (_, (from, to)) = parts.map_err(|_| malformed(block[0], "rename E to C"))?;
                found.push(Declaration::Rename { from, to: to.trim() });
            }
            ("remove", _) => found.push(Declaration::Remove(needed(rest, block[0])?)),
            ("spelling", _) => found.push(Declaration::Spelling(needed(rest, block[0])?)),
            ("outline", _) => found.push(Declaration::Outline(needed(rest, block[0])?)),
            ("strict", "") => found.push(Declaration::Strict),
            ("notation", "exact") => found.push(Declaration::Exact),
            ("use", _) => drop(needed(rest, block[0])?),
            ("fragment", "") => {}
            _ => return Err(malformed(block[0], if word == "notation" { "notation exact" } else { word })),
        }
        rules(body, &mut found)?;
    }
    Ok(found)
}

fn needed<'f>(rest: &'f str, line: &'f str) -> Read<'f, &'f str> {
    if rest.is_empty() {
        Err(Fault::new("bad-declaration", line, format!("something must follow {}", quote(line))))
    } else {
        Ok(rest)
    }
}

pub fn malformed<'f>(line: &'f str, form: &str) -> Fault<'f> {
    Fault::new("bad-declaration", line, format!("this should have the form `{form}`"))
}

fn rules<'f>(mut lines: &[&'f str], found: &mut Vec<Declaration<'f>>) -> Read<'f, ()> {
    while let Some(&first) = lines.first() {
        let word = first.split_whitespace().next().unwrap_or_default();
        let meant = (word.len() > 3 && first.starts_with(word)).then(|| closest(word, KEYWORDS)).flatten();
        let at = lines.iter().position(|line| bar(line).is_some()).filter(|_| meant.is_none());
        let Some(at) = at else {
            let fault = Fault::new(
                "bad-declaration",
                first.trim(),
                "this is neither a declaration nor part of a rule",
            )
            .help(match meant {
                Some(keyword) => format!("did you mean `{keyword}`, in the first column?"),
                None => {
                    "a rule is its premises, a bar `---- Name`, and its conclusion; sorts are indented under `syntax`"
                        .into()
                }
            });
            let meant = meant.filter(|_| first.starts_with(word));
            return Err(if let Some(keyword) = meant { fault.fix(word.len(), keyword) } else { fault });
        };
        let Some(conclusion) = lines.get(at + 1).filter(|line| bar(line).is_none()) else {
            return Err(Fault::new("bad-declaration", lines[at].trim(), "this rule has no conclusion under its bar"));
        };
        let premises = lines[..at].iter().flat_map(|line| line.split("   ")).flat_map(|part| part.split('\t'));
        let premises = premises.map(str::trim).filter(|premise| !premise.is_empty()).collect();
        let label = bar(lines[at]).filter(|label| !label.is_empty());
        let label = label
            .ok_or_else(|| Fault::new("bad-declaration", lines[at].trim(), "this rule needs a name after its bar"))?;
        found.push(Declaration::Rule(RuleText { premises, label, conclusion: conclusion.trim() }));
        lines = &lines[at + 2..];
    }
    Ok(())
}
