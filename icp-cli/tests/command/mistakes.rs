//! Each mistake has its exit code and a message, and prints no results.

use crate::Folder;

#[track_caller]
fn assert_refused(folder: &Folder, code: i32, cases: &[(&str, &str)]) {
    for (line, expected) in cases {
        let printed = folder.run(line, code);
        assert!(
            printed.out.is_empty() && printed.err.contains(expected),
            "{line}: {}",
            printed.err
        );
    }
}

#[test]
fn in_the_command_line() {
    let cases = [
        ("", "Usage"),
        ("solve", "<FILE>"),
        ("slove ring.icp", "'solve'"),
        ("solve ring.icp --precison 1", "'--precision'"),
        ("solve ring.icp --precision -1", "not negative"),
        ("solve ring.icp --precision NaN", "not negative"),
        ("solve ring.icp --time-limit 5s", "<SECONDS>"),
        ("solve ring.icp --threads 0", "--threads"),
        ("solve ring.icp --node-limit 2.5", "whole number"),
        ("solve ring.icp --box-limit 1.000", "whole number"),
        ("solve ring.icp --set N", "NAME=VALUE"),
        ("solve ring.icp --axes x,y", "--plot"),
        ("solve ring.icp --plot ring.icp", ".svg"),
        ("solve ring.icp --json --all", "cannot be used with"),
    ];
    assert_refused(&Folder::new(), 2, &cases);
}

#[test]
fn in_a_file() {
    let folder = Folder::new();
    folder.write("typo.icp", "var x in 0..=2;\nx^2 = 2;\n");
    folder.write("empty.icp", "");
    folder.write("binary.icp", [0, 0, 0, 159, 146, 150, 0]);
    folder.write("lattice.txt", folder.read("lattice.rp"));
    folder.write("step.bch", "variables x; constraints sinc(x) = 1; end");
    let cases = [
        ("solve typo.icp", " --> typo.icp:2:5\n  |\n2 | x^2 = 2;\n  |     ^"),
        ("solve missing.icp", "cannot read missing.icp"),
        ("solve .", "cannot read ."),
        ("solve empty.icp", "no variables"),
        ("solve -", "no variables"),
        ("solve binary.icp", "binary.icp"),
        ("solve lattice.txt", "add `--language`"),
        ("solve step.bch", "`sinc` is not supported"),
        ("optimize ring.icp", "nothing to optimise"),
        ("translate ring.icp", "already"),
    ];
    assert_refused(&folder, 1, &cases);
}

#[test]
fn in_a_value() {
    let cases = [
        ("solve arm.icp --set px=1", "`--set py=VALUE`"),
        ("solve arm.icp --set pX=1", "did you mean `px`?"),
        ("solve arm.icp --set px=0,5", "for `px`"),
        ("solve eco.icp --set N=2.5", "eco.icp:"),
        ("solve lattice.rp --set q=1", "no constant `q`"),
    ];
    assert_refused(&Folder::new(), 1, &cases);
}

#[test]
fn in_an_output_are_found_before_the_search() {
    let cases = [
        ("solve ring.icp --plot a.svg --axes x,z", "no variable `z`"),
        ("solve ring.icp --plot missing/a.svg", "cannot write"),
        ("solve ring.icp --plot .", "cannot write"),
        ("solve ring.icp --checkpoint missing/a.json", "cannot write"),
    ];
    assert_refused(&Folder::new(), 1, &cases);
}

#[test]
fn in_the_choice_of_lanes() {
    let folder = Folder::new();
    let with = |lanes| folder.command(crate::ARM).env("ICP_LANES", lanes).output().unwrap();
    let refusal = crate::Printed::of(with("sse9"), 1);
    assert!(
        refusal.err.contains("\"sse9\"") && refusal.err.contains("portable"),
        "{}",
        refusal.err
    );
    assert!(crate::Printed::of(with("portable"), 0).out.contains("2 boxes"));
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_says_how_to_get_it() {
    for command in ["solve", "optimize"] {
        let printed = Folder::new().run(&format!("{command} eco.icp --mpi"), 1);
        assert!(printed.out.is_empty() && printed.err.contains("`--features mpi`"));
    }
}
