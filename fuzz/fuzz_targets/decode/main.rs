//! Decodes any bytes, and shows a message at any place in the result.

#![no_main]

use icp_compiler::source::{Message, Source};

libfuzzer_sys::fuzz_target!(|input: (u8, u8, &[u8])| {
    let (start, end, bytes) = input;
    let shown = match Source::from_bytes("model", bytes) {
        Ok(source) => {
            check_encodings_agree(source.text());
            source.render(&[Message::error(start.into()..end.into(), "here")])
        }
        Err(unreadable) => unreadable.to_string(),
    };
    assert!(shown.chars().all(|character| character == '\n' || !character.is_control()));
});

/// Clean text stays as it is, however it is saved.
fn check_encodings_agree(clean: &str) {
    // The last line break keeps a Ctrl-Z from being taken for the end of the file.
    let clean = format!("{clean}\n");
    let saved = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let utf16 = |order: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(order).collect();
    for bytes in [saved.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        assert_eq!(Source::from_bytes("model", &bytes).unwrap().text(), clean);
    }
}
