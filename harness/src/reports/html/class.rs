//! The page that staff start from: who needs attention, every mark, and the cases that may themselves be wrong.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use anyhow::Result;
use askama::Template;

use crate::assessment::marks::{Rubric, Rule};
use crate::base::locale::Locale;
use crate::base::text::visible;
use crate::cases::case::Case;
use crate::cases::open_examples::effect::Effects;
use crate::course::class::Class;
use crate::course::marker::{Marker, slug};
use crate::language::editor::listing::Extent;
use crate::reports::view::candidates::Candidate;
use crate::reports::view::summary::{Moved, Summary};
use crate::reports::view::text;
use crate::reports::view::unread::{self, Unread};

/// A case that this share of the graded submissions fail may be the corpus's mistake.
const NEARLY_ALL: f64 = 0.8;
/// How many such cases are shown.
const SUSPECTS: usize = 40;
/// The number of bars in the distribution of marks.
const BINS: usize = 10;

struct Bin {
    label: String,
    count: usize,
    passes: bool,
}

/// A case that nearly everyone fails.
struct Suspect<'a> {
    index: usize,
    case: &'a Case,
    listing: String,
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
    suspect_count: usize,
    has_whole_programs: bool,
    unread: Vec<Unread>,
    reread: &'a [Moved],
    candidates: &'a [Candidate],
    effects: Effects<'a>,
}

/// `reread` is the marks that moved when their messages were read by a newer pl1.
pub fn class_page(
    marker: &Marker,
    class: &Class,
    summaries: &[Summary],
    candidates: &[Candidate],
    reread: &[Moved],
) -> Result<String> {
    let (l, rubric) = (marker.locale, &marker.course.marks);
    let graded: Vec<&Summary> = summaries.iter().filter(|summary| !summary.groups.is_empty()).collect();
    let mut marks: Vec<f64> = summaries.iter().filter_map(|summary| summary.mark).collect();
    marks.sort_by(f64::total_cmp);
    let bins = bins(&marks, rubric, l);
    let failed_by_all = failed_by_nearly_all(marker, &graded);
    let suspects = failed_by_all.iter().take(SUSPECTS).map(|(index, failers)| suspect(marker, *index, failers));
    let groups: BTreeSet<&str> = graded.iter().flat_map(|it| it.groups.keys()).map(String::as_str).collect();
    let page = ClassPage {
        l,
        marker,
        class,
        summaries,
        needy: summaries.iter().filter(|summary| !summary.attention.is_empty()).collect(),
        groups: groups.into_iter().collect(),
        tallest: bins.iter().map(|bin| bin.count).max().unwrap_or(0).max(1),
        bins,
        median: marks.get(marks.len() / 2).map(|upper| (upper + marks[(marks.len() - 1) / 2]) / 2.0),
        passing: marks.iter().filter(|mark| **mark >= rubric.pass()).count(),
        suspects: suspects.collect::<Result<_>>()?,
        suspect_count: failed_by_all.len(),
        has_whole_programs: summaries.iter().any(|summary| summary.whole_programs.is_some()),
        unread: unread::gather(summaries.iter().flat_map(|summary| summary.unread.clone())),
        reread,
        candidates,
        effects: Effects::of(marker.points, marker.cases),
        graded,
    };
    Ok(visible(&page.render()?).into())
}

fn bins(marks: &[f64], rubric: &Rubric, l: Locale) -> Vec<Bin> {
    let step = rubric.scale() / BINS as f64;
    let bin_of = |mark: f64| ((mark / step + 1e-9) as usize).min(BINS - 1);
    let bin = |index: usize| Bin {
        label: format!("{}–{}", l.number(index as f64 * step), l.number((index + 1) as f64 * step)),
        count: marks.iter().filter(|mark| bin_of(**mark) == index).count(),
        passes: index as f64 * step >= rubric.pass() - 1e-9,
    };
    (0..BINS).map(bin).collect()
}

/// Each such case's index and who fails it: the most failed first, and then the shortest.
fn failed_by_nearly_all<'a>(marker: &Marker, graded: &[&'a Summary]) -> Vec<(usize, Vec<&'a Summary>)> {
    let mut failers: Vec<Vec<&Summary>> = vec![Vec::new(); marker.cases.len()];
    for summary in graded {
        summary.failed.iter().for_each(|&index| failers[index as usize].push(summary));
    }
    let nearly_all = (NEARLY_ALL * graded.len() as f64).max(2.0);
    let mut cases: Vec<_> = failers.into_iter().enumerate().filter(|(_, it)| it.len() as f64 >= nearly_all).collect();
    cases.sort_by_key(|(index, failers)| (Reverse(failers.len()), marker.cases[*index].program.len()));
    cases
}

fn suspect<'a>(marker: &'a Marker, index: usize, failers: &[&'a Summary]) -> Result<Suspect<'a>> {
    let listing = marker.listing(index)?.html(Extent::Around(None));
    Ok(Suspect { index, case: &marker.cases[index], listing, count: failers.len(), example: failers[0] })
}

/// The heat map's shade, from 0 for a full share to 4.
fn shade(share: &f64) -> usize {
    [1.0 - 1e-9, 0.9, 0.7, 0.4].iter().filter(|bound| share < bound).count()
}

/// A share as a bare number, for the heat map's narrow cells.
fn percentage(share: &f64) -> String {
    text::percent(Some(*share)).replace('%', "")
}
