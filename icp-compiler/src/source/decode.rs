//! From bytes to characters.

/// What Windows-1252 has at 0x80 to 0x9F. Elsewhere it agrees with Unicode, as Latin-1 does.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// UTF-16 has a zero byte in each ASCII character, and no other text has any. One zero in this many
/// bytes allows for long comments in another script, and does not mistake a stray zero for UTF-16.
const BYTES_PER_ZERO: usize = 16;

pub(super) fn decode(bytes: &[u8]) -> Result<String, String> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err("the file is in UTF-32: save it as UTF-8".to_owned())
        }
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if !bytes.contains(&0) => Ok(utf8_or_legacy(bytes)),
        _ => {
            let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
            let (even, odd) = (zeros(0), zeros(1));
            if even.max(odd) * BYTES_PER_ZERO < bytes.len() {
                return Ok(utf8_or_legacy(bytes));
            }
            utf16(bytes, if odd > even { u16::from_le_bytes } else { u16::from_be_bytes })
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks();
    match char::decode_utf16(pairs.iter().copied().map(unit)).collect() {
        Ok(text) if rest.is_empty() => Ok(text),
        _ => Err("the file is not text, or is damaged UTF-16: save it as UTF-8".to_owned()),
    }
}

/// Decides byte by byte, since a file that several editors have saved may mix the two. A wrong
/// guess at the code page changes only characters beyond ASCII, and so no number or operator.
fn utf8_or_legacy(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
    }
    text
}
