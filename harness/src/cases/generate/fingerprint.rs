//! Tells when two programs test the same thing, so that the corpus keeps only one of them.

use std::sync::LazyLock;

use regex::Regex;
use tree_sitter::Node;

use crate::language::reference::Fault;
use crate::language::reference::reading::Reading;

/// A text that is the same for programs that differ only in their names and literals.
///
/// For a valid program it is the kinds of its tokens. For an invalid one it describes only the error: the shape of
/// the lines that hold it, the constructs around it, and the fields of the innermost that were already read.
pub fn of(reading: &Reading) -> String {
    let Some(fault) = &reading.fault else {
        return reading.tokens.iter().flat_map(|token| [token.kind.as_str(), " "]).collect();
    };
    let last_good_token = fault.previous.as_ref().unwrap_or(&fault.token).span.start;
    let encloses = |node: &Node| node.child_count() > 0 && node.byte_range().contains(&last_good_token);
    let enclosing: Vec<Node> = reading.nodes().filter(encloses).collect();

    let mut words = shape_of_lines(reading, fault, last_good_token);
    words.extend(enclosing.iter().map(Node::kind));
    if let Some(innermost) = enclosing.last() {
        let was_read = |index: &u32| innermost.child(*index).is_some_and(|it| it.start_byte() <= last_good_token);
        words.extend((0..).take_while(was_read).filter_map(|index| innermost.field_name_for_child(index)));
    }
    words.join(" ")
}

/// The words and signs of the lines from the offset `from` to the error, with names and literals made anonymous.
///
/// The lines are split as plain text, since there is no tree past the error.
fn shape_of_lines<'a>(reading: &'a Reading, fault: &Fault, from: usize) -> Vec<&'a str> {
    static PIECE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r#""[^"]*"|\w+|\S"#).expect("a valid pattern"));
    let source = &reading.source;
    let (first_line, last_line) = (source.position(from).line, source.position(fault.token.span.start).line);
    let lines = source.text().lines().take(last_line).skip(first_line - 1);
    let anonymous = |piece: &'a str| match piece {
        _ if reading.language.rules.tokens.contains(piece) => piece,
        _ if piece.starts_with(char::is_alphabetic) => "name",
        _ if piece.starts_with(char::is_numeric) => "number",
        _ if piece.starts_with('"') => "text",
        sign => sign,
    };
    lines.flat_map(|line| PIECE.find_iter(line)).map(|piece| anonymous(piece.as_str())).collect()
}
