//! The CompScript language pack and its reference interpreter. README.md says how the course's document is read.

mod built_ins;
mod declarations;
mod expressions;
mod program;
mod rules;
mod statements;
mod table_cases;
mod walker;

use include_dir::include_dir;
use pl1_runtime::{Interpreter, Pack, syntax::Recovery};

unsafe extern "C" {
    fn tree_sitter_compscript() -> *const ();
}

static RECOVERY: Recovery = Recovery {
    open: "{",
    close: "}",
    starters: &["break"],
    outermost: &["run"],
    continuations: &["else"],
    heading: &[],
    comment_start: "/*",
};

/// The pack.
pub static PACK: Pack = Pack {
    name: "compscript",
    // SAFETY: the function is the one that tree-sitter generated in src/parser.c.
    grammar: unsafe { tree_sitter_language::LanguageFn::from_raw(tree_sitter_compscript) },
    manifest: include_str!("../language.toml"),
    grammar_json: include_str!("../src/grammar.json"),
    queries: include_dir!("$CARGO_MANIFEST_DIR/queries"),
    corpus: include_dir!("$CARGO_MANIFEST_DIR/corpus"),
    interpreter: Interpreter { recovery: Some(&RECOVERY), rules: &rules::CompScript, lower: program::lower },
    table_cases: table_cases::cases,
    settled_points: &["single-minus"],
};
