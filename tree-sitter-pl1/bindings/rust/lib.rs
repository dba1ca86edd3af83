//! The PL1UnedES grammar for [tree-sitter](https://tree-sitter.github.io).
//!
//! ```
//! let mut parser = tree_sitter::Parser::new();
//! parser.set_language(&tree_sitter_pl1::LANGUAGE.into()).unwrap();
//! let tree = parser.parse("programa p: comienzo fin.", None).unwrap();
//! assert!(!tree.root_node().has_error());
//! ```

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_pl1() -> *const ();
}

/// The grammar, for `Parser::set_language`.
// SAFETY: the function is the one that tree-sitter generated in src/parser.c.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_pl1) };

/// The kinds of node and their fields, as `node-types.json`.
pub const NODE_TYPES: &str = include_str!("../../src/node-types.json");

/// The rules, as `grammar.json`.
pub const GRAMMAR_JSON: &str = include_str!("../../src/grammar.json");

/// Syntax colouring.
pub const HIGHLIGHTS_QUERY: &str = include_str!("../../queries/highlights.scm");

/// Scopes, definitions and references.
pub const LOCALS_QUERY: &str = include_str!("../../queries/locals.scm");

/// Definitions and calls, for outlines and code navigation.
pub const TAGS_QUERY: &str = include_str!("../../queries/tags.scm");

/// The nodes that an editor can fold.
pub const FOLDS_QUERY: &str = include_str!("../../queries/folds.scm");

/// Indentation, with nvim-treesitter's capture names.
pub const INDENTS_QUERY: &str = include_str!("../../queries/indents.scm");

/// The constructs that the specification leaves open.
pub const OPEN_POINTS_QUERY: &str = include_str!("../../queries/open-points.scm");

/// What the `pl1` harness needs to know beyond the grammar, as `language.toml`.
pub const MANIFEST: &str = include_str!("../../language.toml");
