//! The fuel that counts work, and why work stops.

use std::fmt;
use std::sync::Arc;

use super::Max;

/// Which limit stopped the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Fuel,
    Depth,
    Digits,
    Memory,
    Reached,
    Interrupted,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Fuel => write!(f, "the work allowed ran out (--fuel raises it)"),
            Limit::Depth => write!(f, "it may never end: it goes deeper than {}", Max::Depth),
            Limit::Digits => write!(f, "an integer grew past {}", Max::Digits),
            Limit::Memory => write!(f, "it needs more memory than that of {}", Max::Terms),
            Limit::Reached => write!(f, "it reaches more than {}", Max::Reached),
            Limit::Interrupted => write!(f, "it was interrupted"),
        }
    }
}

/// Told now and then how many steps have been spent; answers whether to go on.
pub type Watcher = Arc<dyn Fn(u64) -> bool + Send + Sync>;

const STEPS_BETWEEN_REPORTS: u64 = 1 << 18;

#[derive(Clone)]
pub struct Fuel {
    spent: u64,
    end: u64,
    next_report: u64,
    watcher: Option<Watcher>,
}

impl Fuel {
    pub fn new(steps: u64) -> Self {
        Self { spent: 0, end: steps, next_report: STEPS_BETWEEN_REPORTS, watcher: None }
    }

    pub fn watched(self, watcher: Option<Watcher>) -> Self {
        Self { watcher, ..self }
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Limit> {
        self.spent += steps;
        if self.spent > self.end {
            return Err(Limit::Fuel);
        }
        if self.spent >= self.next_report {
            if self.watcher.as_ref().is_some_and(|watcher| !watcher(self.spent)) {
                return Err(Limit::Interrupted);
            }
            self.next_report = self.spent + STEPS_BETWEEN_REPORTS;
        }
        Ok(())
    }

    pub fn left(&self) -> u64 {
        self.end.saturating_sub(self.spent)
    }

    /// Allows exactly `steps` more, and returns the mark that `restore` takes to undo that.
    pub fn allow(&mut self, steps: u64) -> u64 {
        std::mem::replace(&mut self.end, self.spent.saturating_add(steps))
    }

    pub fn restore(&mut self, mark: u64) {
        self.end = mark;
    }
}
