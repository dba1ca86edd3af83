//! An edit as a unified diff that `patch` applies to the student's file as it is, in its own encoding and line ends.

use similar::{Algorithm, DiffOp, DiffTag};

use crate::base::text;
use crate::specs::java;

/// The most unchanged lines on each side of a change.
const CONTEXT: usize = 2;

/// The diff from a file to a new text with LF line ends. Empty if they are the same.
///
/// None if `patch` could not apply one: the file is in UTF-16, or ends its lines with CR alone.
pub fn unified(path: &str, original: &[u8], new: &str) -> Option<Vec<u8>> {
    let old = text::unix_lines(&text::decode(original).ok()?);
    let encoding = Some(text::encoding(original)).filter(|it| it.is_ascii_compatible())?;
    let [old_lines, new_lines] = [&old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let raw: Vec<&[u8]> = original.split_inclusive(|&byte| byte == b'\n').collect();
    if raw.len() != old_lines.len() {
        return None;
    }
    let is_crlf = raw.iter().filter(|line| line.ends_with(b"\r\n")).count() * 2 >= raw.len();
    let encoded = |line: &str| encoding.encode(&line.replace('\n', if is_crlf { "\r\n" } else { "\n" })).0.into_owned();

    let mut diff = Vec::new();
    for hunk in hunks(&old, &similar::capture_diff_slices(Algorithm::Myers, &old_lines, &new_lines)) {
        if diff.is_empty() {
            diff.extend(format!("--- a/{path}\n+++ b/{path}\n").bytes());
        }
        diff.extend(format!("{}\n", similar::udiff::UnifiedHunkHeader::new(&hunk)).bytes());
        for operation in &hunk {
            let is_kept = operation.tag() == DiffTag::Equal;
            operation.old_range().for_each(|line| push_line(&mut diff, if is_kept { b' ' } else { b'-' }, raw[line]));
            operation
                .new_range()
                .filter(|_| !is_kept)
                .for_each(|line| push_line(&mut diff, b'+', &encoded(new_lines[line])));
        }
    }
    Some(diff)
}

/// The changes with as much context as shows no comment, since a comment may hold a student's personal details.
fn hunks(old: &str, operations: &[DiffOp]) -> Vec<Vec<DiffOp>> {
    let code = java::without_comments(old);
    let has_comment: Vec<bool> = old.split('\n').zip(code.split('\n')).map(|(line, code)| line != code).collect();
    let shows_comment =
        |operation: &DiffOp| operation.tag() == DiffTag::Equal && operation.old_range().any(|it| has_comment[it]);
    let with_context = |lines: usize| similar::group_diff_ops(operations.to_vec(), lines);
    (0..=CONTEXT).rev().map(with_context).find(|hunks| !hunks.iter().flatten().any(shows_comment)).unwrap_or_default()
}

fn push_line(diff: &mut Vec<u8>, sign: u8, line: &[u8]) {
    diff.push(sign);
    diff.extend(line);
    if !line.ends_with(b"\n") {
        diff.extend(b"\n\\ No newline at end of file\n");
    }
}
