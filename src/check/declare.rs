//! The first pass: takes in the declarations in order, and reads every judgment and term.

use hashbrown::HashMap;

use super::{Checker, Line, Verdict, explain};
use crate::diagnostic::{Diagnostic, Span};
use crate::kernel::Refusal;
use crate::proof::{By, ItemKind, Sequence};
use crate::syntax::{Phrase, is_word_character};
use crate::term::{Builtin, Pattern, Term, View};
use crate::words::{list, quote};

impl<'t> Checker<'_, 't> {
    pub(super) fn read_items(&mut self) {
        // Real derivations repeat their judgments, so each text is read once between two declarations.
        let mut known: HashMap<&'t str, Line> = HashMap::new();
        let mut used = None;
        for (index, item) in self.proof.items.iter().enumerate() {
            if !item.is_derivation() {
                known = HashMap::new();
            }
            self.on_item(index, |this, kind| match kind {
                ItemKind::Use(name) if *used.get_or_insert(this.written(*name)) == this.written(*name) => {}
                ItemKind::Use(name) => {
                    let error = Diagnostic::error("syntax", *name, "a proof file uses one system");
                    this.tell(Verdict::Unreadable, error.help("to combine two, write a rule file that uses both"));
                }
                ItemKind::Def(text) => this.define(item.name.unwrap_or_default(), *text),
                ItemKind::Given { names, sort } => names.iter().for_each(|&name| this.give(name, *sort)),
                ItemKind::Assume(text) => this.assume(index, *text),
                ItemKind::Function(text) => this.read_equation(index, *text),
                ItemKind::Program(text) => this.read_program(index, *text),
                ItemKind::Tree(nodes) => {
                    for node in nodes.clone() {
                        let span = this.proof.nodes[node].text;
                        if this.proof.nodes[node].by == By::Hole && this.has_unknowns(span, this.system().goals.line) {
                            this.nodes[node].verdict = this.unfinished(span);
                            continue;
                        }
                        this.nodes[node].line = known.get(this.written(span)).cloned().unwrap_or_else(|| {
                            let line = this.read(span, |this, text| this.reading.line(&mut this.search.kernel, text));
                            known.extend(line.clone().ok().map(|line| (this.written(span), line)));
                            line.map_err(|verdict| this.nodes[node].verdict = verdict).unwrap_or_default()
                        });
                    }
                    if let Line::Judgment(root) = this.nodes[nodes.start].line {
                        this.items[index].statement = Some(root);
                    }
                }
                ItemKind::Sequence(sequence) => this.items[index].terms = this.read_sequence(sequence),
            });
            if let Some(name) = item.name.filter(|_| !matches!(item.kind, ItemKind::Def(_))) {
                self.name_item(index, name);
            }
        }
    }

    fn has_unknowns(&mut self, span: Span, phrase: Phrase) -> bool {
        let text = self.written(span);
        text.contains('?') && self.reading.goal(text, phrase).is_ok_and(|goal| !goal.unknowns.is_empty())
    }

    /// A hole may leave parts of its judgment open, as applying a rule to the hole below it does.
    fn unfinished(&mut self, span: Span) -> Verdict {
        let message = format!("{} is still to be filled in and proved", quote(self.written(span)));
        let warning = Diagnostic::warning("hole", span, message).help("write a term in place of each `?` in it");
        self.tell(Verdict::Incomplete, warning)
    }

    /// Reads a span, and reports it if that fails.
    pub(super) fn read<T>(
        &mut self,
        span: Span,
        read: impl FnOnce(&mut Self, &'t str) -> Result<T, Diagnostic>,
    ) -> Result<T, Verdict> {
        read(self, self.written(span)).map_err(|error| {
            let verdict = if error.is_error() { Verdict::Unreadable } else { Verdict::Unknown };
            self.tell(verdict, error.moved(|inner| inner.shifted(span.start)))
        })
    }

    fn read_sequence(&mut self, sequence: &Sequence) -> Vec<Option<Term>> {
        self.report.nodes += sequence.steps.len() + usize::from(sequence.end.is_some());
        let first = sequence.steps.first().and_then(|step| self.reading.arrow(self.written(step.relation)));
        let Some(relation) = first.map(|(arrow, _)| arrow.relation).or(self.system().relations.first()) else {
            self.tell(
                Verdict::Unreadable,
                Diagnostic::error("syntax", sequence.first, "this system has no one-step relation"),
            );
            return vec![None; sequence.steps.len() + 1];
        };
        let mut terms = Vec::new();
        for (span, symbol, by) in [(sequence.first, None, By::Unnamed)]
            .into_iter()
            .chain(sequence.steps.iter().map(|step| (step.term, Some(step.relation), step.by)))
        {
            let sort = symbol
                .and_then(|symbol| self.reading.arrow(self.written(symbol)))
                .map_or(relation.sort, |(arrow, _)| arrow.relation.sort);
            if by == By::Hole && self.has_unknowns(span, self.system().signature.written_as(sort).into()) {
                self.unfinished(span);
                terms.push(None);
                continue;
            }
            terms.push(self.read(span, |this, text| this.reading.term(&mut this.search.kernel, text, sort)).ok());
        }
        terms
    }

    fn is_given(&self, name: &str) -> bool {
        let (store, plain) = (&self.search.kernel.store, self.reading.identifier(name));
        let is_itself = |&(_, term): &(_, Term)| matches!(store.view(term), View::Given(_, own) if own == plain);
        self.reading.meaning(name).iter().any(is_itself)
    }

    fn define(&mut self, name: Span, text: Span) {
        let (word, body) = (self.written(name), self.written(text));
        let mention = body.split(|c| !is_word_character(c) && c != '$').find(|other| *other == word);
        if let Some(mention) = mention.filter(|_| self.reading.meaning(word).is_empty()) {
            let error = Diagnostic::error(
                "cyclic-definition",
                Span::of(mention, self.text),
                format!("`{word}` is defined by itself"),
            );
            self.tell(Verdict::Unreadable, error.help("a `def` is only an abbreviation, and can use those above it"));
        } else if self.is_given(word) {
            self.tell(
                Verdict::Unreadable,
                Diagnostic::error("duplicate-name", name, format!("`{word}` is already an arbitrary term")),
            );
        } else {
            let _ = self.read(text, |this, text| this.reading.define(&mut this.search.kernel, word, text));
        }
    }

    fn give(&mut self, name: Span, sort: Option<Span>) {
        let (word, system) = (self.written(name), self.system());
        let like = self.written(sort.unwrap_or(name));
        let Some(sort) = system
            .metavariables
            .sort_of(&crate::syntax::spelling::identifier(like))
            .filter(|_| word.chars().all(|c| is_word_character(c) || c == '\\'))
        else {
            let mut known: Vec<&str> = system.metavariables.names().collect();
            known.sort_unstable();
            let error = Diagnostic::error(
                "unknown-metavariable",
                sort.unwrap_or(name),
                format!("{} is not a metavariable of this system", quote(like)),
            );
            self.tell(
                Verdict::Unreadable,
                error.help(format!("write `given {word} : m`, where `m` is {}", list(&known, "or"))),
            );
            return;
        };
        if self.reading.meaning(word).is_empty() {
            self.reading.give(&mut self.search.kernel, word, sort);
        } else if !self.is_given(word)
            || self.reading.meaning(word)[0].1 != self.search.kernel.store.given(sort, &self.reading.identifier(word))
        {
            self.tell(
                Verdict::Unreadable,
                Diagnostic::error("duplicate-name", name, format!("`{word}` already stands for something else")),
            );
        }
    }

    fn assume(&mut self, item: usize, text: Span) {
        self.report.assumed.push(self.written(text).split_whitespace().collect::<Vec<_>>().join(" "));
        let condition = match self.read(text, |this, text| this.reading.line(&mut this.search.kernel, text)) {
            Ok(Line::Judgment(judgment)) => {
                (self.items[item].statement, self.items[item].theorem) =
                    (Some(judgment), Some(self.search.kernel.assume(judgment)));
                return;
            }
            Ok(Line::Condition(condition)) => self.distinctness(&condition).map_or(condition, Into::into),
            _ => return,
        };
        let is_equation = |part: &Pattern| {
            part.is(Builtin::Equal)
                && part
                    .parts()
                    .iter()
                    .all(|side| side.op().is_none_or(|op| !self.system().signature.operator(op).is_computed()))
        };
        self.assumes_equations |= condition.walk().any(is_equation);
        match self.search.kernel.assume_fact(&condition) {
            Ok(()) => return,
            Err(Refusal::Wrong) => {
                let why = explain::false_condition(&mut self.search.kernel, &condition, &[]);
                self.tell(
                    Verdict::Invalid,
                    Diagnostic::error("false-condition", text, format!("this cannot be assumed: {why}")),
                )
            }
            Err(Refusal::Open(_)) => {
                let error = Diagnostic::error("bad-assumption", text, "this is not a kind of fact that can be assumed");
                self.tell(
                    Verdict::Unreadable,
                    error.help("assume one thing at a time: a value such as `σ(y) = 1`, a comparison, or `x ∉ fv(e)`"),
                )
            }
            Err(Refusal::Limit(limit)) => self.undecided(text, crate::search::Doubt::Limit(limit)),
        };
    }
}
