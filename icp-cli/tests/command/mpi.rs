//! The command under `mpirun`.

#[path = "../../../tests/mpi/launcher.rs"]
mod launcher;

use crate::{ARM, Folder, Printed, assert_same_roots};
use icp::Interval;
use serde_json::Value;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// Each rank notes its process in a file named after it, and then becomes the command.
const RANK: &str = r#"echo $$ > "rank$OMPI_COMM_WORLD_RANK"; exec "$0" "$@" --mpi"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("waves.icp", include_str!("../../../tests/mpi/waves.icp"));
    folder.write("ridges.icp", include_str!("../../../tests/mpi/ridges.icp"));
    folder
}

/// Starts a job, with so many ranks for each command line.
fn start(folder: &Folder, groups: &[(usize, &str)]) -> Child {
    let mut job = launcher::mpirun();
    for (at, (ranks, line)) in groups.iter().enumerate() {
        job.args((at > 0).then_some(":"));
        job.args(["-n", &ranks.to_string(), "sh", "-c", RANK, env!("CARGO_BIN_EXE_icp")]);
        job.args(line.split_whitespace());
    }
    // What a killed job leaves behind goes with the folder.
    let path = folder.0.path();
    job.current_dir(path).env("TMPDIR", path).env("OMPI_MCA_btl_vader_backing_directory", path);
    job.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[track_caller]
fn run(folder: &Folder, groups: &[(usize, &str)], code: i32) -> Printed {
    Printed::of(start(folder, groups).wait_with_output().unwrap(), code)
}

#[track_caller]
fn assert_same_value(a: &Printed, b: &Printed) {
    let [a, b] = [a, b].map(|printed| printed.json()["optimum"].take());
    assert!(a["outcome"] == "optimal" && b["outcome"] == "optimal");
    let [a, b] = [a, b].map(|x| serde_json::from_value::<Interval>(x["value"].clone()).unwrap());
    assert!(!a.intersection(b).is_empty(), "{a} and {b}");
}

#[test]
fn a_job_prints_once_what_one_process_prints() {
    let folder = folder();
    for ranks in [1, 6] {
        assert_eq!(run(&folder, &[(ranks, ARM)], 0).out, folder.run(ARM, 0).out);
    }
    let line = "optimize ridges.icp --set N=4 --json";
    assert_same_value(&run(&folder, &[(3, line)], 0), &folder.run(line, 0));
    let stopped = run(&folder, &[(3, "solve ring.icp --box-limit 5000 --json --plot ring.svg")], 3);
    assert_eq!(stopped.json()["report"]["limit"], "boxes");
    assert!(folder.read("ring.svg").contains("<svg"));
}

#[test]
fn each_rank_reads_the_table_and_must_find_the_same_numbers() {
    let folder = folder();
    folder.write("sum.icp", "const y[2]; var x in -9..=9; x^2 == y[0] + y[1];");
    folder.write("a.csv", "y\n1.5\n2.5\n");
    folder.write("b.csv", "Y;z\n1,50;\n2,5;\n");
    folder.write("c.csv", "y\n1.5\n2.6\n");
    let [a, b, c] = ["a", "b", "c"].map(|name| format!("solve sum.icp --csv --data {name}.csv"));
    let table = run(&folder, &[(2, &a), (1, &b)], 0).out;
    let rows = Vec::from_iter(table.lines().skip(1).map(|row| Vec::from_iter(row.split(','))));
    assert_eq!(rows.len(), 2, "{table}");
    for (row, root) in rows.iter().zip([-2.0, 2.0]) {
        let [low, high] = [row[2], row[3]].map(|bound| bound.parse::<f64>().unwrap());
        assert!(row[1] == "unique" && low <= root && root <= high && high - low < 1e-14, "{table}");
    }
    let err = run(&folder, &[(2, &a), (1, &c)], 1).err;
    assert!(err.contains("another model"), "{err}");
}

#[test]
fn tasks_that_each_run_alone_are_refused() {
    let folder = folder();
    let mut task = folder.command(&format!("{ARM} --mpi"));
    let printed = Printed::of(task.env("SLURM_STEP_NUM_TASKS", "4").output().unwrap(), 1);
    assert!(printed.out.is_empty() && printed.err.contains("--mpi=pmix"), "{}", printed.err);
}

#[test]
fn a_mistake_on_any_rank_is_shown_once_and_ends_the_job() {
    let folder = folder();
    folder.write("damaged.json", "{");
    let other = ARM.replace("0.6", "0.7");
    let cases: [(&[(usize, &str)], &str); 7] = [
        (
            &[(2, ARM), (1, &other)],
            "on rank 2: it differs from rank 0, since it has other parameters",
        ),
        (&[(1, "solve eco.icp"), (2, "solve eco.icp --set N=4")], "another model"),
        (&[(2, ARM), (1, "solve missing.icp")], "this is rank 2"),
        (&[(3, "solve missing.icp")], "cannot read missing.icp"),
        (&[(3, "solve arm.icp")], "`--set px=VALUE`"),
        (&[(2, "solve -")], "standard input"),
        (&[(3, "solve eco.icp --checkpoint damaged.json")], "damaged"),
    ];
    for (groups, words) in cases {
        let Printed { out, err } = run(&folder, groups, 1);
        assert!(out.is_empty() && err.contains(words), "{err}");
        assert_eq!(err.matches("error: ").count(), 1, "{err}");
    }
}

/// The nodes and the limit in the checkpoint, which is whole at every moment.
fn saved(folder: &Folder) -> (u64, Value) {
    let Ok(text) = std::fs::read_to_string(folder.path("saved.json")) else {
        return (0, "none".into());
    };
    let file: Value = serde_json::from_str(&text).unwrap();
    let content = file.get("report").unwrap_or(&file["optimum"]);
    (content["nodes"].as_u64().unwrap(), content["limit"].clone())
}

/// A signal to some ranks of a job, so many milliseconds after it has saved some work.
struct Kill {
    ranks: usize,
    signal: &'static str,
    victims: &'static [usize],
    delay: u64,
    /// How the job ends.
    code: i32,
}

const KILLS: [Kill; 4] = [
    Kill { ranks: 3, signal: "KILL", victims: &[2], delay: 0, code: 137 },
    Kill { ranks: 2, signal: "KILL", victims: &[0], delay: 130, code: 137 },
    Kill { ranks: 4, signal: "KILL", victims: &[0, 1, 2, 3], delay: 40, code: 137 },
    Kill { ranks: 2, signal: "TERM", victims: &[1], delay: 70, code: 130 },
];

/// Returns whether the search was caught unfinished.
fn strike(folder: &Folder, line: &str, kill: &Kill) -> bool {
    let (before, mut job) = (saved(folder).0, start(folder, &[(kill.ranks, line)]));
    while saved(folder).0 == before && job.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    std::thread::sleep(Duration::from_millis(kill.delay));
    let is_unfinished = || !saved(folder).1.is_null();
    if is_unfinished() {
        let process = |rank| folder.read(&format!("rank{rank}")).trim().to_owned();
        let processes = Vec::from_iter(kill.victims.iter().map(process)).join(" ");
        let command = format!("kill -s {} {processes}", kill.signal);
        Command::new("sh").args(["-c", &command]).status().unwrap();
    }
    let output = job.wait_with_output().unwrap();
    is_unfinished().then(|| Printed::of(output, kill.code)).is_some()
}

/// Kills jobs of different sizes in different ways, each going on from the last, and compares the end
/// with an undisturbed process. The model grows until every kill catches it unfinished.
fn survives_kills(command: &str, sizes: &[&str], compare: fn(&Printed, &Printed)) {
    for size in sizes {
        let (folder, plain) = (folder(), format!("{command} {size} --json"));
        let line = format!("{plain} --threads 1 --checkpoint saved.json");
        if KILLS.iter().all(|kill| strike(&folder, &line, kill)) {
            let resumed = run(&folder, &[(5, &line)], 0);
            assert!(resumed.err.contains("resuming"));
            return compare(&resumed, &folder.run(&plain, 0));
        }
    }
    panic!("every search ended before it could be killed");
}

#[test]
fn kills_lose_no_root() {
    let sizes = ["--set HEIGHT=0.75", "--set N=7 --set HEIGHT=1.25", "--set N=7 --set HEIGHT=0"];
    survives_kills("solve waves.icp", &sizes, |a, b| assert_same_roots(&a.roots(), &b.roots()));
}

#[test]
fn kills_lose_no_optimum() {
    survives_kills(
        "optimize ridges.icp",
        &["--set N=7", "--set N=8", "--set N=9"],
        assert_same_value,
    );
}
