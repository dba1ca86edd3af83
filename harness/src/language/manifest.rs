//! `language.toml`: what a language pack says beyond its grammar.

use std::collections::BTreeMap;
use std::path::PathBuf;

use regex::Regex;
use serde::{Deserialize, Deserializer};

use super::naming::Naming;
use crate::base::locale::Text;
use crate::base::version::Version;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    #[serde(rename = "version")]
    _version: Version,
    pub name: String,
    pub extension: String,
    /// The folder of written cases, from the pack's own.
    pub cases: Option<PathBuf>,
    #[serde(default)]
    pub line_ends: LineEnds,
    pub stop_at_first_error: bool,
    /// Submissions run the programs that they accept.
    #[serde(default)]
    pub interpreted: bool,
    /// Names that differ only in letter case are one name.
    #[serde(default)]
    pub ignore_case: bool,
    /// The tokens to try first when closing an unfinished program.
    #[serde(default = "closers")]
    pub completion: Vec<String>,
    #[serde(default)]
    pub tokens: BTreeMap<String, NamedToken>,
    #[serde(default)]
    pub lexical_errors: BTreeMap<String, Text>,
    /// Tokens that the grammar takes anywhere, only so that they are not split.
    #[serde(default)]
    pub syntax_errors: Vec<String>,
    #[serde(default)]
    pub hints: Vec<Hint>,
    #[serde(default)]
    pub open_points: BTreeMap<String, Trait>,
    #[serde(default)]
    pub constructs: BTreeMap<String, Construct>,
    #[serde(default)]
    pub traits: BTreeMap<String, Trait>,
    #[serde(default)]
    pub generate: Generation,
}

fn closers() -> Vec<String> {
    [")", "]", "}", ";"].map(String::from).into()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LineEnds {
    #[default]
    Lf,
    Crlf,
    Cr,
}

impl LineEnds {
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

/// A token that is not one fixed string.
#[derive(Debug, Deserialize)]
pub struct NamedToken {
    #[serde(flatten)]
    pub name: Text,
    #[serde(default)]
    pub samples: Vec<String>,
}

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
    pub token: Vec<String>,
    pub previous: Vec<String>,
    pub expects: Vec<String>,
    #[serde(deserialize_with = "at_start")]
    pub at: Option<Regex>,
    #[serde(deserialize_with = "at_end")]
    pub before: Option<Regex>,
}

/// A test of one token. Every part given must hold.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Lexeme {
    pub token: Vec<String>,
    /// Only keywords and signs.
    pub literal: bool,
    #[serde(deserialize_with = "anywhere")]
    pub matches: Option<Regex>,
}

/// Something that a program's text can show. Any one test is enough.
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

/// A node (`kind`), one of its fields (`kind.field`) or what a field holds (`kind.field:child`).
#[derive(Debug, Deserialize)]
pub struct Construct {
    #[serde(flatten)]
    pub name: Text,
    pub section: Option<String>,
    pub group: Option<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Generation {
    /// How many cases to add to the written ones; none by default.
    pub cases: usize,
    /// Nodes that only wrap a list, and count as part of their parent.
    pub transparent: Vec<String>,
    pub lines: Vec<String>,
    pub tight_before: Vec<String>,
    pub tight_after: Vec<String>,
    pub lookalikes: BTreeMap<String, Vec<String>>,
    pub declare: Option<Declaration>,
    /// With these rules, valid programs declare all their names, and `declare` serves only the invalid ones.
    pub names: Option<Naming>,
    pub fill: BTreeMap<String, Vec<String>>,
}

/// A line that declares the sample name in the programs that use it.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Declaration {
    pub text: String,
    pub before: Vec<String>,
    #[serde(default)]
    pub unless: Vec<String>,
}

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
