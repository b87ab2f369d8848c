//! Threads, ranks and observers.

/// The threads of one process.
pub(crate) mod threads {
    use std::time::Duration;

    /// A search runs on one thread for this long, since a shorter one would not repay the start of
    /// others. A longer time leaves them idle.
    pub(crate) const HEAD_START: Duration = Duration::from_millis(2);

    /// A borrowed thread lets the pool's other work run after this long, and the caller sleeps no
    /// longer at once. More delays that work and the limits, and less spends time on handing over.
    pub(crate) const TIME_SLICE: Duration = Duration::from_millis(10);

    /// The least time between two calls of an observer. It is short enough for a display to look
    /// smooth. Each call takes the lock and holds up a thread.
    pub(crate) const OBSERVER_PERIOD: Duration = Duration::from_millis(50);
}

/// A search that is cut into shards.
pub(crate) mod shards {
    /// The fewest boxes that are dealt to each shard, so that the work evens out. More take longer
    /// to make before any shard can start.
    pub(crate) const BOXES_EACH: usize = 8;
}

/// Work stealing among MPI ranks.
#[cfg(feature = "mpi")]
pub(crate) mod ranks {
    use std::time::Duration;

    /// How long a rank works between two looks at its messages, unless one node takes longer. More
    /// keeps idle ranks waiting for work, and less spends the time on polling.
    pub(crate) const SLICE: Duration = Duration::from_micros(100);

    /// The ranks that are asked for work at random before the lifelines. More flood the network
    /// when little work is left, and fewer spread it slowly.
    pub(crate) const RANDOM_STEALS: usize = 2;

    /// The time between two broadcasts of the root, and at least between two routine updates of one
    /// rank. More delays limits and incumbents, and less loads the root.
    pub(crate) const UPDATE_PERIOD: Duration = Duration::from_millis(10);

    /// Among many ranks the routine updates are rarer, so that the root gets one in this time and
    /// can still search.
    pub(crate) const UPDATE_SPACING: Duration = Duration::from_micros(500);

    /// The most intervals in one message of boxes, which makes 32 MB. More need larger buffers, and
    /// fewer take more messages.
    pub(crate) const LOT_INTERVALS: usize = 1 << 21;

    /// However many ranks share the box limit of an optimisation, each may keep this many open
    /// boxes, so that it can search best first. More would exceed the limit by far on many ranks.
    pub(crate) const LEAST_ROOM: usize = 4096;
}
