//! The written PL1UnedES cases, embedded so that an installed `pl1` needs no checkout.
//!
//! ```
//! assert!(pl1_corpus::files().any(|(path, _)| path.starts_with("comments")));
//! ```

use std::path::Path;

static CASES: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/cases");

/// Every case file: its path (`group/name.case`) and its bytes.
pub fn files() -> impl Iterator<Item = (&'static Path, &'static [u8])> {
    CASES.dirs().flat_map(|group| group.files()).map(|file| (file.path(), file.contents()))
}
