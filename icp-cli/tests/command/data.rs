//! Tables that are read with `--data`.

use crate::Folder;

/// Its one solution is exact only if the cells are read as decimals.
const MODEL: &str = "const time_s[]; const level[]; var x in -1e4..=1e4;
    if time_s[0] * 10 == 1 { x == sum(i in 0..level.len(), (i + 1) * time_s[i] * level[i]); }";

const CLEAN: &str = "Time (s),Level\n0.1,1234.5\n2.125,-8\n3,0.025\n";

const SOLVE: &str = "solve model.icp --data table.csv";

fn folder(model: &str, table: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::new();
    folder.write("model.icp", model);
    folder.write("table.csv", table);
    folder
}

/// The entries of the array `x` in a model's one solution, which must be floats.
fn solution(folder: &Folder, line: &str) -> Vec<f64> {
    let roots = folder.run(&format!("{line} --json"), 0).roots();
    assert!(roots.len() == 1 && roots[0].iter().all(|x| x.wid() < 1e-9), "{roots:?}");
    roots[0].iter().map(|x| (x.mid() * 1e6).round() / 1e6).collect()
}

#[test]
fn a_table_as_a_spreadsheet_saves_it_is_the_same_data() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let texts = [
        "Time (s);Level\r\n0,1;1234,5\r\n2,125;-8\r\n3;0,025",
        "Time (s);Level\n0.1;1234.5\n2.125;-8\n3;0.025\n",
        "Time, s;Level;\n0,1;1.234,50;\n2,125;−8;\n3;2,5E-02;\n;;\n",
        "Time [s]\tLevel\r0,1\t1\u{202f}234,5\r2,125\t-8\r3\t,025\r",
        "\u{feff}\"TIME (S)\",\"level\"\n\"0.1\",\"1,234.5\"\n\"2.125\",\"-8\"\n+3.,.025\n",
        "\"Time (s)\",Level\n\"0,1\",\"1234,5\"\n\"2,125\",-8\n3,\"0,025\"\n",
        "Level\nRate;100\n\n time_s , Level \n\n0.10, 1234.5\n , \n2.125, -8.0\n3, 25e-3\n\n",
        "sep=;\nNote;Level;Time (s)\n\"a;\nb\";1234,5;0,1\nlevel;-8;2,125\n1, 2;0,025;3\n",
        ",Time (s),Kind,Level\n0,0.1,mean,1234.5\n1,2.125,5\" rod,-8\n2,3,mean,0.025\n",
    ];
    let latin = b"Time (s);Level;Temp. \xb0C\n0,1;1234,5;\n2,125;-8;k\xfchl\n3;0,025;\n".to_vec();
    let files = texts.iter().map(|text| text.as_bytes().to_vec());
    let folder = folder(MODEL, CLEAN);
    assert_eq!(solution(&folder, SOLVE), [89.675]);
    // A checkpoint is refused unless the data are the same reals.
    let line = format!("{SOLVE} --checkpoint saved.json");
    let clean = folder.run(&line, 0).out;
    for file in files.chain([latin, utf16(&format!("\u{feff}{}", CLEAN.replace(',', "\t")))]) {
        folder.write("table.csv", &file);
        assert_eq!(folder.run(&line, 0).out, clean, "{}", String::from_utf8_lossy(&file));
    }
    folder.write("table.csv", CLEAN.replace("0.025", "0.02500000000000000000001"));
    assert!(folder.run(&line, 1).err.contains("saved.json"));
}

#[test]
fn a_mark_before_three_digits_is_read_as_the_rest_of_the_table_shows() {
    let model = "const y[2]; var x[2] in ..; for i in 0..2 { x[i] == y[i]; }";
    for (table, expected) in [
        ("y\n1.234\n5\n", [1.234, 5.0]),
        ("y\n1,234\n0,5\n", [1.234, 0.5]),
        ("y;z\n1,234;\n5;\n", [1.234, 5.0]),
        ("y;z\n1.234;\n1.000,5;\n", [1234.0, 1000.5]),
        ("y,z\n\"1,234\",\n\"1,000,000\",\n", [1234.0, 1e6]),
    ] {
        assert_eq!(solution(&folder(model, table), SOLVE), expected, "{table}");
    }
}

#[test]
fn columns_fill_constants_and_parameters_from_several_files() {
    let model = "const N = 2; const t[N] = 0; const T = [0, 0]; param w[N]; const z[N];
        var x[N] in ..; for i in 0..N { x[i] == t[i] + 10 * T[i] + 100 * w[i] + z[i]; }";
    let folder = folder(model, "n,T,t\n0,1,3\n1,2,4\n");
    folder.write("more.csv", "W;z\n5;0,5\n6;none\n");
    let line = format!("{SOLVE} --data more.csv --set z=0.25");
    assert_eq!(solution(&folder, &line), [513.25, 624.25]);

    let twice = folder.run(&format!("{line} --data table.csv"), 1).err;
    assert!(twice.contains("both table.csv and table.csv have a column for `t`"), "{twice}");
    folder.write("more.csv", "weight\n5\n6\n");
    let unused = folder.run(&line, 1).err;
    assert!(unused.contains("uses no column: more.csv has `weight`"), "{unused}");
}

#[test]
fn a_mistake_in_a_table_is_named_with_its_row_and_column() {
    let rows =
        |rows: &str| format!("Title\r\n\r\nTime (s),Level,Note\r\n1,2,\"a\r\nb\"\r\n\r\n{rows}");
    let cases = [
        (rows("3,,\n"), "row 6, column 2 (\"Level\") is empty"),
        (rows("3\n"), "row 6, column 2 (\"Level\") is empty"),
        (rows("3,4\nNaN,4\n"), "row 7, column 1 (\"Time (s)\") holds `NaN`, which is not a number"),
        (rows("3,10²\n"), "holds `10²`"),
        (rows("3,5%\n"), "holds `5%`"),
        (rows("3,\"1,23,4\"\n"), "holds `1,23,4`"),
        (rows("3,1e99999\n"), "holds `1e99999`"),
        (
            rows("3,\"1,234\"\n"),
            "row 6, column 2 (\"Level\") is ambiguous: write `1,234` as `1,2340`",
        ),
        (rows("3,5,4,5\n"), "row 6, column 4 is beyond the 3 that row 3 names"),
        (rows("3,4,\"so\n5,6,\n"), "row 6, column 3 (\"Note\") opens a quote"),
        (rows("1,2,Total:\n"), "row 6, column 3 (\"Note\") holds `Total:`"),
        (rows("Time (s),Level\n3,4\n"), "row 6, column 1 (\"Time (s)\") holds `Time (s)`"),
        ("time_s;level\n1;1.234\n".into(), "row 2, column 2 (\"level\") is ambiguous"),
        ("time_s;level\n0,5;1.234\n".into(), "row 2, column 2 (\"level\") is ambiguous"),
        ("time_s,level\n".into(), "no rows below the names in row 1"),
        ("time_s,LEVEL,Level\n1,2,3\n".into(), "column 2 (\"LEVEL\") and column 3 (\"Level\")"),
        ("Run 1\nT (s);2nd try\n1;2\n".into(), "for `time_s`: table.csv has `t_s`, `_2nd_try`"),
        ("1,2\n3,4\n".into(), "table.csv has no row of names"),
        ("\n,\n".into(), "table.csv"),
        (String::new(), "the file is empty"),
        ("PK\x03\x04\x14\0\x06\0".into(), "save it as CSV"),
    ];
    for (table, expected) in cases {
        let printed = folder(MODEL, &table).run(SOLVE, 1);
        let err = printed.err;
        assert!(err.contains(expected) && err.contains("table.csv"), "{table}\n{err}");
        assert!(printed.out.is_empty());
    }
}

#[test]
fn a_mistake_beside_the_table_is_not_blamed_on_it() {
    let folder = folder("const level var x in 0..=1;", CLEAN);
    for (line, expected) in [
        (SOLVE, "model.icp:1:"),
        ("solve arm.icp --data absent.csv", "cannot read absent.csv"),
        ("solve chain.bch --data table.csv", "only the arrays of an .icp model"),
    ] {
        let err = folder.run(line, 1).err;
        assert!(err.contains(expected), "{err}");
    }
}

#[test]
fn the_example_finds_the_curve_that_its_readings_were_made_from() {
    let folder = folder(
        include_str!("../../../examples/decay.icp"),
        include_str!("../../../examples/decay.csv"),
    );
    let table = folder.run("optimize model.icp --data table.csv --csv", 0).out;
    let best = table.lines().nth(1).unwrap().split(',').skip(4).step_by(2);
    let errors =
        best.zip([2.5, 0.7, 0.3]).map(|(own, true_value)| own.parse::<f64>().unwrap() - true_value);
    assert_eq!(errors.filter(|error| error.abs() < 0.02).count(), 3, "{table}");
}
