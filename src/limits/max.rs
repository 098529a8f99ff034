//! The limits that `--max NAME=N` moves, for the whole process.

use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{DEPTH, DIGITS, FILE_MEGABYTES, GRAPH_EDGES, REACHED_TERMS, TERMS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Max {
    Digits,
    Depth,
    Terms,
    Reached,
    Edges,
    Megabytes,
}

struct Row {
    name: &'static str,
    unit: &'static str,
    value: AtomicUsize,
    /// Terms and places are numbered in 32 bits.
    highest: usize,
}

const fn row(name: &'static str, unit: &'static str, default: usize, highest: usize) -> Row {
    Row { name, unit, value: AtomicUsize::new(default), highest }
}

/// In the order of `Max`.
static ROWS: [Row; 6] = [
    row("digits", "digits", DIGITS, 100_000_000),
    row("depth", "rules", DEPTH as usize, 100_000_000),
    row("terms", "terms", TERMS, 500_000_000),
    row("reached", "terms", REACHED_TERMS, 500_000_000),
    row("edges", "steps", GRAPH_EDGES, 1_000_000_000),
    row("megabytes", "MB", FILE_MEGABYTES, 1_000),
];

impl Max {
    #[inline]
    pub fn get(self) -> usize {
        ROWS[self as usize].value.load(Ordering::Relaxed)
    }
}

/// The limit with its unit and its flag, to end a sentence.
impl fmt::Display for Max {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Row { name, unit, .. } = ROWS[*self as usize];
        write!(f, "{} {unit} (--max {name}=N raises that)", self.get())
    }
}

/// A new value for one limit.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    row: usize,
    value: usize,
}

impl Setting {
    pub fn apply(self) {
        ROWS[self.row].value.store(self.value, Ordering::Relaxed);
    }
}

impl FromStr for Setting {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, value) = text.split_once('=').unwrap_or((text, ""));
        let Some(row) = ROWS.iter().position(|row| row.name == name) else {
            return Err(format!("the limits are {}", ROWS.each_ref().map(|row| row.name).join(", ")));
        };
        let highest = ROWS[row].highest;
        let value = value.parse().ok().filter(|value| (1..=highest).contains(value));
        value.map(|value| Self { row, value }).ok_or_else(|| format!("write {name}=N, with N from 1 to {highest}"))
    }
}
