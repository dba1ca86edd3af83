//! Finds how a language writes its comments, by trying the usual ways and the pack's samples on the reference.

use crate::base::source::Source;
use crate::language::Language;
use crate::language::reference::END;

/// What opens and what closes a comment in most languages. One with no closer ends with its line.
const USUAL: [(&str, &str); 16] = [
    ("//", ""),
    ("--", ""),
    ("#", ""),
    ("%", ""),
    (";", ""),
    ("!", ""),
    ("'", ""),
    ("/*", "*/"),
    ("(*", "*)"),
    ("{", "}"),
    ("{-", "-}"),
    ("{*", "*}"),
    ("#*", "*#"),
    ("<!", "!>"),
    ("<!--", "-->"),
    ("\"\"\"", "\"\"\""),
];

/// One way to write a comment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment {
    pub open: String,
    /// Empty if it ends with its line.
    pub close: String,
}

impl Comment {
    /// A comment that holds some text.
    pub fn around(&self, text: &str) -> String {
        format!("{} {text} {}", self.open, self.close).trim_end_matches(' ').to_owned()
    }

    /// The way that a sample such as `(* note *)` or `rem note` is written.
    fn like(sample: &str) -> Self {
        let sample = sample.trim();
        let is_text = |c: char| c.is_alphanumeric() || c.is_whitespace();
        let signs = sample.split(is_text).next().unwrap_or_default();
        let open = if signs.is_empty() { sample.split(' ').next().unwrap_or_default() } else { signs };
        let close = sample[open.len()..].rsplit(is_text).next().unwrap_or_default();
        Self { open: open.into(), close: close.into() }
    }
}

impl Language {
    /// The ways to write a comment that were found. There may be others.
    pub(crate) fn comments(&self) -> Vec<Comment> {
        let patterns = super::patterns::Patterns::of(self);
        let samples = self.rules.extras.iter().flat_map(|extra| {
            let given = self.manifest.tokens.get(extra).map(|it| it.samples.clone()).unwrap_or_default();
            given.into_iter().chain(patterns.of_token(extra).map(|it| it.examples()).unwrap_or_default())
        });
        let usual = USUAL.map(|(open, close)| Comment { open: open.into(), close: close.into() });
        let mut found: Vec<Comment> = Vec::new();
        for way in usual.into_iter().chain(samples.map(|sample| Comment::like(&sample))) {
            if !way.open.is_empty() && self.is_space(&way.around("nota")) && !self.is_one_of(&way, &found) {
                found.push(way);
            }
        }
        found
    }

    /// `{- … -}` is no new way where `{ … }` is one. Nor is `#* … *#` where `#` is, unless it can span lines.
    fn is_one_of(&self, way: &Comment, known: &[Comment]) -> bool {
        let spans_lines = || self.is_space(&way.around("nota\nnota"));
        known.iter().any(|it| way.open.starts_with(&it.open) && (!it.close.is_empty() || !spans_lines()))
    }

    /// Whether the reference finds no token in a line of text.
    fn is_space(&self, line: &str) -> bool {
        let source = Source::new(&format!("{line}\n"));
        match self.parse_strictly(&source) {
            Ok(tree) => tree.root_node().children(&mut tree.walk()).all(|child| child.is_extra()),
            Err(fault) => fault.token.kind == END && fault.previous.is_none(),
        }
    }
}
