//! Looks for a peak that does not close among the graphs of small terms, in any system.
//! Finding none proves a property only if those were all the terms that there are.

use hashbrown::{HashMap, HashSet};

use super::confluence::{Finding, Report};
use super::{Cut, Reductions};
use crate::generate::{Enumeration, FREE_NAMES, LARGEST, Vocabulary};
use crate::limits::Limit;
use crate::search::Search;
use crate::term::{Shape, Signature, Sort, SortKind, Term};
use crate::words::count;

/// The most terms, and the most work, in the graph of one case.
const CASE_TERMS: usize = 100;
const CASE_FUEL: u64 = 20_000;
/// Each size, with few and with more free names, gets at most this share of the cases, so that larger terms have their turn.
const SHARES: usize = 12;

/// The first few terms of a sort.
pub(super) fn smallest(search: &mut Search, sort: Sort) -> Vec<Term> {
    let vocabulary = Vocabulary::new(search.kernel.system, []);
    Enumeration::new(&vocabulary, FREE_NAMES).first(&mut search.kernel.store, sort, &[], 4)
}

/// The size of the largest term of a shape, if there is one. A sort that is under way counts as having none.
fn largest(signature: &Signature, shape: &Shape, known: &mut HashMap<Sort, Option<usize>>) -> Option<usize> {
    match *shape {
        Shape::Any => None,
        Shape::Node(_, ref parts) => {
            parts.iter().try_fold(1, |size: usize, part| size.checked_add(largest(signature, part, known)?))
        }
        Shape::Sort(sort) => {
            let info = signature.sort(sort);
            if known.try_insert(sort, None).is_ok() && matches!(info.kind, SortKind::Terms | SortKind::Subset(_)) {
                let size =
                    info.shapes.iter().try_fold(0, |size, shape| Some(largest(signature, shape, known)?.max(size)));
                known.insert(sort, size);
            }
            known[&sort]
        }
    }
}

struct Trial<'a, 's> {
    report: &'a mut Report<'s>,
    peaks: usize,
    cases: usize,
    tried: HashSet<Term>,
    /// For each property, whether it has held of every case.
    held: [bool; 3],
}

impl Trial<'_, '_> {
    /// Tries each new term, and says whether to go on.
    fn all(&mut self, search: &mut Search, terms: &[Term], (most, fuel): (usize, u64)) -> bool {
        for &term in terms {
            if self.tried.contains(&term) {
                continue;
            } else if self.tried.len() >= self.cases || search.kernel.fuel.left() == 0 {
                return false;
            }
            self.tried.insert(term);
            let graph = search.within(fuel, |search| Reductions::explore(search, self.report.relation, term, most));
            for ((known, held), found) in self.report.findings.iter_mut().zip(&mut self.held).zip(graph.findings()) {
                *held &= found.holds == Some(true);
                if known.holds.is_none() && found.holds == Some(false) {
                    *known = found;
                }
            }
            graph.add_peaks(1, self.peaks, self.report);
            let is_halted = matches!(graph.cut, Some(Cut::Limit(Limit::Memory | Limit::Interrupted)));
            if is_halted || self.report.findings.iter().all(|finding| finding.holds.is_some()) {
                return false;
            }
        }
        true
    }
}

/// Tries the `first` terms, then others by size, on the properties that the report leaves open.
pub(super) fn search(search: &mut Search, first: Vec<Term>, cases: usize, peaks: usize, report: &mut Report) {
    let sort = report.relation.sort;
    let finite = largest(search.kernel.store.signature, &Shape::Sort(sort), &mut HashMap::new());
    let finite = finite.filter(|&size| size <= LARGEST);
    // With one free name there are fewer terms of each size, so larger shapes are all reached.
    let (free_names, most, room) = match finite {
        Some(_) => (&[0][..], cases, (cases, u64::MAX)),
        None => (&[1, FREE_NAMES][..], cases.div_ceil(SHARES), (CASE_TERMS, CASE_FUEL)),
    };
    let vocabulary = Vocabulary::new(search.kernel.system, []);
    let mut enumerations: Vec<_> = free_names.iter().map(|&names| Enumeration::new(&vocabulary, names)).collect();
    let mut trial = Trial { report, peaks, cases, tried: HashSet::new(), held: [true; 3] };
    let mut is_exhaustive = finite.is_some();
    let is_through = trial.all(search, &first, room)
        && (1..=finite.unwrap_or(LARGEST)).all(|size| {
            enumerations.iter_mut().all(|enumeration| {
                let (terms, is_whole) = enumeration.spread(&mut search.kernel.store, sort, size, most);
                is_exhaustive &= is_whole;
                trial.all(search, &terms, room)
            })
        });
    is_exhaustive &= is_through;
    let Trial { report, tried, held, .. } = trial;
    report.scope.push(match is_exhaustive {
        true => format!("Every term was tried: {} in all.", tried.len()),
        false => format!("A witness was looked for in the graphs of {}.", count(tried.len(), "small term")),
    });
    for (finding, held) in report.findings.iter_mut().zip(held).filter(|(finding, _)| finding.holds.is_none()) {
        if is_exhaustive && held {
            let reason = "it holds of each of the finitely many terms".into();
            *finding = Finding { holds: Some(true), criterion: Some("exhaustion"), reason, ..Finding::default() };
        } else if finding.reason.is_empty() {
            finding.reason = "no witness was found, and no criterion proves it for rules of this kind".into();
        }
    }
}
