//! The cases as files, exactly as delivered, and `cases.jsonl`.

use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::case::{Case, Run};
use crate::base::files;
use crate::language::reference::Verdict;

#[derive(Serialize)]
struct Row<'a> {
    id: &'a str,
    file: &'a str,
    group: &'a str,
    scored: bool,
    verdict: Verdict,
    line: Option<usize>,
    column: Option<usize>,
    accepted_lines: &'a [usize],
    spec: Option<&'a str>,
    open_points: &'a [String],
    run: Option<&'a Run>,
    nearest_valid: Option<&'a str>,
}

pub fn export(cases: &[Case], extension: &str, folder: &Path) -> Result<()> {
    let mut index = Vec::new();
    for case in cases {
        let file = format!("{}.{extension}", case.id);
        files::write(&folder.join(&file), &case.program)?;
        let row = Row {
            id: &case.id,
            file: &file,
            group: &case.group,
            scored: case.scored(),
            verdict: case.verdict,
            line: case.position.map(|at| at.line),
            column: case.position.map(|at| at.column),
            accepted_lines: &case.lines,
            spec: case.spec.as_deref(),
            open_points: &case.open_points,
            run: case.run.as_ref(),
            nearest_valid: case
                .nearest_valid
                .as_ref()
                .filter(|_| case.expects_error())
                .map(|valid| valid.program.as_str()),
        };
        serde_json::to_writer(&mut index, &row)?;
        index.push(b'\n');
    }
    files::write(&folder.join("cases.jsonl"), index)
}
