//! One spelling for a word, whatever its letter case, its accents and the encodings that it went through.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// No message is longer than this many bytes; what follows is not read.
const MAX_LINE: usize = 2000;

/// The text in lower case, without accents or terminal colours.
pub fn fold(text: &str) -> String {
    let text = without_colours(&text[..text.floor_char_boundary(MAX_LINE)]);
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    // An editor can do the damage once and the Java compiler once more.
    let repaired = undo_double_encoding(&undo_double_encoding(&text)).replace("ï¿½", "\u{FFFD}");
    // The `á` of an MS-DOS console is the no-break space of Latin-1.
    let with_its_accent = |text: String, ending: &&str| text.replace(&format!("\u{A0}{ending}"), &format!("a{ending}"));
    let repaired = ["ctic", "lisis", "cter", "ntic", "lido", "lida"].iter().fold(repaired, with_its_accent);
    repaired.nfkd().filter(|c| !is_combining_mark(*c)).collect::<String>().to_lowercase()
}

/// Removes sequences such as `ESC [ 31 m`.
pub fn without_colours(text: &str) -> Cow<'_, str> {
    if !text.contains('\x1B') {
        return text.into();
    }
    let mut pieces = text.split("\x1B[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let command = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        plain += command.strip_prefix(|c: char| c.is_ascii_alphabetic()).unwrap_or(command);
    }
    plain.into()
}

/// Repairs UTF-8 that was read as Latin-1 or Windows-1252 and encoded again: `Ã©` becomes `é`.
fn undo_double_encoding(text: &str) -> String {
    let mut repaired = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(first) = chars.next() {
        let original = chars.peek().and_then(|second| character_misread_as(first, *second));
        if original.is_some() {
            chars.next();
        }
        repaired.push(original.unwrap_or(first));
    }
    repaired
}

fn character_misread_as(first: char, second: char) -> Option<char> {
    if !matches!(first, 'Â' | 'Ã' | 'Æ') || second.is_ascii() {
        return None;
    }
    let byte =
        |c: char| u8::try_from(c).ok().or_else(|| encoding_rs::WINDOWS_1252.encode(&c.to_string()).0.first().copied());
    str::from_utf8(&[byte(first)?, byte(second)?]).ok()?.chars().next()
}
