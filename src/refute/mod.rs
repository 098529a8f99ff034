//! Looks for a counterexample to a property, from the rule file alone.
//!
//! A counterexample's premises are the kernel's theorems, and its conclusion is false, not merely undecided.
//! The result depends on the options only: not on time, nor on the number of cores.

mod answers;
mod conjecture;
mod dice;
mod evidence;
mod measure;
mod picture;
mod report;
mod shrink;
mod solve;
mod tidy;
mod trial;

use std::sync::atomic::Ordering;

pub use conjecture::Conjecture;
use conjecture::Formula;
pub use evidence::Counterexample;
use hashbrown::HashSet;
pub use report::{End, Report, Verdict};
use solve::{Solver, Truth};
use trial::{Batch, Run};

use crate::generate::Vocabulary;
use crate::limits::{CASES, ENOUGH_CASES, FUEL, Watcher};
use crate::parallel;
use crate::search::{Doubt, Search};
use crate::syntax::Style;
use crate::system::System;
use crate::term::Term;

/// A run ends after this many batches in a row without a new case.
const DRY_BATCHES: usize = 400;
/// After a counterexample, this many more batches may find a smaller one.
const SECOND_LOOKS: usize = 12;
const BATCHES_AT_ONCE: usize = 1024;

/// Where cases come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Source {
    /// All terms, in order of size
    Enumeration,
    /// Random terms from the grammar
    Grammar,
    /// Random derivations of a premise
    Derivation,
}

impl Source {
    pub const ALL: [Source; 3] = [Source::Enumeration, Source::Grammar, Source::Derivation];

    pub fn name(self) -> &'static str {
        match self {
            Source::Enumeration => "enumeration",
            Source::Grammar => "grammar",
            Source::Derivation => "derivation",
        }
    }
}

pub struct Options {
    pub seed: u64,
    /// The most distinct cases.
    pub cases: u64,
    /// The steps of work for all cases together.
    pub fuel: u64,
    /// With this many cases, a quarter of the fuel is enough.
    pub enough: u64,
    /// The size that every random case aims at. Without one, sizes vary and grow.
    pub size: Option<usize>,
    /// The only source to use.
    pub source: Option<Source>,
    pub style: Style,
    /// It is told the number of cases.
    pub watcher: Option<Watcher>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            cases: CASES,
            fuel: FUEL,
            enough: ENOUGH_CASES,
            size: None,
            source: None,
            style: Style::WHOLE,
            watcher: None,
        }
    }
}

fn vocabulary<'s>(system: &'s System, conjecture: &Conjecture) -> Vocabulary<'s> {
    let sides = conjecture.implications.iter().flat_map(|implication| [&implication.premises, &implication.conclusion]);
    Vocabulary::new(system, sides.flat_map(Formula::atoms).filter_map(Formula::pattern))
}

/// Tests the conjecture on all cores, until a counterexample is found or a budget is spent.
pub fn refute(system: &System, conjecture: &Conjecture, options: &Options) -> Report {
    let vocabulary = vocabulary(system, conjecture);
    let derives = conjecture
        .implications
        .iter()
        .any(|implication| implication.premises.conjuncts().iter().any(|premise| premise.judgment().is_some()));
    let cycle = match options.source {
        Some(source) => vec![source],
        None if derives => vec![Source::Enumeration, Source::Derivation, Source::Grammar, Source::Derivation],
        None => vec![Source::Enumeration, Source::Grammar, Source::Grammar],
    };
    let rules = conjecture.rules(system);
    let run = Run { conjecture, vocabulary: &vocabulary, options, cycle, rules: rules.clone(), ended: false.into() };
    let report = Report { tested: vec![false; conjecture.implications.len()], ..Report::default() };
    let mut totals = Totals { options, report, seen: HashSet::new(), unused: rules, work: 0, dry: 0, second_looks: 0 };
    for first in (0..).step_by(BATCHES_AT_ONCE) {
        let numbers: Vec<usize> = (first..first + BATCHES_AT_ONCE).collect();
        let take = |batch| totals.add(batch).inspect_err(|_| run.ended.store(true, Ordering::Relaxed));
        if let Err(end) = parallel::in_order(&numbers, |&number| run.batch(number), take) {
            totals.report.end = end;
            break;
        }
    }
    let unused_rules = totals.unused.iter().map(|&rule| rule_name(system, rule)).collect();
    Report { unused_rules, ..totals.report }
}

/// With its judgment, if another rule has the same name.
fn rule_name(system: &System, rule: usize) -> String {
    let rule = &system.rules[rule];
    let is_shared = system.rules.iter().any(|other| other.name() == rule.name() && other.judgment() != rule.judgment());
    match system.judgment(rule.judgment()).filter(|_| is_shared) {
        Some(judgment) => format!("{} of {}", rule.name(), judgment.form),
        None => rule.name().into(),
    }
}

/// The batches so far, which are added in order.
struct Totals<'a> {
    options: &'a Options,
    report: Report,
    seen: HashSet<u64>,
    unused: Vec<usize>,
    work: u64,
    dry: usize,
    second_looks: usize,
}

impl Totals<'_> {
    fn add(&mut self, batch: Batch) -> Result<(), End> {
        let goes_on = self.options.watcher.as_ref().is_none_or(|watcher| watcher(self.report.all.cases));
        if let Some(best) = &mut self.report.counterexample {
            if let Some(better) = batch.counterexample.filter(|other| other.rank < best.rank) {
                *best = better;
            }
            self.second_looks += 1;
            return if goes_on && self.second_looks < SECOND_LOOKS { Ok(()) } else { Err(End::Counterexample) };
        }
        let (report, mut taken) = (&mut self.report, 0);
        self.dry += 1;
        for case in &batch.cases {
            if report.all.cases >= self.options.cases {
                break;
            }
            taken += 1;
            report.tested[batch.implication] |= !case.undecided;
            if self.seen.insert(case.fingerprint) {
                report.all.add(case.size, case.undecided);
                report.by_source[batch.source as usize].add(case.size, case.undecided);
                self.dry = 0;
            }
        }
        self.unused.retain(|&rule| !batch.used.iter().any(|&(used, before)| used == rule && before < taken));
        report.counterexample = batch.counterexample.filter(|_| taken == batch.cases.len());
        self.work += batch.work;
        match () {
            _ if report.counterexample.is_some() => Ok(()),
            _ if !goes_on => Err(End::Interrupted),
            _ if report.all.cases >= self.options.cases => Err(End::Cases),
            _ if self.work >= self.options.fuel / if report.all.cases < self.options.enough { 1 } else { 4 } => {
                Err(End::Fuel)
            }
            _ if self.dry >= DRY_BATCHES => Err(End::Dry),
            _ => Ok(()),
        }
    }
}

/// What a proposed counterexample turns out to be.
pub enum Judged {
    Refutes,
    /// These say why a premise fails.
    PremisesFail(Vec<String>),
    ConclusionHolds,
    Undecided(Doubt),
}

/// Judges terms for `conjecture.variables()`, in that order, with the search's own fuel. Those that are left out are
/// looked for, so that it is enough to give the terms that the premises start from.
pub fn judge(search: &mut Search, conjecture: &Conjecture, terms: &[Option<Term>]) -> Judged {
    let (vocabulary, mut values) = (vocabulary(search.kernel.system, conjecture), conjecture.no_values());
    for (&meta, &term) in conjecture.universal.iter().zip(terms) {
        let (declared, kernel) = (&conjecture.metas[meta], &search.kernel);
        if let Some(term) = term.filter(|&term| !kernel.store.is_of(term, declared.sort)) {
            let sort = crate::words::with_article(&kernel.system.signature.sort(declared.sort).description);
            return Judged::PremisesFail(vec![format!("{} is not {sort}", crate::check::explain::shown(kernel, term))]);
        }
        values[meta] = term;
    }
    let mut solver = Solver::new(search, conjecture, &vocabulary, 0);
    let (mut doubt, mut met) = (None, false);
    for implication in &conjecture.implications {
        // Half is kept back, so that premises with endless answers leave fuel for the conclusion.
        let fuel = &mut solver.search.kernel.fuel;
        let mark = fuel.allow(fuel.left() / 2);
        let (cases, more) = solver.solutions(&implication.premises, &values, usize::MAX);
        solver.search.kernel.fuel.restore(mark);
        (doubt, met) = (doubt.or(more), met || !cases.is_empty());
        for case in cases {
            match solver.decide(&implication.conclusion, &case) {
                Truth::No => return Judged::Refutes,
                Truth::Yes if conjecture.universal.iter().all(|&meta| case[meta].is_some()) => {}
                Truth::Yes => doubt = Some(Doubt::Unexplored),
                Truth::Undecided(why) => doubt = Some(why),
            }
        }
    }
    match doubt {
        Some(doubt) => Judged::Undecided(doubt),
        None if met => Judged::ConclusionHolds,
        None => Judged::PremisesFail(evidence::reasons(&mut solver, &conjecture.implications[0].premises, &values)),
    }
}
