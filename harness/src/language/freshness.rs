//! Says whether a pack's parser is the one that its grammar generates, with Node.js or without.
//!
//! Only Node.js can read `grammar.js`. An imported pack is used where there is none, so its `grammar.js` ends with a
//! digest of itself and one of `src/grammar.json`. If only the second still holds, it was edited and not built again.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use super::pack;
use crate::base::text;

const SIGNATURE: &str = "\n// By these digests pl1 notices an edit, even without Node.js: ";

fn short_digest(text: &str) -> String {
    text::digest([text])[..16].to_owned()
}

/// A `grammar.js`, with the line that ties it to its `grammar.json`.
pub fn signed(js: &str, json: &str) -> String {
    format!("{js}{SIGNATURE}{} {}\n", short_digest(js), short_digest(json))
}

/// Whether `grammar.js` is as it was when `grammar.json` was made. None if there is no telling.
fn is_unedited(js: &str, json: &str) -> Option<bool> {
    let (body, signature) = js.rsplit_once(SIGNATURE)?;
    let (of_js, of_json) = signature.trim_end().split_once(' ')?;
    (of_json == short_digest(json)).then(|| of_js == short_digest(body))
}

/// Whether `grammar.js` now says something else than the parser was built from.
/// It is read only if it is the newer file.
pub fn is_edited_since_build(folder: &Path) -> bool {
    let (js, json) = (folder.join("grammar.js"), folder.join("src/grammar.json"));
    let modified = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
    if modified(&js) <= modified(&json) {
        return false;
    }
    if which::which("node").is_err() {
        return is_unedited(&read(&js), &read(&json)) == Some(false);
    }
    pack::grammar_json(&js).map_or(true, |fresh| fresh.trim_end() != read(&json).trim_end())
}

fn read(path: &Path) -> String {
    text::unix_lines(&fs::read_to_string(path).unwrap_or_default())
}

/// What was found to hold. The error says what is stale.
pub fn check(folder: &Path) -> Result<String> {
    let fresh = tempfile::tempdir()?;
    let ensure_fresh = |name: &str| {
        let is_fresh = read(&folder.join("src").join(name)) == read(&fresh.path().join(name));
        ensure!(is_fresh, "src/{name} is stale, or was generated otherwise; run `pl1 language build`");
        Ok(())
    };
    if which::which("node").is_ok() || !folder.join("src/grammar.json").is_file() {
        pack::generate(folder, fresh.path())?;
        ["grammar.json", "parser.c"].into_iter().try_for_each(ensure_fresh)?;
        return Ok("src/parser.c is what grammar.js generates".into());
    }
    pack::generate_from_json(folder, fresh.path())?;
    ensure_fresh("parser.c")?;
    let is_unedited = is_unedited(&read(&folder.join("grammar.js")), &read(&folder.join("src/grammar.json")));
    ensure!(is_unedited != Some(false), "grammar.js has been edited; run `pl1 language build`, which needs Node.js");
    Ok(match is_unedited {
        Some(_) => "src/parser.c is what src/grammar.json generates, and grammar.js has not been edited".into(),
        None => "src/parser.c is what src/grammar.json generates; grammar.js was not read, which needs Node.js".into(),
    })
}
