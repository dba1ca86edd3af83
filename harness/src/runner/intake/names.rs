//! Turns the name of an archive's entry into a path that stays inside one folder, on any system.

use std::path::PathBuf;

use unicode_normalization::UnicodeNormalization;

use crate::base::locale::{Text, both};
use crate::base::paths;

/// Folders within folders.
const MAX_DEPTH: usize = 40;
const MAX_NAME_BYTES: usize = 255;
const MAX_PATH_BYTES: usize = 2000;

/// Follows a relative path from a folder of the archive, both as lists of names. Nothing, if it leaves the archive.
///
/// macOS writes `á` as two characters, and then Java does not find a class of that name. So accents are composed.
pub fn follow(folder: &[String], relative: &str) -> Option<Vec<String>> {
    if relative.starts_with('/') || relative.contains('\0') {
        return None;
    }
    let mut path = folder.to_vec();
    for (position, part) in relative.split('/').enumerate() {
        match part {
            "" | "." => {}
            ".." => drop(path.pop()?),
            _ if is_on_a_drive(part) && (position == 0 || path.is_empty()) => return None,
            _ => path.push(part.nfc().collect()),
        }
    }
    Some(path)
}

fn is_on_a_drive(name: &str) -> bool {
    matches!(name.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}

pub fn is_too_long(path: &[String]) -> bool {
    path.len() > MAX_DEPTH
        || path.iter().any(|name| name.len() > MAX_NAME_BYTES)
        || path.iter().map(|name| name.len() + 1).sum::<usize>() > MAX_PATH_BYTES
}

/// The path as this system can store it. Elsewhere than on Windows that is the path itself: `aux.py` is a usual name.
pub fn storable(path: &[String]) -> PathBuf {
    path.iter().map(|name| if cfg!(windows) { for_windows(name) } else { name.clone() }).collect()
}

/// A name that Windows takes for nothing but a file: not for a drive, a stream, a device or, like `.. `, another name.
fn for_windows(name: &str) -> String {
    let is_forbidden = |c: char| c.is_ascii_control() || r#"<>:"|?*\/"#.contains(c);
    let mut name = name.replace(is_forbidden, "_");
    if name.ends_with(['.', ' ']) {
        name.push('_');
    }
    if paths::is_device_on_windows(&name) { format!("_{name}") } else { name }
}

pub fn path_outside(name: &str) -> Text {
    both!("la ruta {name} sale del archivo", "the path {name} leads outside the archive")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_is_special_on_windows() {
        let table = [
            ("C:", "C_"),
            ("notas.txt:stream", "notas.txt_stream"),
            ("¿qué?.txt", "¿qué_.txt"),
            (".. ", ".. _"),
            ("fin.", "fin._"),
            ("Aux.java", "_Aux.java"),
            ("nul .tar.gz", "_nul .tar.gz"),
            ("COM1", "_COM1"),
            ("auxiliar.java", "auxiliar.java"),
            ("com", "com"),
            ("com10", "com10"),
        ];
        for (name, stored) in table {
            assert_eq!(for_windows(name), stored);
        }
    }
}
