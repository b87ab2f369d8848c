//! Picks the widest vector instructions that the processor has, at run time.
//!
//! The vector types are private to this module, and a `Backend` for them comes only from detection.
//! That is what makes their safe methods sound: no code can reach them on another processor.

#![allow(unsafe_code)]

#[cfg(kernel = "sse2")]
mod avx2;
#[cfg(kernel = "sse2")]
mod avx512;
#[cfg(test)]
mod tests;

use crate::formula::{Formula, Revision, revise};
use crate::lanes::{Lanes, Portable};
use std::sync::OnceLock;

/// Instructions that this processor is known to have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Backend(Level);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Level {
    Portable,
    #[cfg(kernel = "sse2")]
    Avx2,
    #[cfg(kernel = "sse2")]
    Avx512,
}

/// Work that is compiled once for each backend. `run` must be `#[inline(always)]`, as must what it
/// calls, or that code is compiled without the instructions.
pub trait Job {
    /// What the work gives.
    type Output;
    /// Does the work on lanes of the type `L`.
    fn run<L: Lanes>(self) -> Self::Output;
}

impl Backend {
    /// The one that runs everywhere.
    pub const PORTABLE: Self = Self(Level::Portable);

    /// The backends of all targets, slowest first.
    pub const NAMES: [&str; 3] = ["portable", "avx2", "avx512"];

    /// Every backend that can run here, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [
            Some(Level::Portable),
            #[cfg(kernel = "sse2")]
            avx2::detected().then_some(Level::Avx2),
            #[cfg(kernel = "sse2")]
            avx512::detected().then_some(Level::Avx512),
        ];
        levels.into_iter().flatten().map(Self)
    }

    /// The fastest backend that can run here and that `ICP_LANES` allows. That is read once.
    ///
    /// # Errors
    ///
    /// With the variable's value, if that is not one of [`NAMES`](Self::NAMES).
    pub fn chosen() -> Result<Self, String> {
        static CHOSEN: OnceLock<Result<Backend, String>> = OnceLock::new();
        let cap = || std::env::var_os("ICP_LANES").unwrap_or_default();
        CHOSEN.get_or_init(|| Self::up_to(&cap().to_string_lossy())).clone()
    }

    /// An empty `cap` allows all.
    fn up_to(cap: &str) -> Result<Self, String> {
        let allowed = match Self::NAMES.iter().position(|name| name.eq_ignore_ascii_case(cap)) {
            Some(level) => level,
            None if cap.is_empty() => Self::NAMES.len(),
            None => return Err(cap.to_owned()),
        };
        let fastest = Self::available().filter(|backend| backend.0 as usize <= allowed).last();
        Ok(fastest.unwrap_or(Self::PORTABLE))
    }

    /// Its entry in [`NAMES`](Self::NAMES).
    pub fn name(self) -> &'static str {
        Self::NAMES[self.0 as usize]
    }

    /// Roughly how many times as long its lanes take as the widest ones.
    pub fn slowness(self) -> u64 {
        if self == Self::PORTABLE { 2 } else { 1 }
    }

    /// Runs a job with this backend's instructions.
    #[inline]
    pub fn run<J: Job>(self, job: J) -> J::Output {
        match self.0 {
            Level::Portable => run_portable(job),
            #[cfg(kernel = "sse2")]
            _ => self.run_usual(job),
        }
    }

    /// Whether a listing's generated code is compiled for it. On x86-64 the portable backend is left out:
    /// nearly every processor has a better one, and it would double the time of a user's build.
    pub fn is_usual(self) -> bool {
        !cfg!(kernel = "sse2") || self != Self::PORTABLE
    }

    /// Runs a job that is compiled only for the [usual](Self::is_usual) backends.
    ///
    /// # Panics
    ///
    /// If this is not one of them.
    #[inline]
    pub(crate) fn run_usual<J: Job>(self, job: J) -> J::Output {
        match self.0 {
            #[cfg(not(kernel = "sse2"))]
            Level::Portable => run_portable(job),
            #[cfg(kernel = "sse2")]
            Level::Portable => unreachable!("the caller checks that the backend is usual"),
            // SAFETY: a backend of this level exists only after detection.
            #[cfg(kernel = "sse2")]
            Level::Avx2 => unsafe { avx2::run(job) },
            // SAFETY: as above.
            #[cfg(kernel = "sse2")]
            Level::Avx512 => unsafe { avx512::run(job) },
        }
    }

    /// Runs float loops with the backend's instructions. The closure must be `#[inline(always)]`.
    #[inline]
    pub fn vectorise<R>(self, work: impl FnOnce() -> R) -> R {
        struct Loops<F>(F);
        impl<R, F: FnOnce() -> R> Job for Loops<F> {
            type Output = R;
            #[inline(always)]
            fn run<L: Lanes>(self) -> R {
                self.0()
            }
        }
        self.run(Loops(work))
    }
}

/// With no optimisation, an inlined job has a frame of up to a megabyte. In a function of its own, the portable
/// one is not also on the stack under a vector backend's, which would overflow that of an ordinary thread.
#[inline]
fn run_portable<J: Job>(job: J) -> J::Output {
    job.run::<Portable>()
}

/// One formula's forward-backward operator, compiled for each backend.
#[derive(Clone, Copy)]
pub struct Revisers(
    [unsafe fn(&mut Revision<'_>) -> u32; if cfg!(kernel = "sse2") { 3 } else { 1 }],
);

impl Revisers {
    pub(crate) const fn of<F: Formula<K>, const K: usize>() -> Self {
        Self([
            revise::<Portable, F, K>,
            #[cfg(kernel = "sse2")]
            avx2::reviser::<F, K>,
            #[cfg(kernel = "sse2")]
            avx512::reviser::<F, K>,
        ])
    }

    /// Returns a bit for each input that changed, and bit `MAX_INPUTS` if the term's own cell did.
    #[inline(always)]
    pub fn call(&self, backend: Backend, revision: &mut Revision<'_>) -> u32 {
        // SAFETY: the table is in the order of `Level`, and `backend` shows that its level runs.
        unsafe { self.0[backend.0 as usize](revision) }
    }
}

/// The entry points of a vector backend. The elementary functions are not generic, so they are
/// compiled here once and not in each user's crate.
#[cfg(kernel = "sse2")]
macro_rules! entry_points {
    (@compiled $floats:ty, [$($feature:tt)+] $name:ident($($arg:ident: $kind:ty),+)) => {
        #[inline(always)]
        fn $name($($arg: $kind),+) -> Pack {
            $(#[target_feature(enable = $feature)])+
            #[inline(never)]
            fn compiled($($arg: $kind),+) -> Pack {
                elementary::$name::<$floats>($($arg),+)
            }
            // SAFETY: this type is reachable only after detection.
            unsafe { compiled($($arg),+) }
        }
    };
    ($floats:ty, $($feature:tt),+) => {
        use crate::lanes::{Pack, Vector, elementary};
        use crate::formula::{Formula, Revision, revise};
        use crate::number::Unary;

        pub(super) fn detected() -> bool {
            $(is_x86_feature_detected!($feature))&&+
        }

        $(#[target_feature(enable = $feature)])+
        pub(super) fn run<J: super::Job>(job: J) -> J::Output {
            job.run::<Vector<$floats>>()
        }

        $(#[target_feature(enable = $feature)])+
        pub(super) fn reviser<F: Formula<K>, const K: usize>(revision: &mut Revision<'_>) -> u32 {
            revise::<Vector<$floats>, F, K>(revision)
        }

        impl elementary::Compiled for $floats {
            entry_points!(@compiled $floats, [$($feature)+] image(function: Unary, x: &Pack));
            entry_points!(@compiled $floats, [$($feature)+] preimage(function: Unary, z: &Pack, x: &Pack));
            entry_points!(@compiled $floats, [$($feature)+] root(z: &Pack, degree: u32));
        }
    };
}

/// Defines methods whose bodies are intrinsics of the enclosing backend.
#[cfg(kernel = "sse2")]
macro_rules! intrinsics {
    ($(fn $name:ident($($arg:ident: $kind:ty),*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name($($arg: $kind),*) -> $output {
            // SAFETY: the backend's type is reachable only after its instructions are detected.
            // Transmutes are between arrays of floats and registers of the same size.
            unsafe { $body }
        }
    )*};
}

#[cfg(kernel = "sse2")]
use {entry_points, intrinsics};
