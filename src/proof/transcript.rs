//! A document's `hence:` lines and judgments, copied in order into one text that a proof's spans can point into.
//! Invariant: every stretch of that text can be traced back to the author's document.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, Span};
use crate::document::{self, Citation, Mapped, Problem, Reading, UnknownMacro};

pub struct Transcript {
    pub text: String,
    pub(super) figures: Vec<Figure>,
    /// The `hence:` lines after the last figure.
    pub(super) last_lines: Span,
    /// What the readers could not read, and the files that they missed.
    pub(super) errors: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
    /// Whether a part that may hold trees was not read.
    pub is_partial: bool,
    /// The lines of `text`, each with where it starts.
    lines: Vec<(usize, Origin)>,
}

enum Origin {
    Copied(Mapped, Vec<UnknownMacro>),
    /// A line of our own, that stands for this stretch of the document.
    StandsFor(Range<usize>),
}

pub(super) struct Figure {
    /// The `hence:` lines between it and the figure before it.
    pub lines_before: Span,
    pub span: Span,
    /// Premises first.
    pub nodes: Vec<Node>,
    /// What it is called as a theorem, if another figure cites it.
    pub name: Option<Span>,
    /// Whether some of it could not be read.
    pub broken: bool,
}

pub(super) struct Node {
    pub judgment: Span,
    pub label: Option<Span>,
    pub condition: Option<Span>,
    pub premises: Vec<usize>,
    pub bar: bool,
    pub hole: bool,
    pub cites: Option<Citation>,
    /// Whether it looks like the name of a subtree.
    pub is_name: bool,
    /// For a leaf that names a figure, that figure's conclusion.
    pub named_judgment: Option<Span>,
    pub abbreviation: Option<Abbreviation>,
}

/// The other way to read a judgment such as `Γ = x : int ⊢ x : int`.
#[derive(Clone, Copy)]
pub(super) struct Abbreviation {
    pub name: Span,
    pub meaning: Span,
    pub judgment: Span,
}

impl Transcript {
    pub fn new(reading: Reading) -> Self {
        // Offset 0 stays free for what is about the whole file.
        let (text, last_lines) = ("\n".into(), Span::default());
        let (figures, errors, warnings, lines) = Default::default();
        let mut transcript =
            Self { text, figures, last_lines, errors, warnings, is_partial: reading.is_partial, lines };
        let conclusions: Vec<Mapped> = reading.figures.iter().map(|figure| figure.root().judgment.clone()).collect();
        let mut directives = reading.directives.into_iter().peekable();
        let mut problems = reading.problems.into_iter().peekable();
        let mut names = hashbrown::HashMap::<String, usize>::new();
        for figure in reading.figures {
            let place = figure.span.clone();
            let before = std::iter::from_fn(|| directives.next_if(|line| line.offset(0) < place.end));
            let lines_before = transcript.copy_lines(before);
            while let Some(problem) = problems.next_if(|problem| problem.span.end <= place.start) {
                transcript.note(problem, true);
            }
            let (start, known_errors) = (transcript.text.len(), transcript.errors.len());
            let name = figure.name.map(|name| {
                let letters: String = name.chars().filter(|&c| c.is_alphanumeric() || c == '\'').collect();
                let uses = names.entry(letters.clone()).and_modify(|uses| *uses += 1).or_insert(1);
                let name = match (*uses, letters.is_empty()) {
                    (uses, true) => format!("marked tree {uses}"),
                    (1, false) => format!("tree {letters}"),
                    (uses, false) => format!("tree {letters}.{uses}"),
                };
                transcript.add(&name, Origin::StandsFor(place.clone()))
            });
            while let Some(problem) = problems.next_if(|problem| problem.span.start < place.end) {
                transcript.note(problem, true);
            }
            let nodes = figure.nodes.into_iter().map(|node| transcript.copy_node(node, &conclusions)).collect();
            let (span, broken) = (Span::new(start, transcript.text.len() - 1), transcript.errors.len() > known_errors);
            transcript.figures.push(Figure { lines_before, span, nodes, name, broken });
        }
        transcript.last_lines = transcript.copy_lines(directives);
        problems.for_each(|problem| transcript.note(problem, true));
        reading.warnings.into_iter().for_each(|warning| transcript.note(warning, false));
        transcript
    }

    fn add(&mut self, line: &str, origin: Origin) -> Span {
        let start = self.text.len();
        self.text.extend([line, "\n"]);
        self.lines.push((start, origin));
        Span::new(start, start + line.len())
    }

    fn copy(&mut self, line: Mapped, unknown: Vec<UnknownMacro>) -> Span {
        let text = line.text().to_owned();
        self.add(&text, Origin::Copied(line, unknown))
    }

    fn copy_lines(&mut self, lines: impl Iterator<Item = Mapped>) -> Span {
        let start = self.text.len();
        for line in lines {
            self.copy(line, Vec::new());
        }
        Span::new(start, self.text.len())
    }

    fn copy_node(&mut self, node: document::Node, conclusions: &[Mapped]) -> Node {
        let named = match node.cites {
            Some(Citation::Name(figure)) => Some(&conclusions[figure]),
            _ => None,
        };
        let named_judgment = named.map(|text| self.add(text.text(), Origin::StandsFor(node.judgment.span())));
        let abbreviation = document::Abbreviation::inside(named.unwrap_or(&node.judgment)).map(|found| {
            let [name, meaning, judgment] = [found.name, found.meaning, found.judgment].map(|text| match named {
                Some(_) => self.add(text.text(), Origin::StandsFor(node.judgment.span())),
                None => self.copy(text, node.unknown.clone()),
            });
            Abbreviation { name, meaning, judgment }
        });
        Node {
            is_name: node.is_name(),
            judgment: self.copy(node.judgment, node.unknown),
            label: node.label.map(|label| self.copy(label, Vec::new())),
            condition: node.condition.map(|condition| self.copy(condition, Vec::new())),
            premises: node.premises,
            bar: node.bar,
            hole: node.hole,
            cites: node.cites,
            named_judgment,
            abbreviation,
        }
    }

    fn note(&mut self, problem: Problem, is_error: bool) {
        let span = self.add("!", Origin::StandsFor(problem.span));
        if is_error {
            self.errors.push(Diagnostic::error(problem.code, span, problem.message).help(problem.help));
        } else {
            self.warnings.push(Diagnostic::warning(problem.code, span, problem.message).help(problem.help));
        }
    }

    /// How many trees the document holds, and how many judgments are written in them.
    pub fn size(&self) -> (usize, usize) {
        (self.figures.len(), self.figures.iter().map(|figure| figure.nodes.len()).sum())
    }

    fn directives(&self) -> impl Iterator<Item = Span> {
        self.figures.iter().map(|figure| figure.lines_before).chain([self.last_lines])
    }

    /// Whether it has a tree, readable or not, or a `hence:` line.
    pub fn holds_proofs(&self) -> bool {
        !(self.figures.is_empty() && self.errors.is_empty() && self.last_lines.range().is_empty())
    }

    /// What the first `use` line names.
    pub fn named_system(&self) -> Option<Span> {
        self.directives().find_map(|lines| Some(super::named_system(&self.text[lines.range()])?.shifted(lines.start)))
    }

    /// The lines of `text` that a span touches.
    fn lines_of(&self, span: Span) -> &[(usize, Origin)] {
        let first = self.lines.partition_point(|line| line.0 <= span.start);
        let end = self.lines.partition_point(|line| line.0 < span.end).max(first);
        &self.lines[first.saturating_sub(1)..end]
    }

    /// The whole line of `text` in which a span starts.
    pub fn line_at(&self, span: Span) -> Span {
        let next = self.lines.partition_point(|line| line.0 <= span.start);
        let end = self.lines.get(next).map_or(self.text.len(), |line| line.0) - 1;
        Span::new(next.checked_sub(1).map_or(0, |line| self.lines[line].0), end)
    }

    /// The least stretch of the document that holds a span of `text`.
    pub fn place(&self, span: Span) -> Span {
        let places = self.lines_of(span).iter().map(|(start, origin)| match origin {
            Origin::Copied(line, _) => line.span_of(span.start.saturating_sub(*start)..span.end - start),
            Origin::StandsFor(place) => place.clone(),
        });
        let whole = places.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end)).unwrap_or_default();
        Span::new(whole.start, whole.end)
    }

    /// Moves diagnostics into the document, and into its order. A fix is kept only where the document spells out
    /// what it replaces.
    pub fn relocate(&self, diagnostics: Vec<Diagnostic>, document: &str) -> Vec<Diagnostic> {
        let relocate = |mut diagnostic: Diagnostic| {
            if diagnostic.source.is_some() {
                return diagnostic;
            }
            diagnostic.fix.take_if(|fix| document.get(self.place(fix.span).range()) != self.text.get(fix.span.range()));
            diagnostic.moved(|span| self.place(span))
        };
        let mut moved: Vec<Diagnostic> = diagnostics.into_iter().map(relocate).collect();
        moved.sort_by_key(|diagnostic| diagnostic.span.start);
        moved
    }

    /// A syntax error is better told as an unknown macro, or as dots, if its judgment has one.
    pub fn retold(&self, error: &Diagnostic) -> Option<Diagnostic> {
        (error.code == "syntax").then(|| self.unknown_macro(error).or_else(|| self.dots(error))).flatten()
    }

    fn dots(&self, error: &Diagnostic) -> Option<Diagnostic> {
        let rest = self.text.get(error.span.start..)?;
        let dots = ["…", "⋯", "..."].into_iter().find(|dots| rest.starts_with(dots))?;
        let span = Span::new(error.span.start, error.span.start + dots.len());
        let error =
            Diagnostic::error("elided", span, "these dots leave out a part of the judgment, so it cannot be checked");
        Some(
            error.help("write the part out, or give it a name with a `def` line; only dots over a judgment are a hole"),
        )
    }

    fn unknown_macro(&self, error: &Diagnostic) -> Option<Diagnostic> {
        let (start, Origin::Copied(line, unknown)) = self.lines_of(error.span).first()? else { return None };
        let from_error = line.offset(error.span.start - start);
        let used = unknown.iter().find(|used| used.span.contains(&from_error)).or(unknown.first())?;
        let (at, problem) = (start + line.text().find(&used.name)?, used.problem());
        Some(Diagnostic::error(problem.code, Span::new(at, at + used.name.len()), problem.message).help(problem.help))
    }
}
