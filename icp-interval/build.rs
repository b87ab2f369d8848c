//! Refuses targets on which the solver would be wrong or would panic, and names the kernel that the
//! target and the features select, so that the choice is made once.

use std::env;

fn main() {
    let feature = |name: &str| env::var_os(format!("CARGO_FEATURE_{name}")).is_some();
    let arch = env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default();
    let cpu = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has = |name: &str| cpu.split(',').any(|flag| flag == name);

    if let Some(reason) = refusal(&arch, has("sse2")) {
        println!("cargo::error=icp does not support this target: {reason}");
    }

    // The same condition as on the dependency in Cargo.toml.
    let inari_builds = arch == "aarch64" || (arch == "x86_64" && has("avx2") && has("fma"));
    let kernel = if feature("INARI_KERNEL") && inari_builds {
        "inari"
    } else if arch == "x86_64" && has("sse2") && !feature("PLAIN_KERNEL") {
        "sse2"
    } else {
        "plain"
    };

    println!("cargo::rerun-if-changed=build.rs");
    println!(r#"cargo::rustc-check-cfg=cfg(kernel, values("sse2", "plain", "inari"))"#);
    println!("cargo::rustc-check-cfg=cfg(has_inari, icp_mpfr)");
    println!(r#"cargo::rustc-cfg=kernel="{kernel}""#);
    if feature("INARI") && inari_builds {
        println!("cargo::rustc-cfg=has_inari");
    } else if feature("INARI") {
        println!(
            "cargo::warning=the inari features do nothing on this target; \
             on x86-64, set RUSTFLAGS=\"-C target-cpu=haswell\""
        );
    }
}

fn refusal(arch: &str, has_sse2: bool) -> Option<&'static str> {
    let os = env::var("CARGO_CFG_TARGET_OS").unwrap_or_default();
    if arch == "m68k" || (arch == "x86" && !has_sse2) {
        Some(
            "its floats are computed in extended precision and rounded twice, so an interval could \
             miss its value; on 32-bit x86, choose a target with SSE2, such as i686",
        )
    } else if arch.starts_with("wasm") && os == "none" {
        Some("it has no clock, and every solve reads one; choose wasm32-unknown-unknown instead")
    } else {
        None
    }
}
