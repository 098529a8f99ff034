//! Shares one budget among the searches for proofs and for counterexamples.

use super::overlap::{Peak, critical_peaks};
use super::report::{Analysis, Closing, Criterion, CriticalPair, Doubt, Loop, Proof, Verdict, Witness};
use super::rewrite::{Arrow, Rules};
use super::store::{Spent, Store, Work};
use super::system::Trs;
use super::{confluence, diamond, reach, refute, termination};

/// Steps for one analysis: under a second in a release build. Memory grows at most in step with the budget.
pub const DEFAULT_BUDGET: u64 = 50_000_000;
/// Enough for recursion over terms of the greatest size.
const STACK_BYTES: usize = 64 << 20;

pub fn analyse(trs: &Trs, budget: u64) -> Analysis {
    let analysis = with_rules(trs, budget, |store, rules| {
        let peaks = store.attempt(2, |store| critical_peaks(store, rules).map(Some));
        let diamond = store.attempt(10, |store| diamond::decide(store, rules, peaks.as_deref())).unwrap_or(unknown());
        let terminating = terminating(store, rules);
        let Some(peaks) = peaks else {
            // Nothing can be proved without all the critical pairs, but one witness is enough to refute.
            let confluent =
                store.attempt(1, |store| refute::confluence(store, rules, &[])).map_or(unknown(), Verdict::No);
            return Ok(Analysis { confluent, locally_confluent: unknown(), diamond, terminating });
        };
        let mut locally_confluent = store.attempt(3, |store| local(store, rules, &peaks)).unwrap_or(unknown());
        let confluent = confluent(store, rules, &peaks, &locally_confluent, &terminating);
        if confluent.holds() == Some(true) && locally_confluent.holds().is_none() {
            locally_confluent = Verdict::Yes(Proof::new(Criterion::Confluent, Vec::new(), Vec::new()));
        }
        Ok(Analysis { confluent, locally_confluent, diamond, terminating })
    });
    analysis.unwrap_or(Analysis {
        confluent: Verdict::Unknown(Doubt::TooLarge),
        locally_confluent: Verdict::Unknown(Doubt::TooLarge),
        diamond: Verdict::Unknown(Doubt::TooLarge),
        terminating: Verdict::Unknown(Doubt::TooLarge),
    })
}

/// All the critical pairs, or `None` if they do not fit in the budget. An overlap at the root comes both ways round.
pub fn critical_pairs(trs: &Trs, budget: u64) -> Option<Vec<CriticalPair>> {
    let pairs = |store: &mut Store, rules: &Rules| {
        critical_peaks(store, rules)?.iter().map(|peak| CriticalPair::new(store, peak)).collect()
    };
    with_rules(trs, budget, pairs).ok()
}

pub(super) fn with_rules<T>(trs: &Trs, budget: u64, work: impl FnOnce(&mut Store, &Rules) -> Work<T>) -> Work<T> {
    crate::limits::on_new_segment(STACK_BYTES, || {
        let mut store = Store::new(trs, budget);
        let mut arrows = Vec::new();
        for rule in trs.rules() {
            let (left, right) = (store.import(&rule.left)?, store.import(&rule.right)?);
            arrows.push(Arrow::new(&mut store, left, right)?.ok_or(Spent)?);
        }
        let rules = Rules::new(&store, arrows)?;
        work(&mut store, &rules)
    })
}

fn unknown<No>() -> Verdict<No> {
    Verdict::Unknown(Doubt::Inconclusive)
}

fn terminating(store: &mut Store, rules: &Rules) -> Verdict<Loop> {
    let find_loop = |store: &mut Store, parts| store.attempt(parts, |store| termination::find_loop(store, rules));
    find_loop(store, 400)
        .map(Verdict::No)
        .or_else(|| store.attempt(5, |store| termination::prove(store, rules)).map(Verdict::Yes))
        .or_else(|| find_loop(store, 20).map(Verdict::No))
        .unwrap_or(unknown())
}

/// The critical pair lemma: a system is locally confluent exactly when each critical pair has a common reduct.
fn local(store: &mut Store, rules: &Rules, peaks: &[Peak]) -> Work<Option<Verdict<Witness>>> {
    let mut open = Vec::new();
    for peak in peaks {
        if store.attempt(4, |store| reach::find_valley(store, rules, peak.left, peak.right, 20)).is_none() {
            open.push(peak);
        }
    }
    open.sort_by_key(|peak| store.size(peak.source));
    if let Some(witness) = store.attempt(2, |store| refute::local_confluence(store, rules, &open)) {
        return Ok(Some(Verdict::No(witness)));
    }
    let closings = Closing::of_all(store, rules, peaks, |store, peak| peak.join(store, rules))?;
    Ok(closings.map(|closings| Verdict::Yes(Proof::new(Criterion::CriticalPairsJoin, Vec::new(), closings))))
}

fn confluent(
    store: &mut Store,
    rules: &Rules,
    peaks: &[Peak],
    local: &Verdict<Witness>,
    terminating: &Verdict<Loop>,
) -> Verdict<Witness> {
    if let Some(proof) = store.attempt(2, |store| confluence::orthogonal(store, rules, peaks)) {
        return Verdict::Yes(proof);
    }
    let refute = |store: &mut Store, parts| store.attempt(parts, |store| refute::confluence(store, rules, peaks));
    let first_share = match (local, terminating) {
        (Verdict::No(witness), _) => return Verdict::No(witness.clone()),
        (Verdict::Yes(joined), Verdict::Yes(order)) => {
            return Verdict::Yes(Proof::new(Criterion::Newman, order.notes.clone(), joined.closings.clone()));
        }
        (Verdict::Yes(_), _) => 100,
        (Verdict::Unknown(_), _) => 2,
    };
    refute(store, first_share)
        .map(Verdict::No)
        .or_else(|| store.attempt(1, |store| confluence::prove(store, rules)).map(Verdict::Yes))
        .or_else(|| refute(store, 1).map(Verdict::No))
        .unwrap_or(unknown())
}
