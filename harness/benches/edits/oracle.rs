//! Decides whether an edit changes the settled language, without the comparison that the benchmark measures.
//!
//! The correct and the edited compiler are simulated on thousands of programs. An edit is a change if they disagree on
//! one, the reference sides with the correct compiler, and no open point is involved; or if an operator
//! groups otherwise.

use std::collections::HashSet;
use std::path::Path;

use pl1::{Case, Language, Source, Verdict};

use crate::lexer::{ERROR, Lexer};
use crate::tables::Tables;
use crate::{CORRECT_PARSER, CORRECT_SCANNER, Edit};

const OPERATORS: [&str; 5] = ["+", "*", "y", "<", "=="];

pub enum Effect {
    /// CUP writes no parser.
    Conflicts,
    /// With a program that shows it.
    Changes(String),
    None,
}

struct Compiler {
    lexer: Lexer,
    tables: Tables,
}

impl Compiler {
    fn verdict(&self, program: &str) -> Verdict {
        let terminals = self.lexer.terminals(program);
        match self.tables.parse(&terminals) {
            Ok(_) => Verdict::Valid,
            Err(at) if terminals.get(at) == Some(&ERROR) => Verdict::Lexical,
            Err(_) => Verdict::Syntax,
        }
    }

    /// Sentences of its grammar, with one token to a line.
    fn programs(&self) -> Vec<String> {
        let program =
            |sentence: Vec<&str>| sentence.iter().map(|it| self.lexer.spell(it)).collect::<Vec<_>>().join("\n");
        self.tables.sentences().into_iter().map(program).collect()
    }

    /// Whether the first operator of an assigned expression is reduced before the last. None if it is refused.
    fn groups_left(&self, expression: &str) -> Option<bool> {
        const BEFORE: usize = 6;
        let terminals = self.lexer.terminals(&format!("programa pp : comienzo xx = {expression} ; fin ."));
        let last_operator = BEFORE + expression.split(' ').count() - 2;
        Some(self.tables.parse(&terminals).ok()?.contains(&(BEFORE..last_operator)))
    }
}

pub struct Oracle {
    language: Language,
    correct: Compiler,
    /// The correct compiler's sentences, the shortest first.
    programs: Vec<String>,
}

impl Oracle {
    pub fn new() -> Self {
        let tables = Tables::of(CORRECT_PARSER).expect("no conflicts");
        let correct = Compiler { lexer: Lexer::new(CORRECT_SCANNER), tables };
        let mut programs = correct.programs();
        programs.sort_by_key(String::len);
        Self { language: Language::builtin().unwrap(), correct, programs }
    }

    pub fn effect_of(&self, edit: &Edit) -> Effect {
        let is_grammar_edited = edit.parser != CORRECT_PARSER;
        let tables = if is_grammar_edited { Tables::of(&edit.parser) } else { Some(self.correct.tables.clone()) };
        let Some(tables) = tables else { return Effect::Conflicts };
        let edited = Compiler { lexer: Lexer::new(&edit.scanner), tables };
        let witness = self.misjudged(&edited, &self.programs).or_else(|| self.regrouped(&edited)).or_else(|| {
            let mut programs = if is_grammar_edited { edited.programs() } else { self.programs_with(&edit.words) };
            programs.sort_by_key(String::len);
            self.misjudged(&edited, &programs)
        });
        witness.map_or(Effect::None, Effect::Changes)
    }

    fn misjudged(&self, edited: &Compiler, programs: &[String]) -> Option<String> {
        programs.iter().find_map(|program| {
            let (right, given) = (self.correct.verdict(program), edited.verdict(program));
            (given != right && self.is_settled_as(program, right))
                .then(|| format!("{given:?}, not {right:?}: {}", program.replace('\n', " ")))
        })
    }

    /// Whether the reference gives this verdict, and gives it whatever side is taken on the open points.
    fn is_settled_as(&self, program: &str, verdict: Verdict) -> bool {
        let source = Source::new(&format!("{program}\n"));
        let fault = self.language.check(&source);
        let line = fault.as_ref().map(|fault| format!("line = {}", source.position(fault.token.span.start).line));
        let expect = format!("{verdict:?}").to_lowercase();
        let file = format!("{program}\n---\nexpect = \"{expect}\"\n{}", line.unwrap_or_default());
        fault.map_or(Verdict::Valid, |fault| fault.verdict) == verdict
            && Case::from_file(&self.language, Path::new("oracle.case"), file.as_bytes()).unwrap().scored()
    }

    fn regrouped(&self, edited: &Compiler) -> Option<String> {
        let starts = OPERATORS.map(|first| format!("aa {first} bb")).into_iter().chain(["no bb".to_owned()]);
        let mut expressions = starts.flat_map(|start| OPERATORS.map(|last| format!("{start} {last} cc")));
        let regrouped = expressions.find(|it| edited.groups_left(it) != self.correct.groups_left(it));
        regrouped.map(|expression| format!("refuses `{expression}`, or groups it the other way"))
    }

    /// Each word in place of each token, before it, and in place of it and the next; once for each pair of neighbours.
    fn programs_with(&self, words: &[String]) -> Vec<String> {
        let (mut seen, mut programs) = (HashSet::new(), Vec::new());
        for tokens in self.programs.iter().map(|program| program.lines().collect::<Vec<_>>()) {
            for at in (1..tokens.len()).filter(|&at| seen.insert((tokens[at - 1], tokens[at]))) {
                for (word, replaced) in words.iter().flat_map(|word| [0, 1, 2].map(|replaced| (word, replaced))) {
                    programs
                        .push([&tokens[..at - 1], &[word.as_str()], &tokens[at - 1 + replaced..]].concat().join("\n"));
                }
            }
        }
        programs
    }
}
