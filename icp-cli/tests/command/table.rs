//! Tables that are written with `--csv`.

use crate::{ARM, Folder};
use icp::{Interval, Loader, Solver};

fn rows(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect()
}

/// The tightest interval of floats that holds a decimal.
fn enclosure(decimal: &str) -> Interval {
    let model = Loader::new().set("p", decimal).parse("param p; var x in 0..=1; x == 0;").unwrap();
    Solver::new().solve(&model).unwrap().parameters()[0]
}

#[test]
fn each_box_is_a_row_whose_decimals_hold_it() {
    let folder = Folder::new();
    let printed = folder.run(&format!("{ARM} --csv"), 0);
    assert!(printed.err.contains("the search is complete"), "{}", printed.err);
    let (table, roots) = (rows(&printed.out), folder.run(&format!("{ARM} --json"), 0).roots());
    assert_eq!(table[0].join(","), "box,status,shoulder inf,shoulder sup,elbow inf,elbow sup");
    assert_eq!(table.len(), 1 + roots.len());
    for (number, (row, root)) in table[1..].iter().zip(roots).enumerate() {
        assert_eq!(row[..2], [&*number.to_string(), "unique"]);
        for (bounds, x) in row[2..].chunks(2).zip(root) {
            let (inf, sup) = (enclosure(&bounds[0]), enclosure(&bounds[1]));
            assert!(inf.sup() <= x.inf() && x.sup() <= sup.inf(), "{bounds:?} and {x:?}");
            assert!(inf.inf() >= x.inf().next_down() && sup.sup() <= x.sup().next_up());
        }
    }
    folder.run(&format!("{ARM} --csv --json"), 2);
}

#[test]
fn what_a_limit_leaves_is_listed_as_pending() {
    let folder = Folder::new();
    folder.write("waves.icp", "var x in -0.5..; sin(x) == 0;");
    let printed = folder.run("solve waves.icp --node-limit 0 --csv", 3);
    assert_eq!(printed.out, "box,status,x inf,x sup\n0,pending,-0.5,inf\n");
}

#[test]
fn an_optimum_has_its_best_point_and_its_optimizers() {
    let folder = Folder::new();
    folder.write("wells.icp", "var x in -2..=2; minimize (x^2 - 1)^2 + 3;");
    let table = rows(&folder.run("optimize wells.icp --all-optimizers --csv", 0).out);
    assert_eq!(table[0].join(","), "box,status,optimum inf,optimum sup,x inf,x sup");
    let holds =
        |bounds: &[String], x| enclosure(&bounds[0]).hull(enclosure(&bounds[1])).contains(x);
    let statuses = Vec::from_iter(table[1..].iter().map(|row| &row[1]));
    assert_eq!(statuses, ["best", "optimizer", "optimizer"]);
    assert!(table[1..].iter().all(|row| holds(&row[2..], 3.0)));
    assert!(holds(&table[2][4..], -1.0) && holds(&table[3][4..], 1.0), "{table:?}");
}

#[test]
fn no_name_becomes_a_formula() {
    let folder = Folder::new();
    for names in ["=1+2\n@x\n", "-a,\"b\n+SUM(A1)\n", "\t=1\n =2\n"] {
        folder.write("tank.col", names);
        let header = rows(&folder.run("solve tank.nl --csv", 0).out).remove(0);
        assert_eq!(header.len(), 6);
        assert!(header.iter().all(|cell| cell.starts_with(char::is_alphabetic)), "{header:?}");
    }
}
