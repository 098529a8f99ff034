//! What a run found, and how much that shows. Surviving is never called a proof.

use super::{Counterexample, Source};
use crate::words::{count, list, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Refuted,
    Unrefuted,
    /// No case met the premises and had its conclusion decided.
    Untested,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Refuted => "refuted",
            Verdict::Unrefuted => "unrefuted",
            Verdict::Untested => "untested",
        }
    }
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum End {
    Counterexample,
    Cases,
    #[default]
    Fuel,
    /// New cases had stopped turning up.
    Dry,
    Interrupted,
}

impl End {
    pub fn name(self) -> &'static str {
        match self {
            End::Counterexample => "counterexample",
            End::Cases => "limit",
            End::Fuel => "fuel",
            End::Dry => "no-new-cases",
            End::Interrupted => "interrupted",
        }
    }
}

/// Distinct cases that met the premises.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub cases: u64,
    /// Those whose conclusion was not decided.
    pub undecided: u64,
    pub largest: u32,
    nodes: u64,
}

impl Tally {
    pub(super) fn add(&mut self, size: u32, undecided: bool) {
        self.cases += 1;
        self.undecided += u64::from(undecided);
        self.largest = self.largest.max(size);
        self.nodes += u64::from(size);
    }

    /// To one decimal.
    pub fn mean_size(&self) -> f64 {
        (10.0 * self.nodes as f64 / self.cases.max(1) as f64).round() / 10.0
    }
}

#[derive(Default)]
pub struct Report {
    pub counterexample: Option<Counterexample>,
    /// Up to the first counterexample, if there is one.
    pub all: Tally,
    /// In the order of `Source::ALL`. A case counts for the first source that gave it.
    pub(super) by_source: [Tally; 3],
    /// For each direction of the property, whether a case was decided.
    pub(super) tested: Vec<bool>,
    /// The rules that the property's judgments could use, and no case did.
    pub unused_rules: Vec<String>,
    pub end: End,
}

impl Report {
    pub fn verdict(&self) -> Verdict {
        match self.counterexample {
            Some(_) => Verdict::Refuted,
            None if self.tested.contains(&false) => Verdict::Untested,
            None => Verdict::Unrefuted,
        }
    }

    pub fn sources(&self) -> impl Iterator<Item = (Source, Tally)> {
        Source::ALL.into_iter().zip(self.by_source)
    }

    /// Sentences on why the conclusion fails, or else on what was tried.
    pub fn summary(&self) -> Vec<String> {
        if let Some(counterexample) = &self.counterexample {
            let premises: Vec<String> = counterexample.premises.iter().map(|premise| quote(premise)).collect();
            let verb = if premises.len() == 1 { "holds" } else { "hold" };
            let held = (!premises.is_empty()).then(|| format!("{} {verb}.", list(&premises, "and")));
            let opening = if held.is_some() { "But" } else { "Here" };
            let reasons = counterexample.reasons.iter().enumerate();
            let reasons = reasons.map(|(at, reason)| format!("{} {reason}.", if at == 0 { opening } else { "And" }));
            return held.into_iter().chain(reasons).collect();
        }
        let Tally { cases, undecided, largest, .. } = self.all;
        let mut sentences = vec![match cases {
            0 => "No case met the premises, so nothing was tested.".into(),
            _ if largest == 0 => format!("{} met the premises.", count(cases, "distinct case")),
            _ => format!(
                "{} met the premises, of mean size {} and up to size {largest}.",
                count(cases, "distinct case"),
                self.all.mean_size()
            ),
        }];
        if undecided > 0 {
            sentences.push(format!("In {undecided} of them the conclusion was undecided, which counts neither way."));
        }
        if let [forwards, backwards] = self.tested[..]
            && forwards != backwards
        {
            sentences.push(format!(
                "The direction from {} was never tested.",
                if forwards { "right to left" } else { "left to right" }
            ));
        }
        if cases > 0 && !self.unused_rules.is_empty() {
            sentences.push(format!("No case used {}.", list(&self.unused_rules, "or")));
        }
        match self.end {
            End::Interrupted => sentences.push("The search was interrupted.".into()),
            End::Dry if cases > 0 => sentences.push("New cases had stopped turning up.".into()),
            _ => {}
        }
        sentences.extend((self.verdict() == Verdict::Unrefuted).then(|| "This is not a proof.".into()));
        sentences
    }
}
