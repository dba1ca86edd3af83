//! The class report and the students' pages. Each is one file that needs no network.
//!
//! The templates escape all text; only listings, which escape their own, are inserted as markup.

use anyhow::Result;
use askama::Template;

use super::view::failure::open_points;
use super::view::summary::Summary;
use super::view::text;
use crate::assessment::causes::Cause;
use crate::assessment::observation::Outcome;
use crate::base::locale::Locale;
use crate::base::text::visible;
use crate::cases::case::Case;
use crate::course::class::Class;
use crate::course::marker::{Marked, Marker};

/// A case that this share of the graded submissions fail may be the corpus's mistake.
const NEARLY_ALL: f64 = 0.8;
const BINS: usize = 10;

struct Failure<'a> {
    index: usize,
    case: &'a Case,
    hidden: bool,
    listing: &'a str,
    expected: String,
    observed: String,
    printed: String,
    credit: String,
}

#[derive(Template)]
#[template(path = "student.html")]
struct StudentPage<'a> {
    l: Locale,
    marker: &'a Marker<'a>,
    marked: &'a Marked<'a>,
    for_staff: bool,
    causes: &'a [Cause],
    arithmetic: Option<String>,
    /// The scored ones, and those on open points.
    failures: [Vec<Failure<'a>>; 2],
    open_points: Vec<String>,
    hidden_failures: usize,
    not_run: usize,
}

/// A student's page: for staff, or for the student, without hidden cases or links to anything else.
pub fn student_page(marker: &Marker, marked: &Marked, for_staff: bool) -> Result<String> {
    let l = marker.locale;
    let ran = |index: &usize| marked.results[*index].observed.outcome != Outcome::NotRun;
    let failure = |index: usize| {
        let (case, result) = (&marker.cases[index], &marked.results[index]);
        let (expected, observed) = result.sides(case, l);
        let printed = result.transcript.as_ref().map(|it| it.printed().into_owned()).unwrap_or_default();
        let credit = text::percent(Some(marker.course.marks.parts.get_ref().credit(result.parts)));
        Ok(Failure {
            index,
            case,
            hidden: marker.hidden[index],
            listing: &marker.listing(index)?.html,
            expected,
            observed,
            printed,
            credit,
        })
    };
    let shown = |scored: bool| {
        marker
            .failed(marked, scored)
            .into_iter()
            .filter(ran)
            .filter(|&index| for_staff || !marker.hidden[index])
            .map(failure)
            .collect::<Result<Vec<_>>>()
    };
    let failed = marker.failed(marked, true);
    let page = StudentPage {
        l,
        marker,
        marked,
        for_staff,
        causes: if for_staff { &marked.causes } else { &marked.shown_causes },
        arithmetic: marker.course.marks.arithmetic(&marked.score, l),
        failures: [shown(true)?, shown(false)?],
        open_points: open_points(marker, marked, for_staff),
        hidden_failures: failed.iter().filter(|&&index| marker.hidden[index]).count(),
        not_run: failed.iter().filter(|index| !ran(index)).count(),
    };
    Ok(visible(&page.render()?).into())
}

struct Bin {
    label: String,
    count: usize,
    passes: bool,
}

/// A case that nearly everyone fails.
struct Suspect<'a> {
    index: usize,
    case: &'a Case,
    listing: &'a str,
    count: usize,
    example: &'a Summary,
}

#[derive(Template)]
#[template(path = "class.html")]
struct ClassPage<'a> {
    l: Locale,
    marker: &'a Marker<'a>,
    class: &'a Class,
    summaries: &'a [Summary],
    needy: Vec<&'a Summary>,
    graded: Vec<&'a Summary>,
    groups: Vec<&'a str>,
    bins: Vec<Bin>,
    tallest: usize,
    median: Option<f64>,
    passing: usize,
    suspects: Vec<Suspect<'a>>,
}

pub fn class_page(marker: &Marker, class: &Class, summaries: &[Summary]) -> Result<String> {
    let (l, rubric) = (marker.locale, &marker.course.marks);
    let graded: Vec<&Summary> = summaries.iter().filter(|summary| !summary.groups.is_empty()).collect();
    let mut marks: Vec<f64> = summaries.iter().filter_map(|summary| summary.mark).collect();
    marks.sort_by(f64::total_cmp);
    let step = rubric.scale() / BINS as f64;
    let bin = |index: usize| Bin {
        label: format!("{}–{}", l.number(index as f64 * step), l.number((index + 1) as f64 * step)),
        count: marks.iter().filter(|mark| ((**mark / step + 1e-9) as usize).min(BINS - 1) == index).count(),
        passes: index as f64 * step >= rubric.pass() - 1e-9,
    };
    let bins: Vec<Bin> = (0..BINS).map(bin).collect();

    let mut failers: Vec<Vec<&Summary>> = vec![Vec::new(); marker.cases.len()];
    for summary in &graded {
        summary.failed.iter().for_each(|&index| failers[index as usize].push(summary));
    }
    let suspect = |(index, failers): (usize, &Vec<_>)| {
        Ok(Suspect {
            index,
            case: &marker.cases[index],
            listing: &marker.listing(index)?.html,
            count: failers.len(),
            example: failers[0],
        })
    };
    let nearly_all = (NEARLY_ALL * graded.len() as f64).max(2.0);
    let mut suspects = failers
        .iter()
        .enumerate()
        .filter(|(_, it)| it.len() as f64 >= nearly_all)
        .map(suspect)
        .collect::<Result<Vec<_>>>()?;
    suspects.sort_by_key(|suspect| std::cmp::Reverse(suspect.count));

    let groups: std::collections::BTreeSet<&str> =
        marker.cases.iter().filter(|case| case.scored()).map(|case| case.group.as_str()).collect();
    let page = ClassPage {
        l,
        marker,
        class,
        summaries,
        needy: summaries.iter().filter(|summary| !summary.attention.is_empty()).collect(),
        graded,
        groups: groups.into_iter().collect(),
        tallest: bins.iter().map(|bin| bin.count).max().unwrap_or(0).max(1),
        bins,
        median: marks.get(marks.len() / 2).map(|upper| (upper + marks[(marks.len() - 1) / 2]) / 2.0),
        passing: marks.iter().filter(|mark| **mark >= rubric.pass()).count(),
        suspects,
    };
    Ok(visible(&page.render()?).into())
}

/// The heat map's shade, from 0 for a full share to 4.
fn shade(share: &f64) -> usize {
    [1.0 - 1e-9, 0.9, 0.7, 0.4].iter().filter(|bound| share < bound).count()
}
