//! Ends a search in good order when the program is asked to stop.

use crate::Exit;
use crate::failure::Failure;
use icp::Cancel;
use std::time::{Duration, Instant};

/// A Ctrl-C this soon after the first is the same request. GNU `timeout` sends each signal twice.
const ECHO: Duration = Duration::from_millis(200);

/// Throws the switch at Ctrl-C, at a request to terminate and at a hang-up. Only a second Ctrl-C ends
/// the program at once.
pub fn watch(cancel: &Cancel) -> Result<(), Failure> {
    #[cfg(unix)]
    watch_termination(cancel.clone()).map_err(Failure::new)?;
    let (cancel, mut first) = (cancel.clone(), None);
    let handler = move || {
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            std::process::exit(Exit::Interrupted as i32);
        }
        cancel.cancel();
    };
    ctrlc::set_handler(handler).map_err(Failure::new)
}

#[cfg(unix)]
fn watch_termination(cancel: Cancel) -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGTERM};
    // `nohup` has a hang-up ignored, which a handler would undo. Only Linux tells whether it is, and
    // elsewhere it is left as it was.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status
        .lines()
        .find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let hang_up = ignored.filter(|mask| mask >> (SIGHUP - 1) & 1 == 0).map(|_| SIGHUP);
    let mut signals = signal_hook::iterator::Signals::new(hang_up.into_iter().chain([SIGTERM]))?;
    std::thread::Builder::new()
        .spawn(move || signals.forever().for_each(|_| cancel.cancel()))
        .map(drop)
}
