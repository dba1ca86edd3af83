//! Measures the comparison of grammars on faults that nobody chose: random single edits of a correct compiler.
//!
//! `cargo bench --bench edits -- --seed N --count N`. docs/causes.md has the method. `PL1_BINARY` names a built `pl1`
//! to measure instead of this checkout's. Arguments after a second `--` go to `pl1 grade`.

mod grammar;
mod grammar_edits;
mod lexer;
mod oracle;
mod rewrites;
mod scanner_edits;
#[path = "../../tests/support/mod.rs"]
mod support;
mod tables;
mod tally;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use clap::Parser;
use fastrand::Rng;

use grammar::Grammar;
use oracle::{Effect, Oracle};
use support::{PARSER, Ran, SCANNER, Tree};

const CORRECT_SCANNER: &str = include_str!("compiler/scanner.flex");
const CORRECT_PARSER: &str = include_str!("compiler/parser.cup");

#[derive(Parser)]
struct Flags {
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many edits to draw, not counting those that CUP refuses
    #[arg(long, default_value_t = 300)]
    count: usize,
    /// How many equivalent rewrites to draw [default: a fifth of the count]
    #[arg(long)]
    rewrites: Option<usize>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
    /// Arguments for `pl1 grade`
    #[arg(last = true)]
    grade: Vec<String>,
}

/// The correct compiler with one change.
pub struct Edit {
    pub kind: &'static str,
    pub description: String,
    pub scanner: String,
    pub parser: String,
    /// The file changed, and the lines of it that count as finding the change. None if a whole rule is gone.
    pub file: &'static str,
    pub lines: Vec<usize>,
    /// Texts that the oracle should try in programs, because the change is about them.
    pub words: Vec<String>,
}

impl Edit {
    /// The correct compiler, for an edit to fill in.
    pub fn unchanged(kind: &'static str, description: String) -> Self {
        let (scanner, parser) = (CORRECT_SCANNER.to_owned(), CORRECT_PARSER.to_owned());
        Self { kind, description, scanner, parser, file: PARSER, lines: Vec::new(), words: Vec::new() }
    }
}

pub struct Drawn {
    pub name: String,
    pub edit: Edit,
    pub effect: Effect,
    pub is_rewrite: bool,
}

/// Draws distinct changes until `count` of them have a wanted effect. Those with conflicts are kept too.
fn draw(oracle: &Oracle, count: usize, is_rewrite: bool, mut next: impl FnMut() -> Option<Edit>) -> Vec<Drawn> {
    let mut seen = HashSet::from([(CORRECT_SCANNER.to_owned(), CORRECT_PARSER.to_owned())]);
    let (mut drawn, mut counted) = (Vec::new(), 0);
    while counted < count {
        let Some(edit) = next().filter(|it| seen.insert((it.scanner.clone(), it.parser.clone()))) else { continue };
        let effect = oracle.effect_of(&edit);
        // A rewrite keeps the language of the productions, but may give conflicts, or let precedence
        // settle them wrongly.
        if is_rewrite && !matches!(effect, Effect::None) {
            continue;
        }
        counted += usize::from(!matches!(effect, Effect::Conflicts));
        let name = format!("{}{:03}-{}", if is_rewrite { "r" } else { "e" }, drawn.len(), edit.kind);
        drawn.push(Drawn { name, edit, effect, is_rewrite });
    }
    drawn
}

fn grade(drawn: &[Drawn], work: &Path, arguments: &[String]) -> Vec<serde_json::Value> {
    let class = work.join("class");
    // Results that are already there would be reused, and may be another pl1's.
    let _ = std::fs::remove_dir_all(work);
    let sample = Tree::sample("correct");
    for Drawn { name, edit, .. } in drawn {
        sample.clone().with(SCANNER, &edit.scanner).with(PARSER, &edit.parser).write(&class.join(name));
    }
    let binary = std::env::var_os("PL1_BINARY").map_or(env!("CARGO_BIN_EXE_pl1").into(), PathBuf::from);
    let mut command = Command::new(binary);
    command.args(["grade", "--format", "json", "--locale", "en"]).arg(class).arg("--out").arg(work.join("out"));
    command.args(arguments.iter().filter(|it| *it != "--bench")).stderr(Stdio::inherit());
    Ran::of(&mut command).expect(0).rows()
}

fn main() -> ExitCode {
    let flags = Flags::parse();
    let work = Path::new(env!("CARGO_TARGET_TMPDIR")).join("edits");
    let (oracle, grammar) = (Oracle::new(), Grammar::correct());
    let random = &mut Rng::with_seed(flags.seed);
    let mut drawn = draw(&oracle, flags.count, false, || match random.usize(..4) {
        0 => scanner_edits::draw(random),
        _ => grammar_edits::draw(&grammar, random),
    });
    drawn.extend(draw(&oracle, flags.rewrites.unwrap_or(flags.count / 5), true, || rewrites::draw(&grammar, random)));
    let edit = Edit::unchanged("unchanged", "the correct compiler".into());
    drawn.push(Drawn { name: "unchanged".into(), edit, effect: Effect::None, is_rewrite: true });
    let rows = grade(&drawn, &work, &flags.grade);
    println!("Seed {}. The compilers and their reports are in {}.\n", flags.seed, work.display());
    ExitCode::from(u8::from(!tally::report(&drawn, &rows)))
}
