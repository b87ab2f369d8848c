//! Writes the generated systems as calls of the macro.

// Systems with logic are only loaded.
#[expect(dead_code)]
#[path = "src/generator/mod.rs"]
mod generator;

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn setting(name: &str, default: u64) -> u64 {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name)
        .map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}

fn main() {
    println!("cargo::rerun-if-changed=src/generator");
    let (first, count) = (setting("ICP_SEED", 0), setting("ICP_SYSTEMS", 20));
    let (mut systems, mut list) = (String::new(), String::new());
    for seed in first..first + count {
        let blueprint = generator::Blueprint::new(seed);
        // A module each, so that they compile in parallel.
        writeln!(systems, "mod s{seed} {{ icp::constraints! {{\n{blueprint}\n}} }}").unwrap();
        let build = if blueprint.parameters() == 0 {
            format!("|_| s{seed}::Generated")
        } else {
            format!("|p| s{seed}::Generated {{ p: p.try_into().unwrap() }}")
        };
        writeln!(list, "Subject::new({seed}, {build}),").unwrap();
    }
    let source = format!(
        "{systems}/// All the systems.\npub fn subjects() -> Vec<Subject> {{ vec![{list}] }}"
    );
    fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join("systems.rs"), source).unwrap();
}
