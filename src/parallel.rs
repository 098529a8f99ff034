//! Shares independent jobs among the cores.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

/// Does `work` on each job, and hands the results to `take` in the jobs' order, as soon as that allows.
pub fn in_order<J: Sync, R: Send, E>(
    jobs: &[J],
    work: impl Fn(&J) -> R + Sync,
    mut take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    if jobs.len() <= 1 {
        return jobs.iter().try_for_each(|job| take(work(job)));
    }
    keep_memory_between_jobs();
    let (next, workers) = (AtomicUsize::new(0), thread::available_parallelism().map_or(1, usize::from).min(jobs.len()));
    thread::scope(|scope| {
        let (sender, results) = mpsc::sync_channel(64);
        for sender in std::iter::repeat_n(sender, workers) {
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .map_while(|index| Some((index, jobs.get(index)?)));
            let work = &work;
            scope.spawn(move || claimed.into_iter().try_for_each(|(index, job)| sender.send((index, work(job))).ok()));
        }
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                take(result)?;
                due += 1;
            }
        }
        Ok(())
    })
}

/// glibc returns each job's memory to the system and faults it in again for the next, unless it has seen a larger block freed.
fn keep_memory_between_jobs() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
}
