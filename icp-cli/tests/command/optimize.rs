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
