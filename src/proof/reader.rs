//! Goes through a proof file, and hands each item to the reader of its layout.
//! It always gives a proof, and goes on after an error.

use super::declarations::keyword;
use super::scan::{self, Scanned, Until};
use super::{Item, ItemKind, Proof};
use crate::diagnostic::{Diagnostic, Span};

/// How often a bracket that is never closed may be followed to the end of the file.
const MOST_RESCANS: usize = 20;

/// What the frame has to know of a system's notation.
pub trait Notation {
    /// The length of the relation symbol that starts the line, if it is a step of a sequence.
    fn step(&mut self, line: &str) -> Option<usize>;
    /// Whether the text is a judgment or a condition, where the words `defined` may be terms of any sort.
    fn reads(&mut self, text: &str, defined: &hashbrown::HashSet<&str>) -> bool;
    fn is_exact(&self) -> bool;
}

pub(super) struct Reader<'t> {
    pub text: &'t str,
    pub at: usize,
    /// Where the last thing read ends.
    pub end: usize,
    pub notation: &'t mut dyn Notation,
    pub proof: Proof,
    pub errors: Vec<Diagnostic>,
    /// The words that `def` and `given` have declared so far.
    pub defined: hashbrown::HashSet<&'t str>,
    /// The `theorem NAME:` that waits for its derivation: where it starts, and the name.
    pub heading: Option<(usize, Span)>,
    /// The next `by`, from an earlier look ahead.
    pub next_by: Option<Scanned>,
    rescans: usize,
}

pub fn read(text: &str, notation: &mut dyn Notation) -> (Proof, Vec<Diagnostic>) {
    let mut reader = Reader::new(notation);
    reader.read_lines(text, Span::new(0, text.len()));
    reader.finish()
}

impl<'t> Reader<'t> {
    pub fn new(notation: &'t mut dyn Notation) -> Self {
        let (proof, errors, defined) = Default::default();
        Self { text: "", at: 0, end: 0, notation, proof, errors, defined, heading: None, next_by: None, rescans: 0 }
    }

    /// Reads a stretch of whole lines. Nothing in it reaches past its end, except a `theorem` heading.
    pub fn read_lines(&mut self, text: &'t str, lines: Span) {
        (self.text, self.at, self.next_by) = (&text[..lines.end], lines.start, None);
        while self.skip_blank() {
            match keyword(self.rest()) {
                Some((word, rest)) => self.declaration(&word.to_ascii_lowercase(), lines.end - rest.len()),
                None if self.rest().starts_with(['}', ';']) => self.stray(),
                None => self.derivation(),
            }
        }
    }

    pub fn finish(mut self) -> (Proof, Vec<Diagnostic>) {
        self.drop_heading();
        (self.proof, self.errors)
    }

    /// Adds a tree that was read elsewhere. A waiting heading names it; its name is returned.
    pub fn push_figure(&mut self, kind: ItemKind, name: Option<Span>, span: Span) -> Option<Span> {
        let (start, name) = self.heading.take().map_or((span.start, name), |(start, name)| (start, Some(name)));
        self.end = span.end;
        self.push(kind, name, start);
        name
    }

    /// Adds a `def` that was read elsewhere.
    pub fn push_definition(&mut self, word: &'t str, name: Span, meaning: Span) {
        self.defined.insert(word);
        self.end = meaning.end;
        self.push(ItemKind::Def(meaning), Some(name), name.start);
    }

    pub fn reads_text(&mut self, text: &str) -> bool {
        self.notation.reads(text, &self.defined)
    }

    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// Returns whether any text is left.
    pub fn skip_blank(&mut self) -> bool {
        self.at = scan::skip_blank(self.text, self.at);
        while self.rest().starts_with("(*") {
            self.errors.push(
                Diagnostic::error("syntax", Span::new(self.at, self.at + 2), "this comment is never closed")
                    .help("end it with `*)`"),
            );
            self.rescans += 1;
            let mut starts = self.rest().match_indices('\n').map(|(end, _)| self.at + end + 1);
            let heading = starts.find(|&start| self.rescans < MOST_RESCANS && scan::is_heading(&self.text[start..]));
            self.at = heading.map_or(self.text.len(), |start| scan::skip_blank(self.text, start));
        }
        self.at < self.text.len()
    }

    /// Whether the file ends here, or a declaration starts.
    pub fn is_at_end(&self) -> bool {
        self.at == self.text.len() || keyword(self.rest()).is_some()
    }

    pub fn reads(&mut self, span: Span) -> bool {
        self.reads_text(&self.text[span.range()])
    }

    /// Reports an error, which puts the shape of `node` in doubt.
    pub fn fail(&mut self, error: Diagnostic, node: Option<usize>) {
        self.errors.push(error);
        node.into_iter().for_each(|node| self.proof.nodes[node].broken = true);
    }

    pub fn span(&self, part: &str) -> Span {
        Span::of(part, self.text)
    }

    pub fn indentation(&self, at: usize) -> &'t str {
        let line = &self.text[self.text[..at].rfind('\n').map_or(0, |end| end + 1)..at];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// The logical line from `start`. If a bracket in it is never closed, only its first line is given up.
    pub fn line(&mut self, start: usize) -> Scanned {
        let until = if self.rescans < MOST_RESCANS { Until::LogicalLine } else { Until::PhysicalLine };
        let line = scan::judgment(self.text, start, until);
        if line.open == 0 || scan::same_line(self.text, start, line.stop_at) {
            return line;
        }
        self.rescans += usize::from(line.stop_at - start > 2000);
        scan::judgment(self.text, start, Until::PhysicalLine)
    }

    fn stray(&mut self) {
        let (span, symbol) = (Span::new(self.at, self.at + 1), &self.rest()[..1]);
        let error = Diagnostic::error("syntax", span, format!("this `{symbol}` comes after the derivation has ended"));
        self.errors.push(error.help("remove it, or look for a `{` that is missing or a `}` too many above"));
        self.at = self.text.len() - self.rest().trim_start_matches(['}', ';', ' ', '\t', '\n']).len();
    }

    pub fn drop_heading(&mut self) {
        if let Some((_, name)) = self.heading.take() {
            let error = Diagnostic::error(
                "syntax",
                name,
                format!("the theorem `{}` has no derivation", &self.text[name.range()]),
            );
            self.errors.push(error.help("write its judgment on the next line, with `by ?` if it is not proved yet"));
        }
    }

    pub fn push(&mut self, kind: ItemKind, name: Option<Span>, start: usize) {
        self.proof.items.push(Item { kind, name, span: Span::new(start, self.end.max(start)) });
    }

    fn derivation(&mut self) {
        let (start, name) = self.heading.take().map_or((self.at, None), |(start, name)| (start, Some(name)));
        let (first_node, line) = (self.proof.nodes.len(), self.line(self.at));
        if self.is_braced(line) {
            self.braces();
        } else if let Some(sequence) = self.sequence(line) {
            return self.push(ItemKind::Sequence(sequence), name, start);
        } else {
            self.indented();
        }
        if self.proof.nodes.len() > first_node {
            self.push(ItemKind::Tree(first_node..self.proof.nodes.len()), name, start);
        }
    }
}
