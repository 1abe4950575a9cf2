//! Independent jobs on all cores, with the results that one core would give.

use rayon::prelude::*;

use crate::base::limits::Budget;

/// The memory of a first try under a timeout.
const QUICK_BYTES: u64 = 2 << 20;

/// How much the jobs of one round may use.
#[derive(Clone, Copy, PartialEq)]
enum Round {
    /// Little, so that a runaway does not take the time of the small jobs after it.
    Quick,
    /// An equal share of the memory for each job that runs at once.
    Shared,
    /// All of it, one job after another.
    Alone,
}

/// Runs each job, and gives the results in the order of the jobs.
///
/// So that no result depends on the number of cores, each that `may_be_starved` of memory is worked
/// out again with more, and in the end with all of it.
pub(super) fn spread<Job: Sync, Outcome: Send>(
    jobs: &[Job],
    budget: &Budget,
    run: impl Fn(&Job, Budget) -> Outcome + Sync,
    may_be_starved: impl Fn(&Outcome) -> bool + Sync,
) -> Vec<Outcome> {
    let mut round = if budget.limits.timeout.is_some() { Round::Quick } else { Round::Shared };
    let mut open: Vec<usize> = (0..jobs.len()).collect();
    let mut settled = Vec::with_capacity(jobs.len());
    while !open.is_empty() {
        // Asking for the number of threads starts them, which one job has no use for.
        let alone = open.len() == 1 || round == Round::Alone;
        let ways = if alone { 1 } else { rayon::current_num_threads().min(open.len()) };
        let quick = round == Round::Quick && !alone;
        let share = budget.share(ways).capped(if quick { QUICK_BYTES } else { u64::MAX });
        let attempt = |&index: &usize| {
            let outcome = run(&jobs[index], share.clone());
            // A job that was ended by the deadline would know less after another try.
            let again =
                (quick || ways > 1) && may_be_starved(&outcome) && share.clone().check().is_ok();
            (index, if again { None } else { Some(outcome) })
        };
        let attempts: Vec<_> = match ways {
            1 => open.iter().map(attempt).collect(),
            _ => open.par_iter().with_max_len(1).map(attempt).collect(),
        };
        open.clear();
        for (index, outcome) in attempts {
            match outcome {
                Some(outcome) => settled.push((index, outcome)),
                None => open.push(index),
            }
        }
        round = if quick { Round::Shared } else { Round::Alone };
    }
    settled.sort_by_key(|&(index, _)| index);
    settled.into_iter().map(|(_, outcome)| outcome).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;
    use std::time::Duration;

    use super::*;
    use crate::base::limits::Limits;

    /// Runs jobs that need these many megabytes of 64, and gives the order in which they succeed.
    fn successes(needs: &[u64], timeout: Option<Duration>) -> Vec<u64> {
        let budget = Budget::start(&Limits { timeout, memory_mb: 64, ..Limits::default() });
        let order = Mutex::new(Vec::new());
        let run = |&need: &u64, budget: Budget| {
            let fits = need << 20 <= budget.left();
            if fits {
                order.lock().unwrap().push(need);
            }
            (need, fits)
        };
        let expected: Vec<_> = needs.iter().map(|&need| (need, need <= 64)).collect();
        assert_eq!(spread(needs, &budget, run, |&(_, fits)| !fits), expected);
        order.into_inner().unwrap()
    }

    #[test]
    fn a_job_that_fits_only_alone_succeeds_once() {
        assert_eq!(successes(&[64, 65, 0, 60], None).len(), 3);
    }

    #[test]
    fn under_a_timeout_small_jobs_are_settled_before_large_ones() {
        assert_eq!(successes(&[3, 64, 65, 3, 0], Some(Duration::from_secs(3600)))[0], 0);
    }
}
