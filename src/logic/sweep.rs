//! Looks for a counterexample near zero by evaluation alone, since the search can lose its way among unknown values.

use dashu_int::IBig;

use super::ast::{Formula, Part, State};
use super::budget::Budget;
use super::evaluate::Evaluator;
use super::functions::Functions;

/// How many values each variable takes in `small_states`.
const SMALL_VALUES: u64 = 65;

pub fn sweep(formula: &Formula, functions: &Functions, steps: usize) -> Option<State> {
    let (budget, names) = (Budget::new(steps), Vec::from_iter(Part::Formula(formula).free_variables()));
    let mut states = small_states(&names).take_while(|state| budget.spend(16 + 4 * state.len()).is_ok());
    states.find(|state| budget.share(4, || Evaluator::new(functions, &budget).holds(formula, state)) == Some(false))
}

/// The states of these variables, from all zeros outwards: by their largest value, in the order 0, 1, −1, 2, …
fn small_states<'a>(names: &'a [&str]) -> impl Iterator<Item = State> + 'a {
    let count = u32::try_from(names.len()).unwrap_or(u32::MAX);
    let sizes = 1..=if names.is_empty() { 1 } else { SMALL_VALUES };
    sizes.flat_map(move |size| {
        let digits =
            move |code: u64| (0..count).map(move |place| size.checked_pow(place).map_or(0, |unit| code / unit % size));
        let is_new = move |code: &u64| size == 1 || digits(*code).any(|digit| digit == size - 1);
        let value = |digit: u64| IBig::from(digit.div_ceil(2)) * if digit % 2 == 1 { 1 } else { -1 };
        let state = move |code| {
            names.iter().zip(digits(code)).map(|(name, digit)| ((*name).to_owned(), value(digit))).collect()
        };
        (0..size.saturating_pow(count)).filter(is_new).map(state)
    })
}
