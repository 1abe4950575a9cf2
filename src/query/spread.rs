//! Independent jobs on all cores, with the results that one core would give.

use rayon::prelude::*;

use crate::limits::Budget;

/// Runs each job, and gives the results in the order of the jobs.
///
/// Jobs that run at once divide the memory limit between them. So that no result depends on the
/// number of cores, each that `may_be_starved` is worked out again, alone and with all of it.
pub(super) fn spread<Job: Sync, Outcome: Send>(
    jobs: &[Job],
    budget: &Budget,
    run: impl Fn(&Job, Budget) -> Outcome + Sync,
    may_be_starved: impl Fn(&Outcome) -> bool,
) -> Vec<Outcome> {
    let alone = |job| run(job, budget.share(1));
    // Asking for the number of threads starts them, which one job has no use for.
    let ways = if jobs.len() > 1 { rayon::current_num_threads().min(jobs.len()) } else { 1 };
    if ways == 1 {
        return jobs.iter().map(alone).collect();
    }
    let outcomes: Vec<_> =
        jobs.par_iter().with_max_len(1).map(|job| run(job, budget.share(ways))).collect();
    let settle = |(job, outcome)| {
        // A second try after the deadline could only know less.
        let worth_it = may_be_starved(&outcome) && budget.share(1).check().is_ok();
        if worth_it { alone(job) } else { outcome }
    };
    jobs.iter().zip(outcomes).map(settle).collect()
}
