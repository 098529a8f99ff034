//! Checks a paper on the sheet's terms: under the sheet's declarations, and without what the exercise does not allow.

use hashbrown::{HashMap, HashSet};

use super::paper::{Paper, loose};
use super::sheet::{Exercise, Placed, Sheet, refusal};
use crate::check::{Checker, Options, Reading};
use crate::diagnostic::{Diagnostic, Severity, Source, Span};
use crate::logic::Prover;
use crate::proof::{By, Item, ItemKind, Proof};
use crate::syntax::{is_word_character, spelling};
use crate::system::System;
use crate::words::quote;

/// The steps that deciding assertions may take, for each step of fuel.
const PROVER_STEPS: u64 = 100;

/// What the checking of an answer depends on. Exercises that share it are checked together.
pub struct Setting {
    pub preamble: Paper,
    /// The strings of the sheet that make up the preamble, each followed by a blank line.
    pieces: Vec<Placed>,
    strict: bool,
    pub auto: bool,
    assume: bool,
}

/// What all the settings of a sheet share.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub system: &'a System,
    /// The lines of every preamble, without spaces: a starter file repeats them.
    pub supplied: &'a HashSet<String>,
    /// The words of every goal and preamble.
    pub words: &'a HashSet<String>,
    pub fuel: u64,
}

impl Terms<'_> {
    /// With no outside solver: that is bounded by the clock, so marks would depend on the machine.
    fn options(self, strict: bool) -> Options {
        let prover = Prover::default().with_pool(self.fuel.saturating_mul(PROVER_STEPS) as usize);
        Options { strict, fuel: self.fuel, prover, ..Options::default() }
    }
}

pub struct Checked<'a, 's, 't> {
    pub checker: &'a mut Checker<'s, 't>,
    /// Knows the sheet's declarations alone, so no student's can change what a goal means.
    pub reading: Reading<'s>,
    /// For each of the checker's items, its position in the paper, unless it is the sheet's.
    pub origins: Vec<Option<usize>>,
    /// The nodes that were made holes, and why.
    pub refused: HashMap<usize, Diagnostic>,
    /// The student's declarations that were left out, and why.
    pub ignored: Vec<Diagnostic>,
}

impl Setting {
    pub fn new(sheet: &Sheet, exercise: &Exercise, system: &System) -> Self {
        let pieces: Vec<Placed> = sheet.preamble.iter().chain(&exercise.preamble).cloned().collect();
        let text = pieces.iter().map(|piece| crate::decode::tidy(piece.text.clone()) + "\n\n").collect();
        let (preamble, policy) = (Paper::new(Source { name: String::new(), text }, system), &exercise.policy);
        Self { preamble, pieces, strict: policy.strict, auto: policy.auto, assume: policy.assume }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        (self.preamble.text(), self.strict, self.auto, self.assume)
            == (other.preamble.text(), other.strict, other.auto, other.assume)
    }

    /// The first error in the preamble, at its place in the sheet.
    pub fn fault(&self, terms: Terms) -> Option<Diagnostic> {
        let Paper { proof, unread, .. } = &self.preamble;
        let stray = proof.items.iter().find(|item| item.is_derivation() || matches!(item.kind, ItemKind::Use(_)));
        let stray =
            stray.map(|item| refusal(item.span, "a preamble holds only `def`, `given`, `assume` and `function`"));
        let fault = stray.or_else(|| {
            let options = terms.options(false);
            let report = Checker::check(terms.system, self.preamble.text(), proof, unread.clone(), &options).report;
            report.diagnostics.into_iter().find(|diagnostic| diagnostic.code != "empty")
        })?;
        let second = crate::decode::tidy(self.pieces[0].text.clone()).len() + 2;
        Some(match self.pieces.get(1).filter(|_| fault.span.start >= second) {
            Some(piece) => piece
                .blame(fault.moved(|span| Span::new(span.start.max(second) - second, span.end.max(second) - second))),
            None => self.pieces[0].blame(fault),
        })
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.preamble.proof.items.iter().map(|item| squeezed(self.preamble.written(item.span)))
    }

    /// Checks the derivations of the paper that `keep` picks, and lets `inspect` see the outcome.
    pub fn check<T>(
        &self,
        terms: Terms,
        paper: &Paper,
        keep: impl Fn(usize) -> bool,
        inspect: impl FnOnce(Checked) -> T,
    ) -> T {
        // The preamble is read first but stands last, so that the paper's places stay as they are.
        let text = format!("{}\n{}", paper.text(), self.preamble.text());
        let mut proof = Proof { nodes: paper.proof.nodes.clone(), items: Vec::new() };
        proof.items.extend(self.preamble.proof.items.iter().map(|item| moved(item, paper.text().len() + 1)));
        let mut origins = vec![None; proof.items.len()];
        let reserved: HashSet<_> =
            self.preamble.proof.items.iter().flat_map(|item| declared(&self.preamble, item)).collect();
        let (mut ignored, mut unassumed) = (Vec::new(), HashSet::new());
        for (index, item) in paper.proof.items.iter().enumerate() {
            let is_copy = !item.is_derivation() && terms.supplied.contains(&squeezed(paper.written(item.span)));
            let is_function = matches!(item.kind, ItemKind::Function(_));
            let is_taken =
                |name: &(Space, String)| reserved.contains(name) || (is_function && terms.words.contains(&name.1));
            let taken = declared(paper, item).into_iter().find(is_taken);
            let mut item = item.clone();
            let why = match (&mut item.kind, taken) {
                (ItemKind::Use(_), _) => continue,
                (ItemKind::Assume(_), None) if is_copy || !self.assume => {
                    unassumed.extend(paper.name_of(&item));
                    "this assumption is left out: the exercise allows none but the sheet's".into()
                }
                (ItemKind::Given { .. } | ItemKind::Function(_), _) if is_copy => continue,
                (ItemKind::Given { names, .. }, _) => {
                    names.retain(|&name| {
                        !reserved.contains(&(Space::Term, spelling::identifier(paper.written(name)).into()))
                    });
                    String::new()
                }
                (_, Some((_, name))) => format!("this line is left out: the sheet says what {} is", quote(&name)),
                _ => String::new(),
            };
            if why.is_empty() && (!item.is_derivation() || keep(index)) {
                proof.items.push(item);
                origins.push(Some(index));
            } else if !why.is_empty() && !is_copy {
                let mut note = Diagnostic::warning("left-out", item.span, why);
                note.severity = Severity::Note;
                ignored.push(note);
            }
        }
        if !unassumed.is_empty() {
            for name in terms.system.rules.iter().flat_map(|rule| &rule.names) {
                unassumed.remove(&loose(name));
            }
        }
        let refused = self.refuse(paper, &mut proof, &unassumed);
        let mut mended = Proof::default();
        let mut checker =
            Checker::check(terms.system, &text, &proof, paper.unread.clone(), &terms.options(self.strict));
        if let Some(error) = checker.report.diagnostics.iter().find(|error| error.code == "bad-function") {
            // It would leave the sheet's functions undefined too.
            ignored.push(error.clone());
            let is_kept = |(item, origin): &(Item, Option<usize>)| {
                origin.is_none() || !matches!(item.kind, ItemKind::Function(_))
            };
            (mended.items, origins) = proof.items.iter().cloned().zip(origins).filter(is_kept).unzip();
            mended.nodes = proof.nodes.clone();
            checker = Checker::check(terms.system, &text, &mended, paper.unread.clone(), &terms.options(self.strict));
        }
        let reading = self.reading(&mut checker);
        inspect(Checked { checker: &mut checker, reading, origins, refused, ignored })
    }

    /// Makes a hole of each node that leaves its work to `auto` or to an assumption that was left out.
    fn refuse(&self, paper: &Paper, proof: &mut Proof, unassumed: &HashSet<String>) -> HashMap<usize, Diagnostic> {
        let mut refused = HashMap::new();
        for (index, node) in proof.nodes.iter_mut().enumerate() {
            let what = match node.by {
                By::Auto if !self.auto => "`auto`",
                By::Name(name) if !unassumed.is_empty() && unassumed.contains(&loose(paper.written(name))) => {
                    "assumptions"
                }
                _ => continue,
            };
            node.by = By::Hole;
            refused.insert(index, not_allowed(node.text, what).help("write this part of the derivation out"));
        }
        refused
    }

    fn reading<'s>(&self, checker: &mut Checker<'s, '_>) -> Reading<'s> {
        let (system, kernel) = (checker.system(), &mut checker.search.kernel);
        kernel.fuel.allow(crate::limits::FUEL);
        let mut reading = Reading::new(system);
        let written = |span| self.preamble.written(span);
        // None of this fails: the preamble was checked when the sheet was loaded.
        for item in &self.preamble.proof.items {
            match &item.kind {
                ItemKind::Def(text) => {
                    drop(reading.define(kernel, written(item.name.unwrap_or_default()), written(*text)))
                }
                ItemKind::Given { names, sort } => {
                    for &name in names {
                        let like = spelling::identifier(written(sort.unwrap_or(name)));
                        system
                            .metavariables
                            .sort_of(&like)
                            .into_iter()
                            .for_each(|sort| reading.give(kernel, written(name), sort));
                    }
                }
                _ => {}
            }
        }
        reading
    }
}

pub fn not_allowed(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error("not-allowed", span, format!("this exercise does not allow {what}"))
}

pub fn squeezed(text: &str) -> String {
    spelling::to_ascii(text).split_whitespace().collect()
}

#[derive(PartialEq, Eq, Hash)]
enum Space {
    Term,
    Assumption,
}

/// The names that a declaration introduces.
fn declared(paper: &Paper, item: &Item) -> Vec<(Space, String)> {
    let term = |name: &str| (Space::Term, spelling::identifier(name).into_owned());
    match &item.kind {
        ItemKind::Def(_) => item.name.iter().map(|&name| term(paper.written(name))).collect(),
        ItemKind::Given { names, .. } => names.iter().map(|&name| term(paper.written(name))).collect(),
        ItemKind::Function(text) => paper.written(*text).split(|c| !is_word_character(c)).take(1).map(term).collect(),
        ItemKind::Assume(_) => item.name.iter().map(|&name| (Space::Assumption, paper.written(name).into())).collect(),
        _ => Vec::new(),
    }
}

/// A declaration of the preamble, whose text now starts at `by`. No error in the paper is taken for one of its own.
fn moved(item: &Item, by: usize) -> Item {
    let mut item =
        Item { kind: item.kind.clone(), name: item.name.map(|name| name.shifted(by)), span: Span::default() };
    match &mut item.kind {
        ItemKind::Def(text) | ItemKind::Assume(text) | ItemKind::Function(text) => *text = text.shifted(by),
        ItemKind::Given { names, sort } => names.iter_mut().chain(sort).for_each(|span| *span = span.shifted(by)),
        _ => {}
    }
    item
}
