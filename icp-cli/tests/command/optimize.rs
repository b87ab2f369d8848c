//! `icp optimize`.

use crate::Folder;

#[test]
fn the_objective_is_read_in_each_language() {
    let folder = Folder::new();
    folder.write("a.icp", "var x in -1..=2; maximize x^2 + 1;");
    folder.write("b.bch", "variables x in [-1, 2]; minimize -x^2 - 1; constraints x >= 0; end");
    folder.write("c.rp", "Variables x in [-1, 2]; Objectives MAX x^2 + 1;");
    for (file, words) in [("a.icp", "maximum"), ("b.bch", "minimum"), ("c.rp", "maximum")] {
        let out = folder.run(&format!("optimize {file}"), 0).out;
        assert!(out.contains(&format!("the global {words} lies in")), "{out}");
        assert!(out.trim_end().ends_with("x  2"), "{out}");
    }
    assert!(folder.run("translate b.bch", 0).out.contains("minimize -x^2 - 1;"));
}

#[test]
fn the_exit_code_says_whether_the_gap_is_closed() {
    let folder = Folder::new();
    folder.write("none.icp", "var x in 0..=1; minimize x; x >= 2;");
    folder.write("deep.icp", "var x in ..; minimize x;");
    assert!(folder.run("optimize none.icp", 0).out.contains("infeasible"));
    assert!(folder.run("optimize deep.icp", 3).out.contains("unbounded"));
    assert!(folder.run("optimize none.icp --node-limit 0", 3).out.contains("the node limit"));
}

#[test]
fn short_runs_with_a_checkpoint_end_with_all_the_optimisers() {
    let folder = Folder::new();
    folder.write("wave.icp", "var x in 0..=20; var y in -1..=2; minimize cos(x + y^2) + y^2;");
    let line = "optimize wave.icp --json --checkpoint saved.json --all-optimizers";
    let short = format!("{line} --node-limit 2");
    assert_eq!(folder.run(&short, 3).out.trim_end(), folder.read("saved.json"));
    assert!((0..1000).any(|_| folder.command(&short).output().unwrap().status.success()));
    let optimum = &folder.run(line, 0).json()["optimum"];
    assert_eq!(optimum["outcome"], "optimal");
    assert_eq!(optimum["optimizers"].as_array().unwrap().len(), 3);

    let saved = folder.read("saved.json");
    let refused = folder.run(&format!("{line} --equality-tolerance 0.1"), 1);
    assert!(refused.err.contains("tolerance"), "{}", refused.err);
    assert_eq!(folder.read("saved.json"), saved);
}

#[test]
fn solving_a_model_with_an_objective_names_the_other_command() {
    let folder = Folder::new();
    folder.write("a.icp", "var x in -1..=2; maximize x^2 + 1;");
    assert!(folder.run("solve a.icp", 0).out.contains("run `icp optimize`"));
    assert!(!folder.run("solve eco.icp", 0).out.contains("optimize"));
}

#[test]
fn a_start_and_an_absolute_gap() {
    let folder = Folder::new();
    folder.write("a.icp", "var x[2] in 0..=99; minimize sin(x[0] * x[1]) + (x[0] - 50)^2 / 1e4;");
    let best = |flags: &str, code| {
        folder.run(&format!("optimize a.icp --json {flags}"), code).json()["optimum"]["best"].take()
    };
    assert!(best("--node-limit 0", 3).is_null());
    assert!(best("--node-limit 0 --start x=3 --start x[0]=50", 3).is_array());
    assert!(best("--node-limit 1 --absolute-gap 5", 0).is_array());
    assert!(folder.run("optimize a.icp --start y=3", 1).err.contains("`y`"));
    assert!(folder.run("optimize a.icp --start x=inf", 2).err.contains("finite"));
}
