//! Translates and loads `.nl` files: some written from a grammar, some of those damaged, and raw
//! text. It fails as `foreign` does, and if a translation has a mistake of form or of naming.

#![no_main]

#[path = "../foreign/checks.rs"]
mod checks;
#[path = "../foreign/rules.rs"]
mod rules;

use checks::{check_messages, check_translation};
use icp_compiler::foreign::{Language, translate};
use icp_compiler::load;
use icp_compiler::source::Source;
use std::collections::BTreeMap;

/// `~` stands for a line break. There are three variables and one that is defined.
fn grammar(rule: char) -> &'static str {
    match rule {
        'F' => {
            "g3 1 1 0~3 2 2 0 0~$c $c~0 0~$c $c $c~0 0 0 1~$i $i $i $i $i~2 1~0 0~1 0 0 0 0~\
             $SV3 1 0~1 $n~o2~v0~n$n~C0~$eC1~$eO0 $i~$eO1 0~n0~x1~0 $n~r~$b$bb~$b$b$b\
             k2~1~2~J0 2~0 $n~$c $n~G0 1~$c $n~"
        }
        'c' => "1¦0¦2¦3",
        'i' => "0¦0¦0¦1",
        'S' => "¦S0 1 priority~0 1~¦d1~0 1~¦# a comment~",
        'n' => "1¦0¦-1¦2¦-3¦0.1¦-.5¦2.¦+1E3¦1e-320¦1.7e308¦4294967296¦-0¦0.30000000000000004",
        'b' => "3~¦0 $n $n~¦1 $n~¦2 $n~¦4 $n~¦0 -Infinity inf~",
        'u' => "16¦15¦37¦38¦39¦40¦41¦42¦43¦44¦45¦46¦47¦49¦50¦51¦52¦53¦77¦13¦14¦34",
        't' => "0¦1¦2¦3¦5¦5¦6¦48¦76¦78¦20¦21¦22¦23¦24¦28¦29¦30",
        'l' => "54¦11¦12",
        _ => "v$c~¦n$n~¦o$u~$e¦o$t~$e$e¦o$t~$e$e¦o$l~3~$e$e$e¦o$l~1~$e¦o35~$e$e$e",
    }
}

const COLUMNS: [&str; 4] = ["", "x\nx\nx__1", "exp\nlet\npart_1", "v3\n\n9; é"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&mode, rest)) = bytes.split_first() else { return };
    let damage = (mode & 3 == 1).then_some(["", "9", "~"]);
    let written = (mode & 3 != 0).then(|| rules::write(grammar, rest, damage).replace('~', "\n"));
    let file = written.as_ref().map_or(rest, String::as_bytes);
    let Ok(source) = Source::from_bytes("model", file) else { return };
    let language = Language::Nl { columns: COLUMNS[usize::from(mode >> 2 & 3)] };
    match translate(&source, language, &[]) {
        Ok(translation) => check_translation(&source, &translation),
        Err(messages) => return check_messages(&source, &messages),
    }
    match load(&source, "Model", Some(language), &BTreeMap::new()) {
        Ok(loaded) => {
            let variables = loaded.tables.variables.iter().map(|declared| declared.len());
            assert_eq!(variables.sum::<usize>(), loaded.float_bounds.len());
        }
        Err(messages) => {
            check_messages(&source, &messages);
            let is_ours = |text: &str| {
                ["expected", "unknown", "already", "domain is empty"]
                    .iter()
                    .any(|w| text.contains(w))
            };
            assert!(!messages.iter().any(|message| is_ours(&message.text)), "{messages:?}");
        }
    }
});
