//! Looks for a small edit to a student's specifications that would mend one fault.
//!
//! Edits are tried on a simulation of the compiler, which is quick but ignores what its Java does. So what comes out
//! is only a candidate: it is shown to nobody until the edited compiler has been built and run.

mod chart;
pub mod diff;
mod newcomers;
mod precedence;
mod productions;
mod rules;
mod simulation;
mod verified;

use std::collections::HashSet;

use super::Specs;
use super::cup::Grammar;
use super::flex::Scanner;
use super::place::{Place, Span};
use crate::base::locale::Text;
use simulation::{Parser, Token, Tokeniser};
pub use verified::Repair;

/// The most edits that are simulated in full for one fault.
const MAX_TRIALS: usize = 150;
/// Once an edit has passed, this many more are tried in case one mends more.
const EXTRA_TRIALS: usize = 6;
/// Programs longer than this many bytes are left to the real compiler.
const MAX_PROGRAM: usize = 600;
/// The most programs that are scanned again after an edit to the scanner.
const MAX_RESCANNED: usize = 200;

/// What the reference says of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Valid,
    LexicalError,
    /// At the token that starts at this byte, or at the end of the text.
    SyntaxError(usize),
}

#[derive(Clone, Debug)]
pub struct Program {
    pub text: String,
    pub expected: Expected,
}

/// One fault to mend.
#[derive(Default)]
pub struct Goal<'a> {
    /// Programs that the compiler gets wrong because of it.
    pub programs: Vec<Program>,
    /// Expressions such as `a + b * c`, one for each pair of operators that it groups the wrong way.
    pub regrouped: Vec<String>,
    /// Where it is thought to be.
    pub places: &'a [Place],
}

/// The two specifications after an edit.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub description: Text,
    pub scanner: String,
    pub parser: String,
}

/// Spans of one file, each with the text to put in its place.
type Replacements = Vec<(Span, String)>;

struct Edit {
    description: Text,
    scanner: Replacements,
    parser: Replacements,
}

impl Edit {
    fn of_parser(description: Text, parser: Replacements) -> Self {
        Self { description, scanner: Vec::new(), parser }
    }

    fn of_scanner(description: Text, scanner: Replacements) -> Self {
        Self { description, scanner, parser: Vec::new() }
    }
}

fn replaced(text: &str, replacements: &Replacements) -> String {
    let mut ordered: Vec<_> = replacements.iter().collect();
    ordered.sort_by_key(|(span, _)| (span.start, span.end));
    let (mut result, mut from) = (String::new(), 0);
    for (span, new) in ordered {
        result += text.get(from..span.start).unwrap_or_default();
        result += new;
        from = from.max(span.end);
    }
    result + &text[from..]
}

/// A program with its tokens as the unedited scanner reads them.
#[derive(Clone)]
struct Scanned {
    program: Program,
    tokens: Vec<Token>,
    /// The byte at which the unedited compiler refuses it, if it does.
    refused_at: Option<usize>,
}

/// A compiler, and the programs that any edit to it is tried on.
pub struct Search<'a> {
    specs: &'a Specs,
    grammar: Grammar,
    scanner: Scanner,
    /// Those that it gets right, which no edit may spoil, and those that it gets wrong; the shortest first.
    right: Vec<Scanned>,
    wrong: Vec<Scanned>,
    /// The productions that its valid programs use.
    needed: HashSet<usize>,
    /// Whether a text has an error on every reading of the language.
    is_invalid: &'a dyn Fn(&str) -> bool,
    /// The edited texts already given out.
    offered: HashSet<(String, String)>,
    /// Those that turned out to be repairs.
    accepted: Vec<Candidate>,
}

impl<'a> Search<'a> {
    /// None if the specifications cannot be read in full.
    pub fn new(specs: &'a Specs, is_invalid: &'a dyn Fn(&str) -> bool) -> Option<Self> {
        let (grammar, scanner) = (specs.grammar(), specs.scanner());
        let (right, wrong, needed, offered, accepted) = Default::default();
        let is_read = grammar.problems.is_empty() && scanner.problems.is_empty();
        is_read.then_some(Self { specs, grammar, scanner, right, wrong, needed, is_invalid, offered, accepted })
    }

    /// Adds programs to try edits on.
    pub fn learn(&mut self, programs: &[Program]) {
        let Some(mut parser) = Parser::new(&self.grammar) else { return };
        for scanned in self.scan(programs, &mut parser) {
            let run = parser.run(&scanned.tokens);
            if !run.is_right(&scanned.program) {
                self.wrong.push(scanned);
                continue;
            }
            self.needed.extend(run.reduced.iter().filter(|_| scanned.program.expected == Expected::Valid));
            self.right.push(scanned);
        }
        self.right.sort_by_key(|it| it.tokens.len());
        self.wrong.sort_by_key(|it| it.tokens.len());
    }

    fn scan(&self, programs: &[Program], parser: &mut Parser) -> Vec<Scanned> {
        let tokeniser = Tokeniser::new(&self.scanner, &self.grammar);
        let scanned = |program: &Program| {
            let tokens = tokeniser.tokens(&program.text);
            Scanned { refused_at: parser.run(&tokens).refused_at(), tokens, program: program.clone() }
        };
        programs.iter().filter(|program| program.text.len() <= MAX_PROGRAM).map(scanned).collect()
    }

    /// Notes that a candidate is a repair. What it mends needs no other.
    pub fn accept(&mut self, candidate: Candidate) {
        self.accepted.push(candidate);
    }

    /// The best edit not yet given out that mends one of the goal's programs and spoils none, if there is one.
    pub fn next_candidate(&mut self, goal: &Goal) -> Option<Candidate> {
        let mut parser = Parser::new(&self.grammar)?;
        let mut targets = self.scan(&goal.programs, &mut parser);
        targets.retain(|it| !parser.run(&it.tokens).is_right(&it.program));
        // A valid program says what is missing, while an invalid one says only that something is wrong.
        targets.sort_by_key(|it| (it.program.expected != Expected::Valid, it.tokens.len()));
        if goal.regrouped.is_empty() && self.accepted.iter().any(|it| self.mended_by(it, targets.first()).is_some()) {
            return None;
        }
        let edits = self.edits(goal, &targets, &mut parser);
        let (mut best, mut last): (Option<(usize, Candidate)>, usize) = (None, MAX_TRIALS);
        for (trial, edit) in edits.into_iter().enumerate() {
            if trial > last {
                break;
            }
            let (scanner, parser) =
                (replaced(&self.specs.scanner, &edit.scanner), replaced(&self.specs.parser, &edit.parser));
            if self.offered.contains(&(scanner.clone(), parser.clone())) {
                continue;
            }
            let candidate = Candidate { description: edit.description, scanner, parser };
            let Some(mended) = self.mended_by(&candidate, targets.first()) else { continue };
            last = last.min(trial + EXTRA_TRIALS);
            if best.as_ref().is_none_or(|(most, _)| mended > *most) {
                best = Some((mended, candidate));
            }
        }
        let (_, candidate) = best?;
        self.offered.insert((candidate.scanner.clone(), candidate.parser.clone()));
        Some(candidate)
    }

    /// The edits worth trying, the likeliest first.
    fn edits(&self, goal: &Goal, targets: &[Scanned], parser: &mut Parser) -> Vec<Edit> {
        if !goal.regrouped.is_empty() {
            let tokeniser = Tokeniser::new(&self.scanner, &self.grammar);
            let wrong: Vec<Vec<Token>> = goal.regrouped.iter().map(|expression| tokeniser.tokens(expression)).collect();
            return precedence::regrouping(&self.grammar, &wrong).into_iter().collect();
        }
        let Some(target) = targets.first() else { return Vec::new() };
        let run = parser.run(&target.tokens);
        let in_scanner = rules::edits(&self.scanner, &self.grammar, target, &run);
        let finder = productions::Finder { grammar: &self.grammar, needed: &self.needed, places: goal.places };
        let mut in_parser = precedence::associating(&self.grammar, &run);
        in_parser.extend(match target.program.expected {
            Expected::Valid => finder.widening(targets, &self.wrong, MAX_TRIALS),
            // A wrong symbol both lets in and keeps out, and the edit that mends both is the better one.
            Expected::SyntaxError(_) => {
                let mut edits = finder.widening(&self.wrong, &self.wrong, 2 * EXTRA_TRIALS);
                edits.extend(finder.narrowing(&run));
                edits
            }
            Expected::LexicalError => Vec::new(),
        });
        let blames_scanner = goal.places.first().is_none_or(|place| place.file == super::SCANNER);
        let (first, second) = if blames_scanner { (in_scanner, in_parser) } else { (in_parser, in_scanner) };
        // Neither file's edits may use up all the trials.
        first.into_iter().take(MAX_TRIALS * 2 / 3).chain(second).collect()
    }

    /// How many wrong programs an edit mends. None if it misses the target or spoils anything.
    fn mended_by(&self, candidate: &Candidate, target: Option<&Scanned>) -> Option<usize> {
        let grammar = Grammar::read(&candidate.parser);
        let scanner =
            (candidate.scanner != self.specs.scanner).then(|| Scanner::read(&candidate.scanner, self.specs.jflex));
        let tokeniser = scanner.as_ref().map(|scanner| Tokeniser::new(scanner, &grammar));
        let limit = if scanner.is_some() { MAX_RESCANNED } else { usize::MAX };
        let mut parser =
            Parser::new(&grammar).filter(|parser| grammar.problems.is_empty() && !parser.has_conflicts())?;
        let mut run = |Scanned { program, tokens, .. }: &Scanned| match &tokeniser {
            Some(tokeniser) => parser.run(&tokeniser.tokens(&program.text)),
            None => parser.run(tokens),
        };
        let spread = self.right.iter().step_by(self.right.len().div_ceil(limit).max(1));
        let is_too_generous = || {
            let newcomers =
                newcomers::let_in(&self.grammar, &grammar, scanner.as_ref().unwrap_or(&self.scanner), &self.needed);
            newcomers.iter().any(|text| (self.is_invalid)(text))
        };
        if !target.into_iter().chain(spread).all(|it| run(it).is_right(&it.program)) || is_too_generous() {
            return None;
        }
        // A production that no accepted program uses may be right all the same, and out of reach through another fault.
        // Dropping it shows in a valid program that is then refused sooner.
        self.wrong.iter().take(limit).try_fold(0, |mended, wrong| {
            let run = run(wrong);
            let is_sooner = run.refused_at().zip(wrong.refused_at).is_some_and(|(now, before)| now < before);
            let is_worse = is_sooner && wrong.program.expected == Expected::Valid;
            (!is_worse).then(|| mended + usize::from(run.is_right(&wrong.program)))
        })
    }
}
