//! The Carlos language pack and its reference interpreter. README.md says how the course's document is read.

mod built_ins;
mod lowering;
mod rules;

use include_dir::include_dir;
use pl1_runtime::{Interpreter, Pack};

unsafe extern "C" {
    fn tree_sitter_carlos() -> *const ();
}

/// The pack.
pub static PACK: Pack = Pack {
    name: "carlos",
    // SAFETY: the function is the one that tree-sitter generated in src/parser.c.
    grammar: unsafe { tree_sitter_language::LanguageFn::from_raw(tree_sitter_carlos) },
    manifest: include_str!("../language.toml"),
    grammar_json: include_str!("../src/grammar.json"),
    queries: include_dir!("$CARGO_MANIFEST_DIR/queries"),
    corpus: include_dir!("$CARGO_MANIFEST_DIR/corpus"),
    interpreter: Interpreter { recovery: None, rules: &rules::Carlos, lower: lowering::lower },
    // It has one type, and so no tables.
    table_cases: Vec::new,
    settled_points: &[],
};
