//! From bytes to text, as editors save it.

use std::str::Utf8Chunk;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8, UTF-16 or Windows-1252. An error says why the bytes are none of these.
pub(super) fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("it is in UTF-32");
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark..];
    let text = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text,
        None if encoding == UTF_8 => bytes.utf8_chunks().map(with_stray_bytes).collect(),
        None => return Err("it starts in UTF-16, but does not go on so"),
    };
    if text.contains('\0') {
        return Err("it is not text");
    }
    // DOS ended a file with Ctrl-Z.
    Ok(text.trim_end_matches('\u{1A}').to_owned())
}

/// In UTF-16 every other byte of an ASCII character is zero, and no other text has zero bytes.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    if zeros(1) > bytes.len() / 4 {
        UTF_16LE
    } else if zeros(0) > bytes.len() / 4 {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Text in a code page is seldom valid UTF-8 by chance, while a file in UTF-8 may have gained a few stray bytes.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let letters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    strays == 0 || letters.filter(|letter| !letter.is_ascii()).count() > strays
}

fn with_stray_bytes(chunk: Utf8Chunk) -> String {
    format!("{}{}", chunk.valid(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0)
}

pub(super) fn with_plain_line_ends(text: String) -> String {
    const OTHER_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
    if text.contains(OTHER_ENDS) { text.replace("\r\n", "\n").replace(OTHER_ENDS, "\n") } else { text }
}
