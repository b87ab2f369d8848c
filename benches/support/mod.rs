//! Timing through criterion that also hands back a figure, so that a run can print its own ratios.

use criterion::{Criterion, SamplingMode};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Criterion with short runs, and with its command line.
pub fn criterion() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(30))
        .measurement_time(Duration::from_millis(150))
        .configure_from_args()
}

/// The seconds that one call of `work` took in the best sample: noise only ever adds time. It is
/// `None` if the command line filters the benchmark out.
pub fn measure<T>(
    criterion: &mut Criterion,
    (group, name): (&str, &str),
    mut work: impl FnMut() -> T,
) -> Option<f64> {
    let mut best: Option<f64> = None;
    criterion.benchmark_group(group).sampling_mode(SamplingMode::Flat).bench_function(
        name,
        |bencher| {
            bencher.iter_custom(|calls| {
                let start = Instant::now();
                (0..calls).for_each(|_| drop(black_box(work())));
                let elapsed = start.elapsed();
                let each = elapsed.as_secs_f64() / calls as f64;
                best = Some(best.map_or(each, |best| best.min(each)));
                elapsed
            });
        },
    );
    best
}

/// Runs `work` in a pool of its own.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .expect("threads start")
        .install(work)
}
