//! Saved reports, mostly through JSON.

use crate::systems::{Clusters, Crossing, Lattice, assert_same_roots, disc, reloaded};
use icp::{Cause, Interval, Limit, Problem, Report, Solver, Status, System};
use serde_json::{Value, json};

icp::constraints! {
    /// The system of the fixture. Its body must stay as it is, to keep its fingerprint.
    system Archived {
        param radius;
        var x in ..;
        var y[2] in -10..=10;
        x^2 + y[0]^2 == radius^2;
        y[0] == x^2 - 3;
        y[1] == 0.1 * x;
    }
}

// Each was written by the release that had its version. Never write one again: every later release
// must read it as it is.
const VERSION_1: &str = include_str!("report-v1.json");
const VERSION_1_RON: &str = include_str!("report-v1.ron");
const VERSION_1_POSTCARD: &[u8] = include_bytes!("report-v1.postcard");
const VERSION_2: &str = include_str!("report-v2.json");

fn archived() -> Archived {
    Archived { radius: 2.5.into() }
}

fn refusal(edit: impl FnOnce(&mut Value)) -> String {
    let mut file = serde_json::from_str(VERSION_1).unwrap();
    edit(&mut file);
    serde_json::from_str::<Report<Archived>>(&file.to_string()).unwrap_err().to_string()
}

#[test]
fn version_1_opens_and_resumes() {
    let shard: Report<Archived> = serde_json::from_str(VERSION_1).unwrap();
    assert_eq!((shard.limit(), shard.parameters()), (Some(Limit::Solutions), &[2.5.into()][..]));
    assert_eq!(
        (shard.domain()[0], shard.solutions()[0].status()),
        (Interval::ENTIRE, Status::Unique)
    );
    let report = Report::merge(&[Solver::new().resume(&archived(), &shard).unwrap()]).unwrap();
    assert_eq!(report.solutions().len(), 4);
    assert_same_roots(&report, &Solver::new().solve(&archived()).unwrap());
}

#[test]
fn version_2_opens_with_its_causes() {
    icp::constraints! {
        /// Its body too must stay as it is.
        system Touching { var x in 0..=30; (x^2 - 2)^2 * sin(x) == 0; }
    }
    let report: Report<Touching> = serde_json::from_str(VERSION_2).unwrap();
    assert_eq!(report.limit(), Some(Limit::Nodes));
    assert!(report.solutions().iter().any(|found| found.cause() == Some(Cause::MultipleRoot)));
    let whole = Solver::new().resume(&Touching, &report).unwrap();
    assert_same_roots(&whole, &Solver::new().solve(&Touching).unwrap());
}

#[test]
fn other_formats_read_what_they_write() {
    let migrated: Report<Archived> = serde_json::from_str(VERSION_1).unwrap();
    let stopped = Solver::new().node_limit(40).solve(&disc(1.0)).unwrap();
    fn check<S: System>(report: &Report<S>) {
        let named = ron::ser::PrettyConfig::new().struct_names(true);
        for text in [ron::to_string(report), ron::ser::to_string_pretty(report, named)] {
            assert_eq!(&ron::from_str::<Report<S>>(&text.unwrap()).unwrap(), report);
        }
        // This one records no names or types.
        let bytes = postcard::to_allocvec(report).unwrap();
        assert_eq!(&postcard::from_bytes::<Report<S>>(&bytes).unwrap(), report);
        let tree = serde_json::to_value(report).unwrap();
        assert_eq!(&serde_json::from_value::<Report<S>>(tree).unwrap(), report);
    }
    check(&migrated);
    check(&stopped);
    check(&Solver::new().solve(&Clusters).unwrap());
}

#[test]
fn version_1_opens_from_other_formats() {
    let expected: Report<Archived> = serde_json::from_str(VERSION_1).unwrap();
    assert_eq!(ron::from_str::<Report<Archived>>(VERSION_1_RON).unwrap(), expected);
    assert_eq!(postcard::from_bytes::<Report<Archived>>(VERSION_1_POSTCARD).unwrap(), expected);
}

#[test]
fn reports_come_back_exactly() {
    let mut unbounded = Problem::new(&Crossing).unwrap();
    *unbounded.domain_mut().x = Interval::ENTIRE;
    *unbounded.precision_mut().y = Some(5e-324);
    for nodes in [0, 2, 1000] {
        let solver = Solver::new().node_limit(nodes).relative_precision(1e-15);
        let report = solver.solve(&unbounded).unwrap();
        assert_eq!(reloaded(report.clone()), report);
        let shard = solver.solve(&disc(0.7)).unwrap().shards(3).unwrap().remove(0);
        assert_eq!(reloaded(shard.clone()), shard);
        let report = solver.solve(&Clusters).unwrap();
        assert_eq!(reloaded(report.clone()), report);
    }
}

#[test]
fn a_domain_with_no_float_inside_comes_back() {
    icp::constraints! {
        system Tenth {
            var x in 0.1..=0.1;
            x <= 1;
        }
    }
    let report = Solver::new().solve(&Tenth).unwrap();
    assert!(serde_json::to_string(&report).unwrap().contains(r#"["inf","-inf"]"#));
    assert_eq!(reloaded(report.clone()), report);
}

#[test]
fn intervals_come_back_exactly() {
    let mut intervals = vec![Interval::EMPTY, Interval::ENTIRE, Interval::new(5e-324, f64::MAX)];
    let floats = (1..5000_u64).map(|k| f64::from_bits(k.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
    intervals.extend(floats.map(|x| Interval::new(x, x.next_up())));
    let text = serde_json::to_string(&intervals).unwrap();
    assert_eq!(serde_json::from_str::<Vec<Interval>>(&text).unwrap(), intervals);
}

#[test]
fn a_reformatted_file_is_the_same_report() {
    let sorted: Value = serde_json::from_str(VERSION_1).unwrap();
    let text = format!("{sorted:#}").replace('\n', "\r\n");
    let read = |text| serde_json::from_str::<Report<Archived>>(text).unwrap();
    assert_eq!(read(&text), read(VERSION_1));
}

#[test]
fn every_truncation_is_an_error() {
    for length in 0..VERSION_1.trim_end().len() {
        let error = serde_json::from_str::<Report<Archived>>(&VERSION_1[..length]).unwrap_err();
        assert!(error.is_eof(), "{error}");
    }
}

#[test]
fn no_changed_byte_gives_another_report() {
    let original: Report<Archived> = serde_json::from_str(VERSION_1).unwrap();
    for at in 0..VERSION_1.len() {
        let mut bytes = VERSION_1.as_bytes().to_vec();
        bytes[at] ^= 1;
        // A seventeenth digit can change and still spell the same float.
        let read = serde_json::from_slice::<Report<Archived>>(&bytes);
        assert!(read.ok().is_none_or(|report| report == original), "byte {at}");
    }
}

#[test]
fn a_newer_version_is_refused_whatever_it_holds() {
    let message = refusal(|file| {
        file["icp_report_version"] = json!(3);
        file["report"] = json!("something else");
    });
    assert!(message.contains("format version 3") && message.contains("upgrade"), "{message}");
}

#[test]
fn another_system_is_refused() {
    icp::constraints! {
        system Archived {
            var x in ..;
            x == 1;
        }
    }
    let other = serde_json::from_str::<Report<Lattice>>(VERSION_1).unwrap_err().to_string();
    assert!(other.contains("for the system `Archived`, not `Lattice`"), "{other}");
    let edited = serde_json::from_str::<Report<Archived>>(VERSION_1).unwrap_err().to_string();
    assert!(edited.contains("its source has changed"), "{edited}");
}

#[test]
fn damage_is_named() {
    let cases = [
        ("/parameters", json!([]), "`parameters` has length 0, not 1"),
        ("/parameters/0", json!(["3.0", "3.0"]), "checksum"),
        ("/domain/2", json!(["inf", "-inf"]), "`domain` is empty in `y[1]`"),
        ("/inner_domain", json!([]), "`inner_domain` has length 0, not 3"),
        ("/precision", json!(["1.0"]), "`precision` has length 1, not 3"),
        ("/precision/0", json!("-1.0"), "a precision is negative"),
        ("/solutions/0/intervals", json!([["0", "1"]]), "solution 0 has length 1, not 3"),
        ("/solutions/0/intervals/0/0", json!("NaN"), r#"string "NaN", expected a number"#),
        ("/solutions/0/intervals/0/0", json!(0.5), "expected a number in a string"),
        ("/solutions/0/status", json!("inner"), "checksum"),
        ("/solutions", json!([]), "checksum"),
        ("/pending/0/0", json!(["2", "1"]), "no interval runs from 2.0 up to 1.0"),
        ("/pending/1/0", json!(["inf", "-inf"]), "pending box 1 is empty in `x`"),
        ("/pending", json!([]), "with no box pending"),
        ("/limit", json!(null), "names no limit"),
        ("/shards/0/index", json!(1), "there is no shard 1 of 0..1"),
        ("/shards/0/count", json!(0), "there is no shard 0 of 0..0"),
        ("/shards/0/count", json!(u32::MAX), "there is no shard 0 of"),
        ("/shards", json!([]), "checksum"),
    ];
    for (path, value, expected) in cases {
        let message = refusal(|file| *file["report"].pointer_mut(path).unwrap() = value);
        assert!(message.contains(expected), "{path}: {message}");
    }
}

#[test]
fn removing_boxes_cannot_make_a_proof() {
    let message = refusal(|file| {
        for list in ["pending", "solutions", "shards"] {
            file["report"][list] = json!([]);
        }
        file["report"]["limit"] = json!(null);
    });
    assert!(message.contains("damaged: its checksum does not match"), "{message}");
}
