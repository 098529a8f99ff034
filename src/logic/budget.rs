//! Work is counted in steps, so that a verdict is the same on every machine.

use std::cell::Cell;

use dashu_int::IBig;

/// The steps ran out.
#[derive(Debug)]
pub struct Exhausted;

pub type Work<T> = Result<T, Exhausted>;

pub struct Budget(Cell<usize>);

impl Budget {
    pub fn new(steps: usize) -> Budget {
        Budget(Cell::new(steps))
    }

    pub fn left(&self) -> usize {
        self.0.get()
    }

    pub fn spend(&self, steps: usize) -> Work<()> {
        let left = self.0.get().checked_sub(steps);
        self.0.set(left.unwrap_or(0));
        left.map(drop).ok_or(Exhausted)
    }

    /// Runs `attempt` on one of `parts` equal shares of what is left. What it does not use is kept.
    pub fn share<T>(&self, parts: usize, attempt: impl FnOnce() -> T) -> T {
        self.keeping(self.0.get() - self.0.get() / parts, attempt)
    }

    /// Runs `attempt` on nearly all that is left, for attempts that nest deeply.
    pub fn most<T>(&self, attempt: impl FnOnce() -> T) -> T {
        self.keeping(self.0.get() / 32, attempt)
    }

    fn keeping<T>(&self, kept: usize, attempt: impl FnOnce() -> T) -> T {
        self.0.set(self.0.get() - kept);
        let result = attempt();
        self.0.set(self.0.get() + kept);
        result
    }
}

/// The steps charged for one multiplication or division with this number.
pub fn cost(number: &IBig) -> usize {
    let words = number.as_sign_words().1.len();
    words.max(1) + words.saturating_mul(words) / 128
}
