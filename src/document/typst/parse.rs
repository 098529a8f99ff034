//! Parses Typst's markup and code. Whatever it does not understand becomes plain text, so it always reaches the end.

use std::ops::Range;
use std::rc::Rc;

use nom::bytes::complete::take_while_m_n;
use nom::character::complete::{char, satisfy};
use nom::combinator::recognize;
use nom::multi::fold_many_m_n;
use nom::{IResult, Parser as _};

use super::syntax::{Arena, Argument, Id, Syntax, Word};
use crate::document::forest::Forest;
use crate::document::mapped::Source;
use crate::document::piece::{self, Piece};
use crate::document::problem::Fault;
use crate::document::{MAX_NAME, MAX_NESTING};
use crate::limits::deep;

/// How many fields or modifiers a name may have.
const MAX_FIELDS: usize = 8;

/// How far a line break and indentation may part a branch from its `else`.
const ELSE_REACH: usize = 256;

pub struct Parsed {
    pub root: Id,
    pub raw_blocks: Vec<Range<usize>>,
}

pub struct Parser<'a> {
    text: &'a str,
    pub rest: &'a str,
    /// For an imported file, the import that all its text points at.
    origin: Option<Source>,
    depth: usize,
    /// Whether a bracket was reported as unclosed. Those around it are then no news.
    has_run_out: bool,
    raw_blocks: Vec<Range<usize>>,
    pub arena: &'a mut Arena,
    forest: &'a mut Forest,
}

pub fn parse(text: &str, origin: Option<Source>, arena: &mut Arena, forest: &mut Forest) -> Parsed {
    let mut parser =
        Parser { text, rest: text, origin, depth: 0, has_run_out: false, raw_blocks: Vec::new(), arena, forest };
    let root = parser.markup(false);
    Parsed { root, raw_blocks: parser.raw_blocks }
}

/// A name and its fields, made of the characters that `inside` allows.
pub fn dotted(input: &str, inside: fn(char) -> bool) -> IResult<&str, &str> {
    let part = || (satisfy(move |c| c.is_alphabetic() || (c == '_' && inside(c))), take_while_m_n(0, MAX_NAME, inside));
    recognize((part(), fold_many_m_n(0, MAX_FIELDS, (char('.'), part()), || (), |(), _| ()))).parse(input)
}

fn code_name(input: &str) -> Option<&str> {
    dotted(input, |c| c.is_alphanumeric() || c == '_' || c == '-').ok().map(|(_, name)| name)
}

/// The parts of a sequence, with neighbouring pieces gathered into one literal.
#[derive(Default)]
pub struct Parts {
    pub pieces: Vec<Piece>,
    ids: Vec<Id>,
}

impl<'a> Parser<'a> {
    pub fn add(&mut self, syntax: Syntax) -> Id {
        self.arena.push(Rc::new(syntax));
        self.arena.len() - 1
    }

    pub fn append(&mut self, parts: &mut Parts, id: Id) {
        if !parts.pieces.is_empty() {
            parts.ids.push(self.add(Syntax::Literal(std::mem::take(&mut parts.pieces))));
        }
        parts.ids.push(id);
    }

    pub fn join(&mut self, mut parts: Parts) -> Id {
        let last = self.add(Syntax::Literal(std::mem::take(&mut parts.pieces)));
        if parts.ids.is_empty() {
            return last;
        }
        parts.ids.push(last);
        self.add(Syntax::Sequence(parts.ids))
    }

    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    /// Moves past so many bytes, and tells where they are.
    pub fn advance(&mut self, bytes: usize) -> Source {
        let start = self.text.len() - self.rest.len();
        self.rest = &self.rest[bytes..];
        self.origin.unwrap_or(Source::new(start, start + bytes))
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    pub fn word(&mut self, text: &str) -> Word {
        Word { text: text.to_owned(), source: self.advance(text.len()) }
    }

    pub fn copy_char(&mut self, pieces: &mut Vec<Piece>) {
        if let Some(c) = self.peek() {
            piece::push_char(pieces, c, self.advance(c.len_utf8()));
        }
    }

    /// Parses what is inside a pair of brackets.
    pub fn bracketed<T>(&mut self, open: &str, close: &str, inside: impl FnOnce(&mut Self) -> T) -> T {
        let opener = self.advance(open.len());
        let parsed = self.nested(inside);
        if !self.eat(close) && self.origin.is_none() && !std::mem::replace(&mut self.has_run_out, true) {
            self.forest.report(Fault::Unclosed(open), opener.range());
        }
        parsed
    }

    pub fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        if self.depth >= MAX_NESTING {
            let place = self.advance(0);
            self.forest.report(Fault::TooDeep, place.range());
            (self.rest, self.has_run_out) = ("", true);
        }
        self.depth += 1;
        let parsed = deep(|| inside(self));
        self.depth -= 1;
        parsed
    }

    pub fn skip_comment(&mut self) -> bool {
        if self.eat("//") {
            self.rest = self.rest.trim_start_matches(|c| c != '\n' && c != '\r');
            return true;
        }
        let mut depth = usize::from(self.eat("/*"));
        let is_comment = depth > 0;
        while let Some(c) = self.peek().filter(|_| depth > 0) {
            match () {
                () if self.eat("/*") => depth += 1,
                () if self.eat("*/") => depth -= 1,
                () => _ = self.advance(c.len_utf8()),
            }
        }
        is_comment
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start();
        while self.skip_comment() {
            self.rest = self.rest.trim_start();
        }
    }

    fn skip_spaces(&mut self) {
        self.rest = self.rest.trim_start_matches([' ', '\t']);
    }

    fn markup(&mut self, is_bracketed: bool) -> Id {
        let (mut parts, mut depth) = (Parts::default(), 0_usize);
        while let Some(c) = self.peek() {
            match c {
                ']' if is_bracketed && depth == 0 => break,
                '[' | ']' => {
                    depth = if c == '[' { depth + 1 } else { depth.saturating_sub(1) };
                    self.copy_char(&mut parts.pieces);
                }
                '#' | '$' | '`' => {
                    let id = if self.eat("#") { self.embedded() } else { self.atom() };
                    self.append(&mut parts, id);
                }
                '\\' => self.escape(&mut parts.pieces),
                ':' if self.eat("://") => {}
                '*' | '_' if !self.rest[1..].starts_with(')') && !self.is_inside_word() => _ = self.advance(1),
                '~' if self.eat("~") => parts.pieces.push(Piece::Space),
                _ if self.skip_comment() => {}
                _ => self.copy_char(&mut parts.pieces),
            }
        }
        self.join(parts)
    }

    fn is_inside_word(&self) -> bool {
        let before = &self.text[..self.text.len() - self.rest.len()];
        before.ends_with(char::is_alphanumeric) && self.rest[1..].starts_with(char::is_alphanumeric)
    }

    /// A backslash and what it protects, or a line break.
    pub fn escape(&mut self, pieces: &mut Vec<Piece>) {
        self.advance(1);
        let hex = self
            .rest
            .strip_prefix("u{")
            .map(|rest| &rest[..rest.len() - rest.trim_start_matches(|c: char| c.is_ascii_hexdigit()).len()]);
        match hex.and_then(|hex| Some((hex.len(), char::from_u32(u32::from_str_radix(hex, 16).ok()?)?))) {
            Some((digits, c)) => {
                piece::push_char(pieces, c, self.advance(digits + 2));
                self.eat("}");
            }
            None if self.peek().is_some_and(char::is_whitespace) => pieces.push(Piece::Break),
            None => self.copy_char(pieces),
        }
    }

    pub fn string(&mut self) -> Vec<Piece> {
        self.bracketed("\"", "\"", |parser| {
            let mut pieces = Vec::new();
            while let Some(c) = parser.peek().filter(|c| *c != '"') {
                if c == '\\' { parser.escape(&mut pieces) } else { parser.copy_char(&mut pieces) }
            }
            pieces
        })
    }

    fn raw(&mut self) -> Id {
        let fence = &self.rest[..self.rest.len() - self.rest.trim_start_matches('`').len()];
        self.advance(fence.len());
        let length = if fence.len() == 2 { 0 } else { self.rest.find(fence).unwrap_or(self.rest.len()) };
        let (end, mut pieces) = (self.rest.len() - length, Vec::new());
        if fence.len() > 2 && self.rest[..length].contains('\n') {
            let block = self.advance(length);
            self.raw_blocks.push(block.range());
        }
        while self.rest.len() > end {
            self.copy_char(&mut pieces);
        }
        self.eat(fence);
        self.add(Syntax::Literal(pieces))
    }

    /// The code after a `#`.
    pub fn embedded(&mut self) -> Id {
        let id = self.postfixed();
        self.eat(";");
        id
    }

    /// Operands with operators between them, up to the end of the line. Only `+` is run, as joining.
    fn expression(&mut self) -> Id {
        const OPERATORS: [&str; 16] =
            ["==", "!=", "<=", ">=", "+=", "<", ">", "=", "+", "-", "*", "/", "and ", "or ", "in ", "not "];
        let (mut operands, mut other) = (vec![self.postfixed()], None);
        loop {
            self.skip_spaces();
            let operator = OPERATORS.iter().find(|operator| self.rest.starts_with(**operator));
            let Some(operator) = operator.filter(|_| !self.rest.starts_with("//") && !self.rest.starts_with("/*"))
            else {
                break;
            };
            if self.eat("=>") {
                return self.function(operands[0]);
            }
            let operator = self.word(operator);
            other = other.or((operator.text != "+").then_some(operator));
            self.skip_blanks();
            operands.push(self.postfixed());
        }
        match other {
            Some(operator) => self.add(Syntax::Opaque(operator, operands)),
            None if operands.len() == 1 => operands[0],
            None => self.add(Syntax::Sequence(operands)),
        }
    }

    /// The body of a function whose parameters were parsed as an expression.
    fn function(&mut self, head: Id) -> Id {
        self.skip_blanks();
        let body = self.nested(Self::expression);
        self.add(Syntax::Function { parameters: head, body })
    }

    /// An atom, and the methods called on it.
    fn postfixed(&mut self) -> Id {
        let mut id = self.atom();
        while let Some(method) =
            self.rest.strip_prefix('.').and_then(code_name).filter(|name| self.rest[1 + name.len()..].starts_with('('))
        {
            self.advance(1);
            let method = self.word(method);
            let parts = [id].into_iter().chain(self.arguments().into_iter().map(|argument| argument.value)).collect();
            id = self.add(Syntax::Opaque(method, parts));
        }
        id
    }

    fn content_block(&mut self) -> Id {
        let markup = self.bracketed("[", "]", |parser| parser.markup(true));
        self.add(Syntax::Block(markup))
    }

    fn atom(&mut self) -> Id {
        let syntax = match self.peek() {
            Some('[') => return self.content_block(),
            Some('$') => return self.formula(),
            Some('`') => return self.raw(),
            Some('"') => Syntax::Literal(self.string()),
            Some('{') => {
                let statements = self.bracketed("{", "}", Self::statements);
                Syntax::Block(self.add(Syntax::Sequence(statements)))
            }
            Some('(') => Syntax::List(self.bracketed("(", ")", Self::argument_list)),
            _ => match code_name(self.rest) {
                Some(name) => return self.named(name),
                None => {
                    let mut number = Vec::new();
                    while self.peek().is_some_and(|c| c.is_ascii_alphanumeric() || "%.".contains(c)) {
                        self.copy_char(&mut number);
                    }
                    Syntax::Literal(number)
                }
            },
        };
        self.add(syntax)
    }

    fn named(&mut self, name: &str) -> Id {
        let word = self.word(name);
        let syntax = match name {
            "let" => return self.nested(Self::binding),
            "import" | "include" => self.import(word),
            "set" | "show" => {
                self.nested(Self::rest_of_line);
                Syntax::Sequence(Vec::new())
            }
            "if" | "for" | "while" => Syntax::Opaque(word, self.nested(Self::control_flow)),
            "context" | "return" if self.rest.starts_with(' ') => {
                self.skip_spaces();
                return self.nested(Self::postfixed);
            }
            _ if self.rest.starts_with(['(', '[']) => {
                Syntax::Call { callee: word, arguments: self.arguments(), in_math: false }
            }
            _ => Syntax::Name(word),
        };
        self.add(syntax)
    }

    fn rest_of_line(&mut self) {
        self.skip_spaces();
        self.expression();
        if self.eat(":") {
            self.skip_spaces();
            self.expression();
        }
    }

    /// A condition and its branches.
    fn control_flow(&mut self) -> Vec<Id> {
        let mut parts = Vec::new();
        for _ in ["condition", "branch"] {
            self.skip_spaces();
            parts.push(if parts.is_empty() { self.expression() } else { self.atom() });
        }
        let indent = self.rest.bytes().take(ELSE_REACH).take_while(u8::is_ascii_whitespace).count();
        if let Some(rest) = self.rest[indent..].strip_prefix("else ") {
            self.rest = rest.trim_start();
            parts.push(self.atom());
        }
        parts
    }

    fn binding(&mut self) -> Id {
        self.skip_spaces();
        let name = code_name(self.rest).unwrap_or_default();
        self.advance(name.len());
        let head = self.rest.starts_with('(').then(|| self.atom());
        self.skip_spaces();
        self.eat("=");
        let value = match head {
            Some(head) if !name.is_empty() => self.function(head),
            _ => {
                self.skip_blanks();
                self.expression()
            }
        };
        self.add(Syntax::Let { name: name.to_owned(), value })
    }

    fn import(&mut self, keyword: Word) -> Syntax {
        let is_include = keyword.text == "include";
        self.skip_spaces();
        let is_file = self.rest.starts_with('"');
        let letter = |piece: &Piece| if let Piece::Char(c, _) = piece { *c } else { ' ' };
        let text = if is_file { self.string().iter().map(letter).collect() } else { String::new() };
        let path = Word { text, source: Source { end: self.advance(0).end, ..keyword.source } };
        let length =
            if is_include { 0 } else { self.rest.find(['\n', '\r', ';', ']', '}']).unwrap_or(self.rest.len()) };
        let items = &self.rest[..length];
        self.advance(length);
        let renamings = items.split([':', ',', '(', ')']).filter_map(|item| item.split_once(" as "));
        let renamed = renamings.map(|(old, new)| (old.trim().to_owned(), new.trim().to_owned())).collect();
        Syntax::Import { path, renamed, is_include }
    }

    fn statements(&mut self) -> Vec<Id> {
        let mut statements = Vec::new();
        self.items('}', |parser| statements.push(parser.expression()));
        statements
    }

    /// Parses items up to a closing bracket, and passes over separators and anything else between them.
    fn items(&mut self, close: char, mut item: impl FnMut(&mut Self)) {
        loop {
            self.skip_blanks();
            match self.peek().filter(|c| *c != close) {
                None => break,
                Some(c) if c.is_ascii_alphanumeric() || c.is_alphabetic() || "_.[$`\"{(".contains(c) => item(self),
                Some(c) => _ = self.advance(c.len_utf8()),
            }
        }
    }

    fn argument_list(&mut self) -> Vec<Argument> {
        let mut arguments = Vec::new();
        self.items(')', |parser| {
            let is_spread = parser.eat("..");
            let name = code_name(parser.rest).filter(|name| parser.rest[name.len()..].trim_start().starts_with(':'));
            let name = name.map(|name| parser.word(name));
            if name.is_some() {
                parser.skip_blanks();
                parser.eat(":");
                parser.skip_blanks();
            }
            arguments.push(Argument { name, value: parser.expression(), is_spread });
        });
        arguments
    }

    /// Arguments in parentheses, and the blocks of content after them.
    fn arguments(&mut self) -> Vec<Argument> {
        let mut arguments =
            if self.rest.starts_with('(') { self.bracketed("(", ")", Self::argument_list) } else { Vec::new() };
        while self.rest.starts_with('[') {
            arguments.push(Argument { name: None, value: self.atom(), is_spread: false });
        }
        arguments
    }
}
