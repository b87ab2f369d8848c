//! Keeps two commands from using one checkpoint at once, when each would overwrite the other's work.

use crate::failure::Failure;
use crate::output;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

/// A lock on a file beside the checkpoint, since that itself is replaced at each save. The system
/// releases it when the process ends in any way, so one that a crash leaves behind does no harm.
pub struct Lock(Option<(PathBuf, File)>);

impl Lock {
    /// Where the folder cannot be written or the file system has no locks, it holds nothing.
    pub fn on(checkpoint: &Path) -> Result<Self, Failure> {
        let path = output::behind_links(checkpoint).with_added_extension("lock");
        loop {
            let Ok(file) = File::options().append(true).create(true).open(&path) else {
                return Ok(Self(None));
            };
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(Failure::of_file("use", checkpoint, "another command is using it")
                    .with_note("wait for that to end, or name another checkpoint"));
            }
            // A command that has just ended may have removed the file since it was opened.
            if path.exists() {
                return Ok(Self(Some((path, file))));
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.0.iter().for_each(|(path, _)| drop(std::fs::remove_file(path)));
    }
}
