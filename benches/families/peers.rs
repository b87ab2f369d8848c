//! Runs IBEX and RealPaver, and reads the solving times that they report themselves.

use crate::text::Model;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const LIMIT_SECONDS: u32 = 10;

/// Seconds, and the number of boxes.
type Run = Option<(f64, usize)>;

/// The number that follows `label` on each line that has it.
fn numbers<'a>(text: &'a str, label: &'a str) -> impl Iterator<Item = f64> + 'a {
    let rests = text.lines().filter_map(move |line| Some(line.split_once(label)?.1));
    rests.filter_map(|rest| {
        rest.trim_start_matches(['.', ' ', '\t']).split([' ', 's']).next()?.parse().ok()
    })
}

fn output(binary: &Path, folder: &Path, arguments: &[&str]) -> String {
    let output = Command::new(binary).args(arguments).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {}: {error}", binary.display()));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn write(folder: &Path, name: &str, text: &str) {
    fs::write(folder.join(name), text).expect("the folder is writable");
}

/// The declarations and the equations, with `separator` after all but the last of each.
fn sections(model: &Model, equals: &str, separator: &str) -> String {
    let variables =
        Vec::from_iter((0..model.variables).map(|i| format!("x{i} in [{}]", model.domain)));
    let equations = Vec::from_iter(
        model.equations.iter().map(|(left, right)| format!("{left} {equals} {right}")),
    );
    format!(
        "Variables\n{};\nConstraints\n{};\n",
        variables.join(separator),
        equations.join(separator)
    )
}

fn ibex(binary: &Path, folder: &Path, model: &Model) -> Run {
    write(folder, "model.bch", &(sections(model, "=", ";\n") + "end\n"));
    let text =
        output(binary, folder, &["model.bch", "-e", "1e-8", "-t", &LIMIT_SECONDS.to_string()]);
    let boxes = ["solution boxes:", "boundary boxes:", "unknown boxes:"]
        .map(|label| numbers(&text, label).sum::<f64>());
    let finished = text.contains("solving successful") || text.contains("done! but");
    Some((
        numbers(&text, "cpu time used:").next().filter(|_| finished)?,
        boxes.iter().sum::<f64>() as usize,
    ))
}

fn realpaver(binary: &Path, folder: &Path, model: &Model, programs: &str) -> Run {
    write(folder, "model.rp", &sections(model, "==", ",\n"));
    let settings = format!(
        "TRACE = NO\nTIME_LIMIT = {LIMIT_SECONDS}\nSOLUTION_LIMIT = 100000\nPROPAGATION_WITH_POLYTOPE_HULL = {programs}\n"
    );
    write(folder, "settings.txt", &settings);
    write(folder, "model.sol", "");
    output(binary, folder, &["model.rp", "-p", "settings.txt"]);
    let text = fs::read_to_string(folder.join("model.sol")).ok()?;
    let finished =
        text.lines().any(|line| line.contains("Search status") && line.ends_with(" complete"));
    let boxes = text.lines().filter(|line| line.starts_with("SOLUTION ")).count();
    finished.then(|| (numbers(&text, "Elapsed time").sum(), boxes))
}

/// The quickest peer to finish, and its seconds.
pub fn best(model: &Model, roots: usize) -> Option<(&'static str, f64)> {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("peers");
    fs::create_dir_all(&folder).expect("the target folder is writable");
    let binary = |variable: &str| env::var_os(variable).map(PathBuf::from);
    let runs = [
        ("IBEX", binary("IBEXSOLVE").and_then(|binary| ibex(&binary, &folder, model))),
        (
            "IBEX without LP",
            binary("IBEXSOLVE_NOLP").and_then(|binary| ibex(&binary, &folder, model)),
        ),
        (
            "RealPaver",
            binary("RP_SOLVER").and_then(|binary| realpaver(&binary, &folder, model, "YES")),
        ),
        (
            "RealPaver without LP",
            binary("RP_SOLVER").and_then(|binary| realpaver(&binary, &folder, model, "NO")),
        ),
    ];
    let finished = runs.into_iter().filter_map(|(peer, run)| {
        let (seconds, boxes) = run?;
        if boxes != roots {
            println!("{peer} gives {boxes} boxes for {roots} roots");
        }
        Some((peer, seconds))
    });
    finished.min_by(|a, b| a.1.total_cmp(&b.1))
}
