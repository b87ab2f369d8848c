//! Messages as a terminal shows them.

use icp_compiler::source::{Message, Source};

/// The source line and the line of carets, for an error at `piece`.
fn excerpt(text: &str, piece: &str) -> Vec<String> {
    let source = Source::from_text("model", text).unwrap();
    let start = source.text().find(piece).unwrap();
    let rendered = source.render(&[Message::error(start..start + piece.len(), "")]);
    rendered.lines().skip(3).map(|line| line.split_once("| ").unwrap().1.to_owned()).collect()
}

#[test]
fn several_messages_show_their_file_line_and_column() {
    let source = Source::from_text("arm.rp", "one two\r\n\r\nthree").unwrap();
    let messages =
        [Message::error(9..14, "bad"), Message::warning(4..7, "odd"), Message::unplaced("empty")];
    let expected = "\
error: bad
 --> arm.rp:3:1
  |
3 | three
  | ^^^^^

warning: odd
 --> arm.rp:1:5
  |
1 | one two
  |     ^^^

error: empty
 --> arm.rp";
    assert_eq!(source.render(&messages), expected);
}

#[test]
fn the_caret_allows_for_tabs_wide_characters_and_cleaning() {
    assert_eq!(excerpt("\ta\tb", "b"), ["    a    b", "         ^"]);
    assert_eq!(excerpt("長さ e\u{301} 幅", "幅"), ["長さ e\u{301} 幅", "       ^^"]);
    assert_eq!(excerpt("\u{feff}a ≤ −b;", "-b"), ["a ≤ −b;", "    ^^"]);
    assert_eq!(excerpt("a b\nc", "b\nc"), ["a b", "  ^"]);
}

#[test]
fn control_characters_are_escaped() {
    assert_eq!(excerpt("\x1b[2J\u{202e}x", "x")[0], r"\u{1b}[2J\u{202e}x");
    let source = Source::from_text("a\x07", "").unwrap();
    assert_eq!(source.render(&[Message::unplaced("b\x1b")]), "error: b\\u{1b}\n --> a\\u{7}");
}

#[test]
fn a_long_line_is_clipped_around_the_place() {
    let lines = excerpt(&format!("{}x{}", "a".repeat(99_999), "é".repeat(99_999)), "x");
    assert_eq!(lines[0], format!("...{}x{}...", "a".repeat(60), "é".repeat(59)));
    assert_eq!(lines[1], format!("{}^", " ".repeat(63)));
}

#[test]
fn a_range_beyond_the_text_points_at_its_end() {
    let source = Source::from_text("model", "é").unwrap();
    assert!(source.render(&[Message::error(7..usize::MAX, "")]).ends_with("1 | é\n  |  ^"));
}
