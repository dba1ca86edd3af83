//! The OLC language pack and its reference interpreter. README.md says how the course's document is read.

mod calls;
mod expressions;
mod flow_chart;
mod imports;
mod program;
mod rules;
mod statements;
mod table_cases;
mod walker;

use include_dir::include_dir;
use pl1_runtime::{Interpreter, Pack, syntax::Recovery};

unsafe extern "C" {
    fn tree_sitter_olc() -> *const ();
}

static RECOVERY: Recovery = Recovery {
    open: "BEGIN",
    close: "END",
    starters: &["VAR", "USES", "PROCEDURE"],
    outermost: &["PROCEDURE"],
    continuations: &["ELSE", "ELSEIF", "UNTIL"],
    heading: &["PROGRAM", "unnamed", ";"],
    comment_start: "{",
};

/// The pack.
pub static PACK: Pack = Pack {
    name: "olc",
    // SAFETY: the function is the one that tree-sitter generated in src/parser.c.
    grammar: unsafe { tree_sitter_language::LanguageFn::from_raw(tree_sitter_olc) },
    manifest: include_str!("../language.toml"),
    grammar_json: include_str!("../src/grammar.json"),
    queries: include_dir!("$CARGO_MANIFEST_DIR/queries"),
    corpus: include_dir!("$CARGO_MANIFEST_DIR/corpus"),
    interpreter: Interpreter { recovery: Some(&RECOVERY), rules: &rules::Olc, lower: program::lower },
    table_cases: table_cases::cases,
    settled_points: &["single-minus"],
};
