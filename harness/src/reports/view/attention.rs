//! Why a person should look at a mark before it goes out: one slip may explain it, or our own doubt.

use super::{headline, places};
use crate::assessment::compare::Comparison;
use crate::assessment::observation::Outcome;
use crate::base::locale::tr;
use crate::base::source::Position;
use crate::base::text::shorten;
use crate::cases::case::Case;
use crate::course::marker::{Marked, Marker};
use crate::course::search::Search;
use crate::language::reference::explain::quote;
use crate::runner::intake::NoteKind;
use crate::runner::record::Status;

/// A mark this share of the scale under the pass mark, or less, deserves a second look.
const NEAR_MISS: f64 = 0.05;
/// So does one of which a single cause takes this share of the scale.
const COSTLY_SLIP: f64 = 0.15;

/// The outcomes that give no verdict, and so may be the fault of how the compiler was run or read.
const DOUBTFUL: [Outcome; 6] = [
    Outcome::Crashed,
    Outcome::NotUnderstood,
    Outcome::Silent,
    Outcome::Timeout,
    Outcome::OutputLimit,
    Outcome::NotRun,
];

pub fn reasons(marker: &Marker, marked: &Marked) -> Vec<String> {
    let mut reasons = about_the_delivery(marker, marked);
    let accepts_nothing = accepts_nothing(marker, marked);
    // Of a compiler that accepts nothing, these two would only say the same again.
    let particulars =
        accepts_nothing.is_none().then(|| [headline::refused(marker, marked, true), one_slip(marker, marked)]);
    reasons.extend(accepts_nothing);
    reasons.extend(DOUBTFUL.into_iter().filter_map(|outcome| without_verdict(marker, marked, outcome)));
    reasons.extend(particulars.into_iter().flatten().flatten());
    reasons.extend(incomplete_comparison(marker, marked));
    reasons.extend(near_miss(marker, marked));
    reasons
}

fn about_the_delivery(marker: &Marker, marked: &Marked) -> Vec<String> {
    let (locale, build) = (marker.locale, &marked.record.build);
    let is_graded = build.status == Status::Graded;
    let problem = build.problem.as_ref().map_or("", |it| it.get(locale));
    let status = (!is_graded).then(|| format!("{}: {problem}", build.status.name(locale)));
    let is_worth_reading = |kind: NoteKind| kind == NoteKind::Choice || kind == NoteKind::Remark && !is_graded;
    let notes = build.notes.iter().filter(|note| is_worth_reading(note.kind));
    let fault =
        build.faults.first().map(|fault| format!("{}{}", fault.title.get(locale), places::at_first(&fault.places)));
    status.into_iter().chain(notes.map(|note| note.text.get(locale).to_owned())).chain(fault).collect()
}

/// Such a compiler is often one for another year's language, which the first token that it refuses shows.
fn accepts_nothing(marker: &Marker, marked: &Marked) -> Option<String> {
    let locale = marker.locale;
    let pairs = marker.cases.iter().zip(&marked.results);
    let valid: Vec<(&Case, &Comparison)> = pairs.filter(|(case, _)| case.scored() && !case.expects_error()).collect();
    if valid.is_empty() || valid.iter().any(|(_, result)| result.passed()) {
        return None;
    }
    let rejected = valid.iter().filter(|(_, result)| result.observed.outcome.is_rejection());
    // If it mostly crashes, the few that it rejects are not why it accepts nothing.
    let is_mostly_rejected = rejected.clone().count() * 2 > valid.len();
    let example =
        rejected.min_by_key(|(case, _)| case.program.len()).filter(|_| is_mostly_rejected).map(|(case, result)| {
            let token = refused_token(marker, case, result).map(|token| quote(&token));
            let at =
                token.map(|token| tr!(locale, "se detiene en {token}: ", "it stops at {token}: ")).unwrap_or_default();
            tr!(locale, "; en {} {at}{}", "; in {} {at}{}", case.id, result.observed.describe(locale))
        });
    Some(tr!(
        locale,
        "no acepta ningún programa válido{}",
        "it accepts no valid program{}",
        example.unwrap_or_default()
    ))
}

/// The token at the place that the compiler names or, if it gives no column, the first on that line.
fn refused_token(marker: &Marker, case: &Case, result: &Comparison) -> Option<String> {
    let error = result.observed.error;
    // Lines and columns are often counted from 0.
    let place = Position { line: error.line?.max(1), column: error.column.unwrap_or(0) };
    let reading = marker.language.read(&case.program);
    let token = reading.tokens.iter().find(|token| reading.source.position(token.span.end) > place)?;
    Some(reading.source.text()[token.span.clone()].to_owned())
}

/// How many cases were lost to an outcome, on their own program or on their nearest valid one.
fn without_verdict(marker: &Marker, marked: &Marked, outcome: Outcome) -> Option<String> {
    let locale = marker.locale;
    let evidence =
        marker.failed(marked, true).into_iter().map(|index| &marked.results[marker.evidence_of(marked, index)]);
    let results: Vec<&Comparison> = evidence.filter(|result| result.observed.outcome == outcome).collect();
    let detail = results.first()?.crash.as_ref().map(|crash| {
        let advice = crash.advice().map(|advice| format!(". {}", advice.get(locale))).unwrap_or_default();
        format!(": {}{advice}", shorten(&crash.exception, 160))
    });
    let (name, count) = (outcome.name(locale), results.len());
    Some(tr!(locale, "{name} (casos: {count}){}", "{name} (cases: {count}){}", detail.unwrap_or_default()))
}

/// The worst cause, if it decides between passing and failing or takes much of the mark.
fn one_slip(marker: &Marker, marked: &Marked) -> Option<String> {
    let (locale, rubric) = (marker.locale, &marker.course.marks);
    let (cause, mark) = (marked.causes.first()?, marked.mark.filter(|_| marked.overridden.is_none())?);
    let mended = marker.mark_without(marked, cause)?;
    let decides = mark < rubric.pass() && mended >= rubric.pass();
    (decides || mended - mark >= COSTLY_SLIP * rubric.scale()).then(|| {
        tr!(
            locale,
            "sin un solo fallo podría tener hasta un {}: {}",
            "but for one fault it could get up to {}: {}",
            locale.number(mended),
            cause.describe(locale)
        )
    })
}

/// A compiler with a CUP specification that was not compared in full may keep marks that its classmates lose.
fn incomplete_comparison(marker: &Marker, marked: &Marked) -> Option<String> {
    let is_incomplete = |search: &&Search| !matches!(search, Search::Made { bound: None, .. });
    let search = marked.search.as_ref().filter(is_incomplete).filter(|_| marked.record.build.specs.is_some())?;
    Some(search.describe(&marked.differences, marker.locale))
}

fn near_miss(marker: &Marker, marked: &Marked) -> Option<String> {
    let (locale, rubric) = (marker.locale, &marker.course.marks);
    let near = rubric.pass() - NEAR_MISS * rubric.scale()..rubric.pass();
    let mark = marked.mark.filter(|mark| near.contains(mark) && marked.overridden.is_none())?;
    let (mark, pass) = (locale.number(mark), locale.number(rubric.pass()));
    Some(tr!(locale, "justo por debajo del aprobado ({mark} de {pass})", "just under the pass mark ({mark} of {pass})"))
}
