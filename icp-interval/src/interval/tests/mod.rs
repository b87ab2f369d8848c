//! `Interval` against outside references, and its reverse operations against its forward ones.

#[cfg(all(target_arch = "x86_64", target_feature = "avx2", target_feature = "fma"))]
mod against_inari;
#[cfg(icp_mpfr)]
mod against_mpfr;
mod itf1788;
mod itl;
mod processors;
mod reverse;
mod special;
mod tightness;
