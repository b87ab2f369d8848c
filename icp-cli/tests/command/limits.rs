//! Each limit stops each kind of search, and a checkpoint does not move it.

use crate::Folder;
use serde_json::Value;

/// A command, and a model that it would take far longer over than any test lasts.
const SEARCHES: [(&str, &str); 7] = [
    ("solve", "var x[3] in 0..=900; for i in 0..3 { sin(x[i]) == cos(x[(i + 1) % 3]) / 3; }"),
    ("solve", "var x in -2..=2; var y in -2..=2; x^2 + y^2 in 1..=2;"),
    ("solve", "var n[6]: int in 0..=999; sum(i in 0..6, n[i]) == 2000; n[0] != n[1];"),
    ("solve", "var x[3] in 0..=900; for i in 0..3 { sin(x[i]) == 0.3 || cos(x[i]) == 0.1; }"),
    (
        "solve",
        "var x in -2..=2; var y in -2..=2; exists t in 0..=1 { (x - t)^2 + (y - t^2)^2 <= 0.5; }",
    ),
    (
        "optimize",
        "var x[14] in -9..=9; minimize sum(i in 0..14, sum(j in 0..i, sin(x[i] * x[j] + i)));",
    ),
    (
        "optimize",
        "var x[14] in -9..=9; minimize sum(i in 0..14, sum(j in 0..i, sin(x[i] * x[j] + i)));
         for i in 1..14 { x[i] >= x[i - 1] + 1 || x[i] <= x[i - 1] - 1; }",
    ),
];

/// Runs a search that a limit must stop, and gives its result.
#[track_caller]
fn stopped(folder: &Folder, command: &str, flags: &str) -> Value {
    let mut printed = folder.run(&format!("{command} a.icp --json --threads 1 {flags}"), 3).json();
    printed[if command == "solve" { "report" } else { "optimum" }].take()
}

fn boxes(report: &Value) -> usize {
    ["solutions", "pending"].iter().filter_map(|list| report[list].as_array()).map(Vec::len).sum()
}

#[test]
fn each_limit_stops_each_search_with_or_without_a_checkpoint() {
    let limits = [
        ("--time-limit 0.05", "time"),
        ("--node-limit 4e1", "nodes"),
        ("--box-limit 300", "boxes"),
        ("--solution-limit 3", "solutions"),
    ];
    for (command, model) in SEARCHES {
        // An optimisation has no solutions to count, and goes on within the boxes that it may keep.
        for (flag, name) in &limits[..if command == "solve" { 4 } else { 2 }] {
            let folder = Folder::new();
            folder.write("a.icp", model);
            let saving = format!("{flag} --checkpoint saved.json");
            let [plain, saved, resumed] =
                [flag, &*saving, &*saving].map(|flags| stopped(&folder, command, flags));
            let context = format!("{command} {flag}: {model}");
            assert!([&plain, &saved, &resumed].iter().all(|x| x["limit"] == *name), "{context}");
            if *name != "time" {
                let work = |x: &Value| (x["nodes"].as_u64().unwrap(), boxes(x));
                assert_eq!(work(&plain), work(&saved), "{context}");
                assert!(work(&resumed).0 > work(&saved).0, "{context}");
            }
            match *name {
                "nodes" => assert_eq!([&saved["nodes"], &resumed["nodes"]], [40, 80], "{context}"),
                "boxes" => {
                    let found = saved["solutions"].as_array().unwrap().len();
                    assert!(found <= 300 && boxes(&saved) >= 300, "{context}");
                }
                _ => {}
            }
        }
    }
}

#[test]
fn a_stall_stops_a_search_with_or_without_a_checkpoint() {
    let folder = Folder::new();
    folder.write(
        "a.icp",
        "var a in 0..=9; var b in 0..=9; sin(a) == sin(b); a^3 - a == b^3 - b; a < b + 1e-300;",
    );
    for flags in ["--stall-limit 300", "--stall-limit 300 --checkpoint saved.json"] {
        assert_eq!(stopped(&folder, "solve", flags)["limit"], "stalled");
    }
}

#[test]
fn saving_along_the_way_does_not_change_the_search() {
    let folder = Folder::new();
    folder.write("a.icp", SEARCHES[4].1);
    // The search is lengthened until it has outlasted its first save.
    for nodes in (12..).map(|power| 1 << power) {
        let flags = format!("--node-limit {nodes} --box-limit 100000000");
        let saved = stopped(&folder, "solve", &format!("{flags} --checkpoint {nodes}.json"));
        if saved["elapsed"]["secs"] != 0 {
            assert!(saved["solutions"] == stopped(&folder, "solve", &flags)["solutions"]);
            return;
        }
    }
}
