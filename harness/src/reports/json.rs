//! Results for other programs. Fields may be added here, but none may change or go.

use anyhow::Result;
use serde::Serialize;
use serde_json::{Value, json};

use super::view::failure::plain_failure;
use super::view::{attention, causes, headline, places};
use crate::assessment::causes::{Cause, Example};
use crate::assessment::compare::WrongReason;
use crate::assessment::marks::{TEN, on_scale};
use crate::assessment::observation::Outcome;
use crate::base::locale::{Locale, tr};
use crate::base::text::visible;
use crate::course::marker::{Marked, Marker};
use crate::course::search::Search;
use crate::runner::record::Status;
use crate::specs::repair::Repair;
use crate::specs::{BuildFault, Place};

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    head: Value,
    cases: Vec<CaseRow<'a>>,
}

#[derive(Serialize)]
struct CaseRow<'a> {
    id: &'a str,
    scored: bool,
    passed: bool,
    credit: f64,
    wrong_reason: Option<WrongReason>,
    observed: Observed,
}

#[derive(Serialize)]
struct Observed {
    outcome: Outcome,
    line: Option<usize>,
}

pub fn cause(marker: &Marker, marked: &Marked, cause: &Cause) -> Value {
    let cases: Vec<&String> = cause.cases.iter().map(|&index| &marker.cases[index].id).collect();
    let mut row = json!({
        "title": cause.describe(marker.locale),
        "construct": cause.construct,
        "named": cause.named(),
        "section": cause.section,
        "cases": cases,
        "places": places(&cause.places, marker.locale),
        "groupings": cause.groupings,
        "repair": causes::repair(marker, marked, cause).map(|it| repair(it, marker.locale)),
    });
    if let Example::Found(found) = &cause.example {
        row["program"] = found.0.program.as_str().into();
    }
    row
}

pub fn repair(repair: &Repair, locale: Locale) -> Value {
    json!({
        "description": repair.description.get(locale),
        "diff": repair.text(),
        "encoding": repair.encoding(),
        "cases_mended": repair.cases_mended,
    })
}

/// Null, if the run compared no grammars.
fn comparison(marker: &Marker, marked: &Marked) -> Option<Value> {
    Some(match marked.search.as_ref()? {
        Search::Impossible(reason) => json!({"compared": false, "reason": reason.get(marker.locale)}),
        Search::Made { pairs, texts, bound } => {
            let bound = bound.as_ref().map(|bound| bound.get(marker.locale));
            let mut row = json!({"compared": true, "points": pairs, "texts": texts, "bound": bound});
            marked.score.checks.iter().for_each(|it| row[it.check.name()] = it.is_passed.into());
            row
        }
    })
}

/// A student's line of `marks.jsonl`.
pub fn row(marker: &Marker, marked: &Marked) -> Result<String> {
    row_with(marker, marked, marked.causes.iter().map(|it| cause(marker, marked, it)).collect())
}

pub fn row_with(marker: &Marker, marked: &Marked, causes: Vec<Value>) -> Result<String> {
    let (locale, record, rubric) = (marker.locale, marked.record, &marker.course.marks);
    let build = &record.build;
    let head = json!({
        "name": record.name,
        "status": build.status,
        "mark": marked.share.filter(|_| build.status == Status::Graded).map(|share| on_scale(share, TEN)),
        "final_mark": marked.mark,
        "scale": rubric.scale(),
        "override": marked.overridden.map(|given| given.reason.get_ref()),
        "student": record.student,
        "participant": record.participant,
        "files": record.files,
        "digest": record.digest,
        "problem": build.problem.as_ref().map(|text| text.get(locale)),
        "notes": build.notes.iter().map(|note| json!({"kind": note.kind, "text": note.text.get(locale)})).collect::<Value>(),
        "build_log": build.log,
        "causes": build.faults.iter().map(|fault| build_cause(fault, locale)).chain(causes).collect::<Value>(),
        "whole_programs": marked.score.whole_programs().map(|[valid, invalid]| {
            json!({"valid": valid.cases, "valid_passed": valid.passed, "invalid": invalid.cases, "invalid_passed": invalid.passed})
        }),
        "comparison": comparison(marker, marked),
        "required_refused": marked.score.refused,
        "attention": attention::reasons(marker, marked),
    });
    let cases = marker.cases.iter().zip(&marked.results).map(|(case, result)| CaseRow {
        id: &case.id,
        scored: case.scored(),
        passed: result.passed(),
        credit: rubric.credit(result.earned()),
        wrong_reason: result.wrong_reason,
        observed: Observed { outcome: result.observed.outcome, line: result.observed.error.line },
    });
    Ok(serde_json::to_string(&Row { head, cases: cases.collect() })? + "\n")
}

fn places(places: &[Place], locale: Locale) -> Value {
    let place =
        |it: &Place| json!({"file": it.file, "line": it.line, "column": it.column, "label": it.label.get(locale)});
    places.iter().map(place).collect()
}

/// A cause of a failed build has the fields of any other, and two of its own.
fn build_cause(fault: &BuildFault, locale: Locale) -> Value {
    json!({
        "title": fault.title.get(locale),
        "construct": fault.construct,
        "named": [fault.construct],
        "section": null,
        "cases": [],
        "places": places(&fault.places, locale),
    "groupings": [],
    "repair": null,
        "input": fault.example,
        "hint": fault.advice.as_ref().map(|it| it.get(locale)),
    })
}

/// Gradescope's `results.json`. The top-level score decides; a test is a failed case, or all of a group.
pub fn gradescope(marker: &Marker, marked: &Marked) -> Result<String> {
    let (locale, build) = (marker.locale, &marked.record.build);
    let mut output: Vec<String> = build
        .problem
        .iter()
        .chain(build.notes.iter().map(|note| &note.text))
        .map(|text| text.get(locale).into())
        .collect();
    output.extend(build.problem.as_ref().map(|_| places::plain_build_failure(build, locale)));
    output.extend(headline::lines(marker, marked));
    output.extend(marker.course.marks.arithmetic(&marked.score, locale));
    output.extend(
        marked
            .overridden
            .map(|given| tr!(locale, "Nota fijada por el equipo docente: {}", "Mark set by staff: {}", given.reason)),
    );
    output.extend(marked.shown_causes.iter().map(|it| {
        tr!(locale, "Causa probable: {}", "Likely cause: {}", it.describe(locale)) + &places::at_first(&it.places)
    }));
    let mut tests = Vec::new();
    for group in &marked.score.groups {
        let [valid, invalid] = group.sides;
        let (score, most) = (((valid.credit + invalid.credit) * 100.0).round() / 100.0, valid.cases + invalid.cases);
        let status = if group.share() < 1.0 { "failed" } else { "passed" };
        tests.push(json!({"name": group.name, "score": score, "max_score": most, "status": status, "output": "", "visibility": "visible"}));
    }
    for check in &marked.score.checks {
        let (score, status) = if check.is_passed { (1, "passed") } else { (0, "failed") };
        tests.push(json!({"name": check.check.name(), "score": score, "max_score": 1, "status": status, "output": "", "visibility": "visible"}));
    }
    for index in marker.failed(marked, true) {
        let visibility = if marker.hidden[index] { "hidden" } else { "visible" };
        let (name, output) = (&marker.cases[index].id, plain_failure(marker, marked, index)?);
        tests.push(json!({"name": name, "score": 0, "max_score": 0, "status": "failed", "output": output, "visibility": visibility}));
    }
    // Gradescope hides the total from a student who has any hidden test, so everyone has one or no one does.
    if marker.hidden[..marker.cases.len()].contains(&true) {
        let failed = marker.failed(marked, true).into_iter().filter(|index| marker.hidden[*index]).count();
        let status = if failed == 0 && build.status == Status::Graded { "passed" } else { "failed" };
        tests.push(json!({"name": "hidden cases", "score": 0, "max_score": 0, "status": status, "output": "", "visibility": "hidden"}));
    }
    // With no score at all Gradescope shows the autograder as broken, which a harness error is.
    let score = marked.mark.or((build.status != Status::HarnessError).then_some(0.0));
    let mut results =
        json!({"output": visible(&output.join("\n")), "output_format": "text", "test_output_format": "text"});
    if let Some(score) = score {
        (results["score"], results["tests"]) = (score.into(), tests.into());
    }
    Ok(serde_json::to_string_pretty(&results)?)
}
