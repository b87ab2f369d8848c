//! A checkpointed search on MPI ranks. Only rank 0 saves, so all stop now and then to send it their boxes.

use crate::budget::Budget;
use crate::search::Search;
use icp::{Error, Limit};
use std::time::{Duration, Instant};

/// Each stage is twice as long as the last, between these lengths.
const FIRST_STAGE: Duration = Duration::from_millis(500);
const LONGEST_STAGE: Duration = Duration::from_secs(30);

/// A stage lasts at least this many times as long as stopping and saving did, and as the last stage would have
/// needed if it finished no node.
const SLACK: u32 = 10;

/// Calls `search` with what is left of the limits, until something else than a stage's end stops it.
pub fn run<T: Search>(
    budget: Budget,
    mut earlier: Option<T>,
    save: &dyn Fn(&T),
    search: impl Fn(Budget, Option<&T>) -> Result<T, Error>,
) -> Result<T, Error> {
    let done = |result: &Option<T>| {
        let own = |result: &T| (result.progress().0, result.boxes());
        result.as_ref().map(own).unwrap_or_default()
    };
    let (start, (first, [first_proved, first_boxes]), mut stage) =
        (Instant::now(), done(&earlier), FIRST_STAGE);
    loop {
        let (before, [proved, boxes]) = done(&earlier);
        let time_left =
            budget.time.map_or(Duration::MAX, |time| time.saturating_sub(start.elapsed()));
        let left = Budget {
            time: Some(stage.min(time_left)),
            nodes: budget.nodes.map(|most| most.saturating_sub(before.nodes - first.nodes)),
            solutions: budget
                .solutions
                .map(|most| most.saturating_sub(proved.saturating_sub(first_proved))),
            boxes: budget.boxes.map(|most| most.saturating_sub(boxes.saturating_sub(first_boxes))),
        };
        let begun = Instant::now();
        let result = search(left, earlier.as_ref())?;
        let (after, limit) = result.progress();
        if limit != Some(Limit::Time) || time_left <= stage {
            return Ok(result);
        }
        save(earlier.insert(result));
        let needed = if after.splits == before.splits {
            stage
        } else {
            begun.elapsed().saturating_sub(stage)
        };
        stage = (2 * stage).min(LONGEST_STAGE).max(SLACK * needed);
    }
}
