//! Decodes a CSV file, which does not say whether Excel saved it as plain "CSV", "CSV (MS-DOS)" or "CSV (Macintosh)".

use anyhow::Result;
use encoding_rs::{MACINTOSH, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP850;

use crate::base::text;

/// The accented letters that are usual in the languages of western Europe, in lower case.
const USUAL_LETTERS: &str = "áéíóúñüçàèòïâêôãõäöß";
const USUAL_SIGNS: &str = "¿¡ºª€«»“”‘’–—…·\u{A0}";

/// The text, and the name of its code page if that had to be guessed and is not Windows' own.
pub fn decode(bytes: &[u8]) -> Result<(String, Option<&'static str>)> {
    let text = text::decode(bytes)?;
    if text::encoding(bytes) != WINDOWS_1252 {
        return Ok((undo_double_encoding(text), None));
    }
    let readings = [
        (MACINTOSH.decode_without_bom_handling(bytes).0.into_owned(), Some("Mac Roman")),
        (oem_cp::decode_string_complete_table(bytes, &DECODING_TABLE_CP850), Some("CP850")),
    ];
    let likelier =
        |best: (String, _), next: (String, _)| if likelihood(&next.0) > likelihood(&best.0) { next } else { best };
    Ok(readings.into_iter().fold((text, None), likelier))
}

/// Repairs UTF-8 that a spreadsheet opened as Windows-1252 and saved again: `CalificaciÃ³n`.
pub fn undo_double_encoding(text: String) -> String {
    // LibreOffice puts at U+F1xx the bytes that Windows-1252 does not define, such as the second of `Á`.
    let restored = |c: char| if ('\u{F180}'..='\u{F19F}').contains(&c) { char::from(c as u8) } else { c };
    let misread: String = text.chars().map(restored).collect();
    let (bytes, _, has_other_characters) = WINDOWS_1252.encode(&misread);
    let repaired = str::from_utf8(&bytes).ok().filter(|_| !has_other_characters);
    repaired.map(|it| it.trim_start_matches('\u{FEFF}').to_owned()).unwrap_or(text)
}

/// How far a text's characters beyond ASCII stand where a writer would put them.
fn likelihood(text: &str) -> usize {
    let chars: Vec<char> = format!(" {text}  ").chars().collect();
    let is_usual_letter = |c: char| c.to_lowercase().all(|lower| USUAL_LETTERS.contains(lower));
    let points = |window: &[char]| match *window {
        // `don’t`, whose apostrophe is the `í` of Mac Roman.
        [before, '’', 's' | 't', after] if before.is_alphabetic() && !after.is_alphabetic() => 2,
        [before, c, next, _] if is_usual_letter(c) => {
            let is_in_a_word = before.is_alphabetic() || next.is_alphabetic();
            let fits_its_case = if c.is_uppercase() { !before.is_lowercase() } else { !next.is_uppercase() };
            2 * usize::from(is_in_a_word && fits_its_case)
        }
        [before, c, next, _] if USUAL_SIGNS.contains(c) => usize::from(!before.is_alphabetic() || !next.is_lowercase()),
        _ => 0,
    };
    chars.windows(4).map(points).sum()
}
