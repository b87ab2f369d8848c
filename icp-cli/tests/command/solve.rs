//! What `icp solve` prints and draws.

use crate::{ARM, Folder, Printed, assert_same_roots};
use serde_json::json;
use std::fs::File;

#[test]
fn the_table_is_the_manuals() {
    let Printed { out, err } = Folder::new().run(ARM, 0);
    assert_eq!((out.matches("exactly one solution").count(), err.as_str()), (2, ""));
    assert!(include_str!("../../../docs/command.md").contains(&out), "{out}");
}

#[test]
fn json_has_names_and_roots() {
    let printed = Folder::new().run(&format!("{ARM} --json"), 0);
    assert_eq!(printed.json()["notes"]["variables"], json!(["shoulder", "elbow"]));
    assert_eq!(printed.roots().len(), 2);
    for root in printed.roots() {
        let [shoulder, elbow] = [root[0].mid(), root[1].mid()];
        assert!((0.7 * shoulder.cos() + 0.4 * (shoulder + elbow).cos() - 0.5).abs() < 1e-12);
    }
}

#[test]
fn a_constant_sizes_an_array_and_the_last_value_counts() {
    let line = "solve eco.icp --set N=9 --set N=3 --threads 2 --threads 1 --json";
    let names = json!(["x[0]", "x[1]", "x[2]"]);
    assert_eq!(Folder::new().run(line, 0).json()["notes"]["variables"], names);
}

#[test]
fn warnings_stay_out_of_the_results() {
    let printed = Folder::new().run("solve chain.bch --json", 0);
    assert_eq!(printed.json()["notes"]["variables"][3], "type");
    assert!(printed.err.starts_with("warning: ") && printed.err.contains("chain.bch:4:3"));
}

#[test]
fn the_settings_change_no_root() {
    let folder = Folder::new();
    let roots = |options| folder.run(&format!("{ARM} --json {options}"), 0).roots();
    for options in ["--threads 1", "--threads 3", "--propagation bc-phi", "--propagation bc3"] {
        assert_same_roots(&roots(""), &roots(options));
    }
}

#[test]
fn a_model_comes_from_standard_input() {
    let folder = Folder::new();
    let mut command = folder.command("solve - --language realpaver --json");
    let output = command.stdin(File::open(folder.path("lattice.rp")).unwrap()).output().unwrap();
    let expected = folder.run("solve lattice.rp --json", 0).roots();
    assert_same_roots(&Printed::of(output, 0).roots(), &expected);
}

#[test]
fn a_proof_that_there_is_no_solution_is_a_success() {
    let printed = Folder::new().run("solve arm.icp --set px=2 --set py=0", 0);
    assert!(printed.out.contains("no solution"), "{}", printed.out);
}

#[test]
fn a_limit_exits_with_3_and_names_its_option() {
    let folder = Folder::new();
    let limits = [
        ("eco.icp", "--time-limit", 0, "time"),
        ("eco.icp", "--node-limit", 2, "nodes"),
        ("eco.icp", "--solution-limit", 1, "solutions"),
        ("ring.icp", "--box-limit", 50, "boxes"),
    ];
    for (model, option, value, name) in limits {
        let line = format!("solve {model} {option} {value}");
        assert!(folder.run(&line, 3).out.contains(&format!("raise `{option}`")), "{line}");
        assert_eq!(folder.run(&format!("{line} --json"), 3).json()["report"]["limit"], name);
    }
}

#[test]
fn all_prints_every_box() {
    let (folder, line) = (Folder::new(), "solve ring.icp --precision 0.1");
    let report = folder.run(&format!("{line} --json"), 0).json();
    let boxes = report["report"]["solutions"].as_array().unwrap().len();
    assert!(folder.run(line, 0).out.lines().count() < boxes);
    assert!(folder.run(&format!("{line} --all"), 0).out.lines().count() > boxes);
}

#[test]
fn names_are_text_in_the_picture() {
    let folder = Folder::new();
    folder.write("one.icp", "var größe in 0..=2; größe^2 == 2;");
    let cases = [
        ("ring.icp --precision 0.1", ["Ring", "x", "y"]),
        ("eco.icp --axes x[3],x[1]", ["Eco", "x[3]", "x[1]"]),
        ("one.icp", ["One", "größe", "größe"]),
    ];
    for (line, names) in cases {
        folder.run(&format!("solve {line} --plot out.svg"), 0);
        let svg = folder.read("out.svg");
        let picture = roxmltree::Document::parse(&svg).unwrap();
        let texts = picture.descendants().filter(|node| node.has_tag_name("text"));
        let texts = Vec::from_iter(texts.filter_map(|node| node.text()).map(str::trim));
        assert!(names.iter().all(|name| texts.contains(name)), "{texts:?}");
    }
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    let folder = Folder::new();
    let lines = [
        ("solve ring.icp --precision 0.05 --all --plot out.svg", 0),
        ("solve ring.icp --box-limit 900 --json", 3),
        ("translate chain.bch", 0),
        ("solve missing.icp", 1),
        ("--help", 0),
    ];
    for (line, code) in lines {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(line);
        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(code), "{line}");
    }
    assert!(folder.read("out.svg").trim_end().ends_with("</svg>"));
}

#[test]
fn the_manual_has_every_option_and_exit_code() {
    let (help, manual) =
        (Folder::new().run("solve --help", 0).out, include_str!("../../../docs/command.md"));
    let options =
        help.split_whitespace().filter(|word| word.starts_with("--") && *word != "--help");
    let codes = help.split_once("Exit codes:\n").unwrap().1.lines();
    let codes = codes.filter_map(|line| line.split_whitespace().next());
    let rows =
        options.map(|option| format!("| `{option}")).chain(codes.map(|code| format!("| {code} |")));
    let rows = Vec::from_iter(rows);
    assert!(rows.len() > 20, "{help}");
    assert_eq!(rows.iter().find(|row| !manual.contains(*row)), None);
}
