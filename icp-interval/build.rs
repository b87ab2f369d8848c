//! Names the kernel that the target and the features select, so that the choice is made once.

use std::env;

fn main() {
    let feature = |name: &str| env::var_os(format!("CARGO_FEATURE_{name}")).is_some();
    let arch = env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default();
    let cpu = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has = |name: &str| cpu.split(',').any(|flag| flag == name);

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
    println!("cargo::rustc-check-cfg=cfg(has_inari)");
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
