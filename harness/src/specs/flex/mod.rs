//! A JFlex specification as a list of rules, which can be asked what they match.

mod actions;
mod cursor;
pub mod dfa;
mod lexemes;
mod pattern;
mod reader;
mod regex;
mod samples;

use serde::{Deserialize, Serialize};

pub use self::actions::{terminal_by_number, terminals_named};
pub use self::regex::Regex;
use super::place::{Place, Problem, SourceFile, Span};
use crate::base::locale::Text;

/// The state in which a scanner starts.
pub const INITIAL: usize = 0;

/// JFlex 1.5 changed what some regular expressions mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dialect {
    /// `.` is anything but LF, and `\d`, `\s`, `\w`, `\p` and `\R` are plain letters.
    #[default]
    #[serde(rename = "1.4")]
    Jflex14,
    /// `.` takes no kind of line end, and there are Unicode classes and operations on classes.
    #[serde(rename = "1.5")]
    Jflex15,
}

impl Dialect {
    /// The dialect of the JFlex that wrote a `Scanner.java`, which names it in its first lines.
    pub fn of_generated(java: &str) -> Self {
        if java.lines().take(3).any(|line| line.contains("JFlex 1.4")) { Self::Jflex14 } else { Self::Jflex15 }
    }
}

#[derive(Clone, Debug)]
pub struct Macro {
    pub name: String,
    /// What follows the `=`.
    pub definition: Span,
    pub pattern: Regex,
}

#[derive(Clone, Debug)]
pub struct State {
    pub name: String,
    /// An exclusive state has only the rules that name it.
    pub is_exclusive: bool,
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// With its macros written out, and in both letter cases if the scanner ignores case. `<<EOF>>` matches nothing.
    pub pattern: Regex,
    /// What must follow: the expression after `/`, or a line end for `$`.
    pub lookahead: Option<Regex>,
    /// Whether it starts with `^`.
    pub at_line_start: bool,
    /// The pattern as written.
    pub span: Span,
    /// The action, with its braces. A rule that ends in `|` has that of the next rule.
    pub action: Span,
    /// The states that it names. With none, it applies in every state that is not exclusive.
    pub states: Vec<usize>,
    /// The macros that its pattern uses, directly or not.
    pub macros: Vec<usize>,
}

/// The rule that takes the start of some text, and how many bytes it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    pub rule: usize,
    pub length: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Scanner {
    /// Whether strings and single characters match in either case. Classes such as `[a-z]` never do.
    pub ignores_case: bool,
    /// Each `%option` line.
    pub options: Vec<Span>,
    pub macros: Vec<Macro>,
    /// `YYINITIAL`, then those declared.
    pub states: Vec<State>,
    pub rules: Vec<Rule>,
    /// The Java outside the rules: the file's first section, and each `%{ … %}` and its like.
    pub code: Vec<Span>,
    pub problems: Vec<Problem>,
    pub file: SourceFile,
}

impl Scanner {
    pub fn read(text: &str, dialect: Dialect) -> Self {
        reader::read(text, dialect)
    }

    /// The rule that takes the start of the text in the initial state: the longest match, and of those the first.
    pub fn first_match(&self, text: &str) -> Option<Match> {
        self.match_in(INITIAL, text, true)
    }

    /// The Java of the blocks that open in one way, such as `%{` or `%eofval{`.
    pub fn blocks<'a>(&'a self, opening: &'a str) -> impl Iterator<Item = &'a Span> {
        let line_before = |span: &Span| self.file.text()[..span.start].lines().next_back().unwrap_or_default();
        self.code.iter().filter(move |span| line_before(span).trim_start().starts_with(opening))
    }

    /// Whether a rule is tried in a lexical state.
    pub fn applies(&self, rule: &Rule, state: usize) -> bool {
        rule.states.contains(&state) || rule.states.is_empty() && !self.states[state].is_exclusive
    }

    fn match_in(&self, state: usize, text: &str, at_line_start: bool) -> Option<Match> {
        let applies = |rule: &Rule| self.applies(rule, state) && (at_line_start || !rule.at_line_start);
        let rules = self.rules.iter().enumerate().filter(|(_, rule)| applies(rule));
        let matches = rules.filter_map(|(index, rule)| Some((index, rule.longest(text)?)));
        let (rule, (_, length)) = matches.max_by_key(|&(index, (reach, _))| (reach, std::cmp::Reverse(index)))?;
        Some(Match { rule, length })
    }

    /// Cuts a text into lexemes, each with its rule. A character that no rule takes has none.
    ///
    /// An action's `yybegin` is followed even if it is under an `if`, and `yypushback` is not followed.
    pub fn split(&self, text: &str) -> Vec<(Span, Option<usize>)> {
        let (mut lexemes, mut state, mut at) = (Vec::new(), INITIAL, 0);
        while let Some(next) = text[at..].chars().next() {
            let found = self.match_in(state, &text[at..], at == 0 || text[..at].ends_with(['\n', '\r']));
            let end = at + found.map_or(next.len_utf8(), |it| it.length);
            state = found.and_then(|it| self.next_state(it.rule)).unwrap_or(state);
            lexemes.push((at..end, found.map(|it| it.rule)));
            at = end;
        }
        lexemes
    }

    pub fn place(&self, span: Span, label: Text) -> Place {
        self.file.place(span, label)
    }

    pub fn place_of(&self, rule: usize, label: Text) -> Place {
        self.place(self.rules[rule].span.clone(), label)
    }
}

impl Rule {
    /// The longest match that is not empty: its length with the lookahead, by which rules compete, and without.
    fn longest(&self, text: &str) -> Option<(usize, usize)> {
        let with_reach = |length: usize| match &self.lookahead {
            Some(lookahead) => Some((length + lookahead.prefixes(&text[length..]).pop()?, length)),
            None => Some((length, length)),
        };
        self.pattern.prefixes(text).into_iter().filter(|&length| length > 0).filter_map(with_reach).max()
    }
}
