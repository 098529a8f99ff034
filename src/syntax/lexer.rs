//! Tokens. One stretch of text may be several terminals, and a shorter token is offered where the longest is of no use.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{alpha1, char, digit1, one_of};
use nom::combinator::{opt, recognize};
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser as _};
use smallvec::SmallVec;

use super::grammar::{Case, Grammar, Mode, Terminal, TerminalKind};
use super::parser::Scope;
use super::spelling::{self, Row};
use crate::term::Sort;

type Lexed<'a> = IResult<&'a str, &'a str, ()>;

const OTHER_SPELLING: u8 = 1;
const STAND_IN: u8 = 2;
const NAME_LIKE_A_KEYWORD: u8 = 3;

/// What a token may be, each with the cost of reading it so.
pub type Readings = SmallVec<[(Terminal, u8); 4]>;

pub struct Token {
    pub length: usize,
    pub readings: Readings,
    /// Whether a minus after it cannot be a sign.
    pub ends_operand: bool,
}

/// One way to type a terminal, such as `->`, then `v`, then a star.
struct Spelled {
    text: Cow<'static, str>,
    suffix: Option<Box<str>>,
    starred: bool,
    terminal: Terminal,
    cost: u8,
}

#[derive(Default)]
pub struct Lexicon {
    /// By first byte, then longest first.
    spelled: Vec<Spelled>,
    starts: Vec<u32>,
    names: Vec<(Terminal, Case)>,
    leaves: Vec<(Terminal, Sort)>,
}

/// Arrows and mathematical symbols are told from letters at once, without Unicode's tables.
pub fn is_letter(c: char) -> bool {
    !('←'..='⯿').contains(&c) && (('α'..='ω').contains(&c) || c.is_alphabetic())
}

pub fn is_word_character(c: char) -> bool {
    is_letter(c) || c.is_ascii_digit() || ('₀'..='₉').contains(&c) || c == '_' || c == '\''
}

/// A single letter such as `λ` is a symbol, so that a name may touch it.
pub fn is_word(text: &str) -> bool {
    text.starts_with(|c| is_letter(c) || c == '_') && (text.is_ascii() || text.chars().nth(1).is_some())
}

pub fn is_operator_character(c: char) -> bool {
    c.is_ascii_punctuation() && !"()[]{};?,'_$\\".contains(c)
}

/// The length of the comment that starts the text: `None` if there is none, `Err` if it is never closed.
pub fn comment_length(text: &str) -> Option<Result<usize, ()>> {
    if text.starts_with("//") {
        return Some(Ok(text.find('\n').unwrap_or(text.len())));
    }
    text.strip_prefix("(*")?;
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0_usize);
    while let Some(pair) = bytes.get(at..at + 2) {
        (at, depth) = match pair {
            b"(*" => (at + 2, depth + 1),
            b"*)" if depth == 1 => return Some(Ok(at + 2)),
            b"*)" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(Err(()))
}

/// Passes over spaces, comments, and the `\` that continues a line.
pub fn skip_blank(mut text: &str) -> &str {
    loop {
        text = text.trim_ascii_start();
        text = match text.as_bytes().first() {
            Some(b'/' | b'(') => match comment_length(text) {
                Some(length) => &text[length.unwrap_or(text.len())..],
                None => return text,
            },
            Some(b'\\') => {
                let after = text[1..].trim_start_matches([' ', '\t']);
                if after.starts_with('\n') || after.starts_with("//") { after } else { return text }
            }
            _ => return text,
        };
    }
}

/// Parts a declared token into a symbol, the word that touches it, and a star.
fn undecorated(text: &str) -> (&str, Option<&str>, bool) {
    let (rest, starred) =
        text.strip_suffix('*').filter(|rest| !rest.is_empty()).map_or((text, false), |rest| (rest, true));
    let base = rest.trim_end_matches(|c: char| is_letter(c) || c.is_ascii_digit());
    if base.is_empty() || is_word(base) || base == "\\" {
        return (rest, None, starred);
    }
    (base, Some(&rest[base.len()..]).filter(|suffix| !suffix.is_empty()), starred)
}

fn decoration<'a>(body: fn(&'a str) -> Lexed<'a>) -> impl nom::Parser<&'a str, Output = &'a str, Error = ()> {
    let wrapped = delimited(one_of("{("), body, one_of("})"));
    alt((preceded(one_of("_^"), wrapped), preceded(opt(one_of("_^")), body)))
}

fn star(text: &str) -> Lexed<'_> {
    alt((tag("*"), tag("∗"), tag("⋆"), tag("\\ast"), tag("\\star"))).parse(text)
}

fn suffix(text: &str) -> Lexed<'_> {
    recognize((opt(char('\\')), take_while1(char::is_alphanumeric))).parse(text)
}

impl Spelled {
    /// The length of the token at the start of the text, if it is this one.
    fn length_in(&self, text: &str) -> Option<usize> {
        let mut rest = text.strip_prefix(&*self.text)?;
        if spelling::is_command(&self.text) && rest.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        let mut star_wanted = self.starred;
        if let (true, Ok((after, _))) = (star_wanted, decoration(star).parse(rest)) {
            (rest, star_wanted) = (after, false);
        }
        if let Some(wanted) = &self.suffix {
            rest = decoration(suffix).parse(rest).ok().filter(|(_, found)| spelling::identifier(found) == **wanted)?.0;
        }
        if star_wanted {
            rest = decoration(star).parse(rest).ok()?.0;
        }
        Some(text.len() - rest.len())
    }
}

impl Lexicon {
    pub fn new(grammar: &Grammar) -> Self {
        let mut lexicon = Self::default();
        let own_rows: Vec<Row> = grammar.spellings.iter().map(|line| Row::read(line)).collect();
        let mut literals = Vec::new();
        for (index, info) in grammar.terminals.iter().enumerate() {
            let terminal = Terminal(index as u16);
            match info.kind {
                TerminalKind::Literal | TerminalKind::Sign => literals.push((info.text.as_str(), terminal)),
                TerminalKind::Name(_, case) => lexicon.names.push((terminal, case)),
                TerminalKind::Leaf(sort) => lexicon.leaves.push((terminal, sort)),
                TerminalKind::End | TerminalKind::Integer => {}
            }
        }
        literals.extend(grammar.aliases.iter().map(|(text, terminal)| (text.as_str(), *terminal)));
        for &(text, terminal) in &literals {
            let (base, suffix, starred) = undecorated(text);
            let mut add = |text, cost| {
                lexicon.spelled.push(Spelled { text, suffix: suffix.map(Box::from), starred, terminal, cost });
            };
            add(Cow::Owned(base.to_owned()), 0);
            let declared = grammar.terminals[terminal.index()].mode == Mode::Object;
            let allowed = |other: &&str| {
                *other != base && !(grammar.exact && declared && other.is_ascii() && !spelling::is_command(other))
            };
            if let Some(row) = spelling::row_of(base) {
                let taken =
                    |other: &str| grammar.terminals.iter().any(|info| info.mode == Mode::Object && info.text == other);
                let free = |other: &&&str| other.is_ascii() || !taken(other);
                row.alike.iter().copied().filter(allowed).for_each(|other| add(Cow::Borrowed(other), OTHER_SPELLING));
                row.stand_ins
                    .iter()
                    .filter(free)
                    .copied()
                    .filter(allowed)
                    .for_each(|other| add(Cow::Borrowed(other), STAND_IN));
            }
            for row in own_rows.iter().filter(|row| row.alike.contains(&base)) {
                let others = row.alike.iter().filter(|other| **other != base);
                others.for_each(|other| add(Cow::Owned((*other).to_owned()), OTHER_SPELLING));
            }
        }
        lexicon.spelled.sort_unstable_by_key(|spelled| (spelled.text.as_bytes()[0], usize::MAX - spelled.text.len()));
        lexicon.starts = vec![0; 257];
        for spelled in &lexicon.spelled {
            lexicon.starts[usize::from(spelled.text.as_bytes()[0]) + 1] += 1;
        }
        for byte in 0..256 {
            lexicon.starts[byte + 1] += lexicon.starts[byte];
        }
        lexicon
    }

    fn starting_like(&self, text: &str) -> &[Spelled] {
        let byte = usize::from(text.as_bytes()[0]);
        &self.spelled[self.starts[byte] as usize..self.starts[byte + 1] as usize]
    }
}

pub struct Lexer<'g> {
    pub grammar: &'g Grammar,
    pub mode: Mode,
}

impl Lexer<'_> {
    fn is_active(&self, terminal: Terminal) -> bool {
        self.grammar.terminals[terminal.index()].mode <= self.mode
    }

    /// The longest token of at most `most` bytes at the start of the text, which is not empty.
    pub fn token(&self, text: &str, most: usize, scope: &dyn Scope) -> Token {
        let word = self.word(text).filter(|word| word.len() <= most);
        let digits: Lexed = digit1(text);
        let (length, readings) = match (word, digits) {
            (Some(word), _) => (word.len(), self.word_readings(word, scope)),
            (_, Ok((_, digits))) if digits.len() <= most => {
                let mut readings = self.literal_readings(digits);
                readings.push((Terminal::INTEGER, 0));
                (digits.len(), readings)
            }
            _ => return self.symbol(text, most, scope),
        };
        let kind = |reading: &(Terminal, u8)| self.grammar.terminals[reading.0.index()].kind;
        Token { length, ends_operand: readings.iter().all(|reading| kind(reading) != TerminalKind::Literal), readings }
    }

    fn word<'t>(&self, text: &'t str) -> Option<&'t str> {
        let is_symbol = |text: &str| !self.literal_readings(text).is_empty();
        let inside =
            |c: char| is_word_character(c) && c != '_' && (c.is_ascii() || !is_symbol(c.encode_utf8(&mut [0; 4])));
        let first = text.chars().next()?;
        let rest = match first {
            '\\' => {
                let command: Lexed = recognize((char('\\'), alpha1)).parse(text);
                command.ok().filter(|(_, name)| spelling::letter(name).is_some() && !is_symbol(name))?.0
            }
            '$' => text[1..].starts_with(char::is_alphabetic).then(|| &text[1..])?,
            _ => (first == '_' || (is_letter(first) && inside(first))).then_some(text)?,
        };
        let subscript = recognize((tag("_{"), digit1, char('}')));
        let parts: IResult<&str, usize, ()> = many0_count(alt((take_while1(inside), subscript, tag("_")))).parse(rest);
        Some(&text[..text.len() - parts.ok()?.0.len()])
    }

    /// The one spelling of an identifier.
    pub fn normal<'t>(&self, word: &'t str) -> Cow<'t, str> {
        if self.grammar.exact && self.mode == Mode::Object { Cow::Borrowed(word) } else { spelling::identifier(word) }
    }

    fn literal_readings(&self, text: &str) -> Readings {
        let same = self.grammar.lexicon.starting_like(text).iter().filter(|spelled| {
            spelled.text == text && spelled.suffix.is_none() && !spelled.starred && self.is_active(spelled.terminal)
        });
        same.map(|spelled| (spelled.terminal, spelled.cost)).collect()
    }

    fn word_readings(&self, word: &str, scope: &dyn Scope) -> Readings {
        let word = self.normal(word);
        let mut readings = self.literal_readings(&word);
        let reserved = |&(terminal, cost): &(Terminal, u8)| {
            cost < STAND_IN && self.grammar.terminals[terminal.index()].mode == Mode::Object
        };
        if !self.add_leaves(&word, scope, &mut readings) && scope.allows_names() && !readings.iter().any(reserved) {
            let cost = if readings.is_empty() { 0 } else { NAME_LIKE_A_KEYWORD };
            self.add_names(&word, cost, &mut readings);
        }
        readings
    }

    fn add_leaves(&self, word: &str, scope: &dyn Scope, readings: &mut Readings) -> bool {
        let sorts = scope.sorts(word);
        if !sorts.is_empty() {
            let leaves = self.grammar.lexicon.leaves.iter().filter(|(_, sort)| sorts.has(*sort));
            readings.extend(leaves.map(|&(terminal, _)| (terminal, 0)));
        }
        !sorts.is_empty()
    }

    fn add_names(&self, word: &str, cost: u8, readings: &mut Readings) {
        let case = if word.starts_with(char::is_uppercase) { Case::Capital } else { Case::Lower };
        let fitting = self.grammar.lexicon.names.iter().filter(|(_, wanted)| [Case::Any, case].contains(wanted));
        readings.extend(fitting.filter(|_| !word.starts_with('$')).map(|&(terminal, _)| (terminal, cost)));
    }

    fn symbol(&self, text: &str, most: usize, scope: &dyn Scope) -> Token {
        let (mut length, mut readings) = (0, Readings::new());
        for spelled in self.grammar.lexicon.starting_like(text) {
            let found = spelled.length_in(text).filter(|&found| found <= most && found >= length);
            if let Some(found) = found.filter(|_| self.is_active(spelled.terminal) && !is_word(&spelled.text)) {
                if found > std::mem::replace(&mut length, found) {
                    readings.clear();
                }
                readings.push((spelled.terminal, spelled.cost));
            }
        }
        let quoted: Lexed = delimited(char('"'), take_till(|c| c == '"'), char('"')).parse(text);
        if let (true, Ok((_, name))) = (self.mode >= Mode::Rule, quoted)
            && (3..=most).contains(&(name.len() + 2))
        {
            (length, readings) = (name.len() + 2, self.literal_readings(name));
            if readings.is_empty() {
                self.add_names(name, 0, &mut readings);
            }
        } else if length <= 1 && text.starts_with('?') && self.add_leaves("?", scope, &mut readings) {
            length = 1;
        }
        let run = || text.find(|c| !is_operator_character(c)).unwrap_or(text.len());
        if length == 0 {
            let command: Lexed = recognize((char('\\'), alpha1)).parse(text);
            length = command.map_or(run().max(text.ceil_char_boundary(1)), |(_, name)| name.len());
        } else if self.mode == Mode::Object && run() > length && comment_length(&text[length..]).is_none() {
            (length, readings) = (run(), Readings::new());
        }
        Token { length, readings, ends_operand: text.starts_with([')', '?']) }
    }
}
