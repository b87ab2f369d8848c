//! Reads any bytes as a table, and reads back numbers that were saved in each way that a spreadsheet may.

#![no_main]

use icp_compiler::source::{Source, Unreadable};
use icp_compiler::table::{self, Table};
use icp_compiler::{Supplied, compile_text};
use std::collections::BTreeMap;

const MODEL: &str = "const t[]; const y = [0]; const T = [0];";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match read(bytes) {
        Ok(values) => drop(compile_text(MODEL, "Model", &values).expect("columns are arrays")),
        Err(unreadable) => {
            assert!(unreadable.to_string().chars().all(|own| own == '\n' || !own.is_control()));
        }
    }
    if let [style, rest @ ..] = bytes {
        check_styles_agree(*style, rest);
    }
});

fn read(bytes: &[u8]) -> Result<BTreeMap<String, Supplied>, Unreadable> {
    let model = Source::from_text("model", MODEL)?;
    table::fill(&model, &[Table::from_bytes("table", bytes)?], &BTreeMap::new())
}

/// A saved table has the numbers of the clean one, or is refused as ambiguous.
fn check_styles_agree(style: u8, bytes: &[u8]) {
    let has = |bit: u8| style >> bit & 1 == 1;
    let (separator, mark) =
        ([",", ";", "\t", ";"][usize::from(style & 3)], if has(2) { "," } else { "." });
    let end = if has(3) { "\r\n" } else { "\n" };
    let quoted = |cell: &str| match has(4) || cell.contains([',', ';', '\t', '"', '\r', '\n']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell.to_owned(),
    };
    let line = |cells: [&str; 3]| cells.map(quoted).join(separator) + end;
    let mut saved = if has(5) { line(["Run 1, day 2", "", ""]) + end } else { String::new() };
    saved += &line(["t", "Note", if has(6) { " Y " } else { "y" }]);
    let mut clean = String::from("t,y\n");
    for row in bytes.as_chunks::<8>().0 {
        let [t, y] = [0, 3].map(|at| (i16::from_le_bytes([row[at], row[at + 1]]), row[at + 2] % 5));
        clean += &format!("{}e-{},{}e-{}\n", t.0, t.1, y.0, y.1);
        let [t, y] = [t, y].map(|(digits, places)| {
            let value = f64::from(digits) / 10_f64.powi(places.into());
            format!("{value:.*}", places.into()).replace('.', mark)
        });
        saved += &line([&t, &String::from_utf8_lossy(&row[6..]).replace('\0', " "), &y]);
    }
    let saved = match has(7) {
        true => format!("\u{feff}{saved}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        false => saved.into_bytes(),
    };
    match (read(clean.as_bytes()), read(&saved)) {
        (Ok(clean), Ok(saved)) => assert_eq!(clean, saved),
        (Ok(_), Err(refusal)) => assert!(refusal.message.text.contains("ambiguous"), "{refusal}"),
        (Err(_), saved) => assert!(bytes.len() < 8 && saved.is_err()),
    }
}
