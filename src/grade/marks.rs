//! What marking gives: points, verdicts and remarks, as plain data that every report is written from.

use std::fmt;

use super::intake::Student;
use crate::check;
use crate::diagnostic::{Diagnostic, Lines, Severity, Span};
use crate::words::abridge;

/// The most remarks kept on one answer.
pub const REMARKS: usize = 20;
/// The most lines of one answer that feedback shows.
const LISTED_LINES: usize = 120;
/// The most characters of one line that feedback shows.
const LISTED_CHARACTERS: usize = 240;

/// Hundredths of a point, so that sums are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(pub u64);

impl Points {
    /// Rounded down, so that only the whole earns the whole.
    pub fn share(self, earned: u64, out_of: u64) -> Self {
        Self((u128::from(self.0) * u128::from(earned.min(out_of)) / u128::from(out_of.max(1))) as u64)
    }

    pub fn json(self) -> serde_json::Value {
        if self.0.is_multiple_of(100) { (self.0 / 100).into() } else { (self.0 as f64 / 100.0).into() }
    }
}

impl std::iter::Sum for Points {
    fn sum<I: Iterator<Item = Self>>(points: I) -> Self {
        Self(points.map(|points| points.0).sum())
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimal = format!("{}.{:02}", self.0 / 100, self.0 % 100);
        f.write_str(decimal.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// From the least to the most that can be said for an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Missing,
    Unreadable,
    Invalid,
    Incomplete,
    Unknown,
    Valid,
}

impl Verdict {
    pub const BEST_FIRST: [Self; 6] =
        [Self::Valid, Self::Invalid, Self::Incomplete, Self::Unknown, Self::Unreadable, Self::Missing];

    pub fn name(self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Unreadable => "unreadable",
            Self::Invalid => "invalid",
            Self::Incomplete => "incomplete",
            Self::Unknown => "unknown",
            Self::Valid => "valid",
        }
    }
}

impl From<check::Verdict> for Verdict {
    fn from(verdict: check::Verdict) -> Self {
        match verdict {
            check::Verdict::Valid => Self::Valid,
            check::Verdict::Incomplete => Self::Incomplete,
            check::Verdict::Unknown => Self::Unknown,
            check::Verdict::Invalid => Self::Invalid,
            check::Verdict::Unreadable => Self::Unreadable,
        }
    }
}

/// A diagnostic with its place worked out, so that the student's text need not be kept.
#[derive(Clone, Debug)]
pub struct Remark {
    pub line: usize,
    pub column: usize,
    pub said: Diagnostic,
}

impl Remark {
    pub fn new(said: Diagnostic, lines: &Lines) -> Self {
        let (line, column) = lines.position(said.span.start);
        Self { line, column, said }
    }

    pub fn is_mistake(&self) -> bool {
        self.said.severity != Severity::Note
    }

    /// What is said below the message, before its figure.
    pub fn details(&self) -> Vec<String> {
        let values = self.said.counterexample.iter().map(|values| {
            let values: Vec<_> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            format!("counterexample: {}", values.join(", "))
        });
        let help = self.said.help.iter().map(|help| format!("help: {help}"));
        values.chain(help).collect()
    }
}

/// The mark of one exercise.
#[derive(Clone, Debug)]
pub struct Mark {
    pub verdict: Verdict,
    pub points: Points,
    /// How the points come about, where that is not plain.
    pub reason: Option<String>,
    /// Why a person should look at the answer.
    pub look: Option<String>,
    /// The file that holds the answer.
    pub file: Option<String>,
    /// Numbered lines of that file: the answer, and every line with a remark.
    pub listing: Vec<(usize, String)>,
    pub remarks: Vec<Remark>,
}

impl Mark {
    pub fn new(verdict: Verdict, points: Points) -> Self {
        Self { verdict, points, reason: None, look: None, file: None, listing: Vec::new(), remarks: Vec::new() }
    }

    /// Keeps what feedback shows of the answer that lies at `span`.
    pub fn list(&mut self, text: &str, lines: &Lines, span: Span) {
        let answer = lines.line(span.start)..=lines.line(span.end.saturating_sub(1).max(span.start));
        let remarked = self.remarks.iter().map(|remark| remark.line);
        let mut numbers: Vec<usize> = answer.take(LISTED_LINES).chain(remarked).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let shown = |number| abridge(text[lines.span(number).range()].trim_end(), LISTED_CHARACTERS);
        self.listing = numbers.into_iter().map(|number| (number, shown(number))).collect();
    }
}

/// One submission, marked.
#[derive(Clone, Debug)]
pub struct Marked {
    pub student: Student,
    /// In the sheet's order.
    pub marks: Vec<Mark>,
    /// What the student should know of the submission as a whole.
    pub notes: Vec<String>,
    /// Why a person should look at the submission as a whole.
    pub look: Vec<String>,
}

impl Marked {
    pub fn points(&self) -> Points {
        self.marks.iter().map(|mark| mark.points).sum()
    }

    pub fn needs_a_look(&self) -> bool {
        !self.look.is_empty() || self.marks.iter().any(|mark| mark.look.is_some())
    }
}
