//! Files as people save them.

use crate::assert_error;
use icp_compiler::foreign::Language::{Minibex, RealPaver};
use icp_compiler::source::Source;

const CLEAN: &str = "# café – 5 €\nVariables x in [-1, 1];\nConstraints x <= 0;\n";

fn read(bytes: &[u8]) -> String {
    Source::from_bytes("model", bytes).unwrap().text().to_owned()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn marks_line_ends_and_encodings_make_no_difference() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = CLEAN.replace('\n', line_end);
        let marked = format!("\u{feff}{text}");
        assert_eq!(read(text.as_bytes()), CLEAN);
        assert_eq!(read(marked.as_bytes()), CLEAN);
        assert_eq!(read(&utf16(&marked, u16::to_le_bytes)), CLEAN);
        assert_eq!(read(&utf16(&marked, u16::to_be_bytes)), CLEAN);
    }
    assert_eq!(read(format!("{CLEAN}\x1a").as_bytes()), CLEAN);
}

#[test]
fn legacy_code_pages_are_read() {
    assert_eq!(read(b"# caf\xe9 \x96 5 \x80\nx\xa0= -1"), "# café – 5 €\nx = -1");
    assert_eq!(read(b"x\xa0= 1;"), "x = 1;");
    assert_eq!(read(b"# \xf3\xf0\xe0\xe2\xed\xe5\xed\xe8\xe5\nx = 1"), "# уравнение\nx = 1");
    assert_eq!(read(b"# \x95\xfb\x92\xf6\x8e\xae\x82\xc5\x82\xb7\nx = 1"), "# 方程式です\nx = 1");
}

#[test]
fn no_byte_in_a_comment_changes_what_follows_it() {
    for byte in 0x80..=0xff {
        for end in ["\n", "*/", "1\n"] {
            let text = read(&[b"/* a", &[byte][..], end.as_bytes(), b"x = 1;"].concat());
            assert!(text.ends_with(&format!("{end}x = 1;")), "{byte:x}: {text:?}");
        }
    }
}

#[test]
fn what_is_pasted_from_a_paper_becomes_plain() {
    let pasted = "x\u{a0}−\u{2009}1e−3\u{200b} ≤\u{202f}y；\x0cz ⩾ 0";
    assert_eq!(Source::from_text("model", pasted).unwrap().text(), "x - 1e-3 <= y; z >= 0");
}

#[test]
fn an_ambiguous_character_is_named_unless_it_is_in_a_comment() {
    for (character, words) in [
        ("–", "en dash `–` (U+2013)"),
        ("²", "superscript `²` (U+00B2)"),
        ("·", "raised dot"),
        ("×", "multiplication sign"),
        ("\u{ad}", "soft hyphen (U+00AD)"),
        ("\u{202e}", "invisible character (U+202E)"),
        ("х", "letter `х` (U+0445)"),
    ] {
        let model = format!("variables x; /* {character} */ constraints x{character}1 = 0; end");
        assert_error(Minibex, &model, character, words);
        let model = format!("Variables x in [{character}1, 1]; # {character}");
        assert_error(RealPaver, &model, character, words);
    }
}

#[test]
fn what_is_not_text_is_refused() {
    let refusal = |bytes: &[u8]| Source::from_bytes("model", bytes).unwrap_err().to_string();
    assert!(refusal(b"\xff\xfe\0\0x\0\0\0").contains("plain text in UTF-8"));
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let unmarked = refusal(&utf16(CLEAN, order));
        assert!(unmarked.contains("UTF-16 with no byte-order mark"), "{unmarked}");
        assert!(unmarked.contains("plain text in UTF-8"));
    }
    assert!(refusal(b"\xff\xfex\0y").contains("damaged UTF-16"));
    assert!(refusal(b"\xff\xfe\0\xd8x\0").contains("damaged UTF-16"));
    assert!(refusal(format!("{CLEAN}\0").as_bytes()).contains("zero byte"));
    let hidden_line = refusal("x = 1;\n// note\u{2028}x = 2;".as_bytes());
    assert!(hidden_line.contains("line separator (U+2028)") && hidden_line.contains("model:2:8"));
}

#[test]
fn positions_count_what_was_written() {
    let source = Source::from_text("model", "\u{feff}a\r\n≤ − b\rc").unwrap();
    let offsets = ['c', 'a', 'b'].map(|letter| source.text().find(letter).unwrap());
    let expected = [(3, 1), (1, 1), (2, 5)];
    assert_eq!(offsets.map(|offset| source.position(offset)), expected);
}
