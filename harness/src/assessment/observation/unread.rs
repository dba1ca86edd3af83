//! Messages that were not understood, picked out so that staff can teach them through `[patterns]`.

use super::fold::fold;
use super::generalise;
use super::lines::Line;
use super::message_kind::MessageKind;
use super::sentence::Sentence;
use super::vocabulary::Word;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct UnreadMessage {
    /// The line as it was printed. It is a student's text, and not yet safe to show.
    pub example: String,
    /// A regular expression for it, the same whatever the program, the place and the lexeme. It holds no `'` and no
    /// control character, so between single quotes it is a TOML string.
    pub pattern: String,
}

impl UnreadMessage {
    pub(super) fn new(line: &str, program: &str) -> Self {
        Self { example: line.to_owned(), pattern: generalise::pattern(line, program) }
    }
}

/// The compiler's last line of its own, and before it the first that sounds like a complaint, if there is one.
pub fn likely_verdicts<'a>(lines: &[Line<'a>]) -> Vec<&'a str> {
    let is_unread = |line: &&Line| {
        matches!(
            line.kind,
            MessageKind::Unknown | MessageKind::Place(_) | MessageKind::UnreadRow | MessageKind::Success(_)
        )
    };
    let last = lines
        .iter()
        .rfind(is_unread)
        .or_else(|| lines.iter().rfind(|line| line.kind != MessageKind::Routine && has_letters(line.raw)))
        .or_else(|| lines.iter().rfind(|line| line.kind != MessageKind::Routine));
    let complaint = lines.iter().find(|line| sounds_like_a_complaint(line));
    let mut chosen: Vec<&str> = [complaint, last].into_iter().flatten().map(|line| line.raw).collect();
    chosen.dedup();
    chosen
}

/// The first report of an error, or else the line that says that there were some.
pub fn error_of_no_kind<'a>(lines: &[Line<'a>]) -> Vec<&'a str> {
    let report = lines.iter().find(|line| matches!(line.kind, MessageKind::Error(_)));
    let failure = || lines.iter().find(|line| matches!(line.kind, MessageKind::Failed(_)));
    report.or_else(failure).map(|line| line.raw).into_iter().collect()
}

fn sounds_like_a_complaint(line: &Line) -> bool {
    matches!(line.kind, MessageKind::Unknown | MessageKind::Place(_) | MessageKind::Progress) && {
        let sentence = Sentence::new(&fold(line.raw));
        sentence.has_complaint() || sentence.has(Word::Error)
    }
}

fn has_letters(text: &str) -> bool {
    text.contains(char::is_alphabetic)
}
