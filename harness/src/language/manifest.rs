//! A pack's manifest, `language.toml`: what pl1 must know about a language that its grammar cannot say.
//!
//! docs/manifest.md describes every key for those who write one. `infer` fills in most of those that are left out.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use regex::Regex;
use serde::{Deserialize, Deserializer, Serialize};

use super::naming::Naming;
use super::open_example::OpenExample;
use super::running::Running;
use crate::base::files;
use crate::base::locale::Text;
use crate::base::version::Version;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    #[serde(rename = "version")]
    _version: Version,
    pub name: String,
    /// Of its programs' files, without the dot.
    pub extension: String,
    /// The folder of written cases, relative to the pack's folder.
    pub cases: Option<PathBuf>,
    /// Of the files that compilers get, unless a case says otherwise.
    #[serde(default)]
    pub line_ends: LineEnds,
    /// Whether they are only the default, in a pack's folder that neither states them nor has a program to show them.
    #[serde(skip)]
    pub line_ends_are_assumed: bool,
    /// Whether a compiler must stop at its first error, or may list them all.
    pub stop_at_first_error: bool,
    /// Submissions run the programs that they accept.
    #[serde(default)]
    pub interpreted: bool,
    /// The built-in pack whose reference interpreter runs its programs.
    pub interpreter: Option<String>,
    #[serde(default)]
    pub running: Running,
    /// Names that differ only in letter case are one name.
    #[serde(default)]
    pub ignore_case: bool,
    /// The tokens to try first when closing an unfinished program. Without them it is closed in the shortest way.
    #[serde(default)]
    pub completion: Vec<String>,
    #[serde(default)]
    pub tokens: BTreeMap<String, NamedToken>,
    /// Tokens that are always a lexical error, with the name of each error and some texts that have it.
    #[serde(default)]
    pub lexical_errors: BTreeMap<String, NamedToken>,
    /// Tokens that are always a syntax error. The grammar has them only so that `==`, say, is not read as two `=`.
    #[serde(default)]
    pub syntax_errors: Vec<String>,
    #[serde(default)]
    pub hints: Vec<Hint>,
    /// Matters that the specification leaves unclear. A case that touches one is not scored.
    #[serde(default)]
    pub open_points: BTreeMap<String, Trait>,
    /// More such matters, each given by an example.
    #[serde(default)]
    pub open_examples: Vec<OpenExample>,
    #[serde(default)]
    pub constructs: BTreeMap<String, Construct>,
    /// Things besides the grammar's nodes that a compiler can get wrong, such as tabs.
    #[serde(default)]
    pub traits: BTreeMap<String, Trait>,
    #[serde(default)]
    pub generate: Generation,
}

impl Manifest {
    /// Whether a file is named as the language's programs are.
    pub fn has_extension_of(&self, file: &Path) -> bool {
        files::has_extension(file, &self.extension)
    }
}

/// Whether a text will do as a manifest's `extension`.
pub fn is_extension(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric())
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LineEnds {
    #[default]
    Lf,
    Crlf,
    Cr,
}

impl LineEnds {
    /// The line ends of a text that has only one kind.
    pub fn of(text: &str) -> Self {
        match (text.contains('\r'), text.contains("\r\n")) {
            (_, true) => Self::Crlf,
            (true, _) => Self::Cr,
            _ => Self::Lf,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Lf => "LF",
            Self::Crlf => "CRLF",
            Self::Cr => "CR",
        }
    }

    /// The other of the two kinds that are in common use.
    pub fn other(self) -> Self {
        if self == Self::Lf { Self::Crlf } else { Self::Lf }
    }

    pub fn apply(self, text: &str) -> String {
        text.replace(
            '\n',
            match self {
                Self::Lf => "\n",
                Self::Crlf => "\r\n",
                Self::Cr => "\r",
            },
        )
    }
}

/// A token that has many spellings, such as a number.
#[derive(Debug, Default, Deserialize)]
#[serde(from = "TokenEntry")]
pub struct NamedToken {
    /// Empty if it has none.
    pub name: Text,
    /// Spellings to write in generated programs.
    pub samples: Vec<String>,
}

/// An entry of `[tokens]` as it is written, where any part may be missing.
#[derive(Deserialize)]
struct TokenEntry {
    es: Option<String>,
    en: Option<String>,
    #[serde(default)]
    samples: Vec<String>,
}

impl From<TokenEntry> for NamedToken {
    fn from(TokenEntry { es, en, samples }: TokenEntry) -> Self {
        let either = es.clone().or(en.clone()).unwrap_or_default();
        Self { name: Text { es: es.unwrap_or(either.clone()), en: en.unwrap_or(either) }, samples }
    }
}

/// Advice to show with the errors that pass a test.
#[derive(Debug, Deserialize)]
pub struct Hint {
    pub when: Site,
    #[serde(flatten)]
    pub text: Text,
}

/// A test of a first error. Every part given must hold.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Site {
    /// The token at fault is of one of these kinds.
    pub token: Vec<String>,
    /// The token before it is of one of these kinds.
    pub previous: Vec<String>,
    /// The parser expected all of these.
    pub expects: Vec<String>,
    /// Matches the text that starts at the token.
    #[serde(deserialize_with = "at_start")]
    pub at: Option<Regex>,
    /// Matches the text that ends just before it.
    #[serde(deserialize_with = "at_end")]
    pub before: Option<Regex>,
}

/// A test of one token. Every part given must hold.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Lexeme {
    /// It is of one of these kinds.
    pub token: Vec<String>,
    /// It is a keyword or a sign.
    pub literal: bool,
    #[serde(deserialize_with = "anywhere")]
    pub matches: Option<Regex>,
}

/// A trait or an open point: something that a program shows if it passes any one of these tests.
#[derive(Debug, Deserialize)]
pub struct Trait {
    #[serde(flatten)]
    pub name: Text,
    pub section: Option<String>,
    #[serde(default)]
    pub lexemes: Vec<Lexeme>,
    #[serde(default)]
    pub errors: Vec<Site>,
    /// Matched against the file as delivered, line ends included.
    #[serde(default, deserialize_with = "anywhere")]
    pub text: Option<Regex>,
}

/// Words for a node (`kind`), one of its fields (`kind.field`) or what a field holds (`kind.field:child`).
#[derive(Debug, Deserialize)]
pub struct Construct {
    #[serde(flatten)]
    pub name: Text,
    /// The section of the specification that defines it.
    pub section: Option<String>,
    /// The group that its generated cases join.
    pub group: Option<String>,
}

/// `[generate]`: how to write cases from the grammar.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Generation {
    /// The most cases to add to the written ones.
    pub cases: usize,
    /// Nodes that only wrap a list, and count as part of their parent.
    pub transparent: Vec<String>,
    /// Nodes and tokens that start a line.
    pub lines: Vec<String>,
    /// Whether pl1 chose `lines`. It then also breaks a line after each `;`, and none between brackets.
    #[serde(skip)]
    pub lines_are_inferred: bool,
    /// What `lines` would hold, in a language whose line ends are tokens and so cannot be added for layout.
    #[serde(skip)]
    pub statements: Vec<String>,
    /// Tokens with no space before them.
    pub tight_before: Vec<String>,
    /// Tokens with no space after them.
    pub tight_after: Vec<String>,
    /// For a token or a node, those that a careless grammar accepts in its place.
    pub lookalikes: BTreeMap<String, Vec<String>>,
    pub declare: Option<Declaration>,
    /// With these rules, valid programs declare all their names, and `declare` serves only the invalid ones.
    pub names: Option<Naming>,
    /// For `node.field` or `node.field:token`, texts to write in place of the shortest derivation.
    pub fill: BTreeMap<String, Vec<String>>,
}

/// A line that declares the sample name in the programs that use it.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Declaration {
    pub text: String,
    /// It goes before the first of these tokens; at the top of the file, if there are none.
    pub before: Vec<String>,
    /// It is left out if one of these tokens comes sooner.
    #[serde(default)]
    pub unless: Vec<String>,
}

/// Reads a regular expression, after `wrap` has added its anchors.
fn pattern<'de, D: Deserializer<'de>>(from: D, wrap: fn(String) -> String) -> Result<Option<Regex>, D::Error> {
    Regex::new(&wrap(String::deserialize(from)?)).map(Some).map_err(serde::de::Error::custom)
}

fn anywhere<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Regex>, D::Error> {
    pattern(from, |text| text)
}

fn at_start<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Regex>, D::Error> {
    pattern(from, |text| format!(r"\A(?:{text})"))
}

fn at_end<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Regex>, D::Error> {
    pattern(from, |text| format!(r"(?:{text})\z"))
}
