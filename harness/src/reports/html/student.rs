//! One student's page: the mark, then each cause with its program, and the failed cases folded away under it.
//!
//! A compiler that fails everything has over a thousand failures, all saying the same. So a page shows as many in full
//! as fit its budget, and only names the rest.

use std::collections::HashSet;

use anyhow::Result;
use askama::Template;

use crate::assessment::causes::{Cause, Example};
use crate::assessment::compare::Comparison;
use crate::assessment::marks::Rule;
use crate::assessment::observation::Outcome;
use crate::base::locale::Locale;
use crate::base::text::{excerpt, visible};
use crate::cases::case::Case;
use crate::course::marker::{Marked, Marker};
use crate::language::editor::listing::Extent;
use crate::reports::view::failure::{EXCERPT, open_points};
use crate::reports::view::{causes, headline, text};
use crate::specs::Place;

/// The bytes of a page that may go to failures shown in full, and to the names of the others.
const BYTES_IN_FULL: usize = 80_000;
const BYTES_OF_NAMES: usize = 35_000;

#[derive(Template)]
#[template(path = "student.html")]
struct StudentPage<'a> {
    l: Locale,
    marker: &'a Marker<'a>,
    marked: &'a Marked<'a>,
    for_staff: bool,
    /// The lines under the mark.
    headline: Vec<String>,
    causes: Vec<CauseSection<'a>>,
    /// The failed cases that no cause explains.
    unexplained: Folded<'a>,
    arithmetic: Option<String>,
    open_points: Vec<String>,
    on_open_points: Folded<'a>,
    hidden_failures: usize,
    not_run: usize,
}

impl StudentPage<'_> {
    fn places(&self, places: &[Place]) -> String {
        super::cause::places(places, self.l)
    }
}

struct CauseSection<'a> {
    cause: &'a Cause,
    /// Its places, groupings and repair, as markup.
    details: String,
    /// Its smallest program, as markup.
    example: Option<String>,
    folded: Folded<'a>,
}

/// Failed cases behind a summary line.
#[derive(Default, Template)]
#[template(path = "folded.html")]
struct Folded<'a> {
    l: Locale,
    /// As markup.
    in_full: Vec<String>,
    named: Vec<&'a str>,
    /// How many there was no room even to name.
    left_out: usize,
}

impl Folded<'_> {
    fn len(&self) -> usize {
        self.in_full.len() + self.named.len() + self.left_out
    }
}

#[derive(Template)]
#[template(path = "failure.html")]
struct Failure<'a> {
    l: Locale,
    index: usize,
    case: &'a Case,
    result: &'a Comparison,
    hidden: bool,
    listing: String,
    expected: String,
    observed: String,
    printed: String,
    /// Nothing for a program that earns none itself.
    credit: Option<String>,
}

/// Puts each failure on the page once, in full while there is room.
struct Budget<'a> {
    marker: &'a Marker<'a>,
    marked: &'a Marked<'a>,
    placed: HashSet<usize>,
    in_full: usize,
    names: usize,
}

/// For staff, or for the student: without hidden cases, and without links to anything else.
pub fn student_page(marker: &Marker, marked: &Marked, for_staff: bool) -> Result<String> {
    let was_run = |index: &usize| marked.results[*index].observed.outcome != Outcome::NotRun;
    let shown = |scored: bool| -> Vec<usize> {
        let failed = marker.failed(marked, scored).into_iter();
        failed.filter(was_run).filter(|&index| for_staff || !marker.hidden[index]).collect()
    };
    let causes = if for_staff { &marked.causes } else { &marked.shown_causes };
    let mut budget = Budget { marker, marked, placed: HashSet::new(), in_full: BYTES_IN_FULL, names: BYTES_OF_NAMES };
    let failed = marker.failed(marked, true);
    let page = StudentPage {
        l: marker.locale,
        marker,
        marked,
        for_staff,
        headline: headline::lines(marker, marked),
        causes: budget.sections(causes)?,
        unexplained: budget.fold(&shown(true), 2)?,
        on_open_points: budget.fold(&shown(false), 1)?,
        arithmetic: marker.course.marks.arithmetic(&marked.score, marker.locale),
        open_points: open_points(marker, marked, for_staff),
        hidden_failures: failed.iter().filter(|&&index| marker.hidden[index]).count(),
        not_run: failed.iter().filter(|index| !was_run(index)).count(),
    };
    Ok(visible(&page.render()?).into())
}

impl<'a> Budget<'a> {
    /// Every cause gets its example before any gets a further case.
    fn sections(&mut self, causes: &'a [Cause]) -> Result<Vec<CauseSection<'a>>> {
        let mut sections = Vec::new();
        for cause in causes {
            let details = self.details(cause);
            let mut room = self.in_full;
            let example = match &cause.example {
                Example::Program(index) => self.in_full(*index, Extent::Whole, &mut room)?,
                Example::Found(found) => self.found(self.marked.results.len() + sections.len(), &found.0, &found.1)?,
            };
            sections.push(CauseSection { cause, details, example, folded: Folded::default() });
        }
        for (section, causes_left) in sections.iter_mut().zip((1..=causes.len()).rev()) {
            section.folded = self.fold(&section.cause.cases, causes_left + 1)?;
        }
        Ok(sections)
    }

    /// Nothing once there is no room.
    fn details(&mut self, cause: &Cause) -> String {
        let repair = causes::repair(self.marker, self.marked, cause);
        let markup = super::cause::details(cause, repair, self.marker.locale);
        let Some(left) = self.in_full.checked_sub(markup.len()) else { return String::new() };
        self.in_full = left;
        markup
    }

    /// The cases that are not on the page yet. They may take one of `shares` equal parts of the room that is left.
    fn fold(&mut self, cases: &[usize], shares: usize) -> Result<Folded<'a>> {
        let mut folded = Folded { l: self.marker.locale, ..Folded::default() };
        let mut room = self.in_full / shares;
        for &index in cases {
            if self.placed.contains(&index) {
                continue;
            }
            let (id, line) = (&self.marker.cases[index].id, self.marked.results[index].observed.error.line);
            if let Some(markup) = self.in_full(index, Extent::Around(line), &mut room)? {
                folded.in_full.push(markup);
            } else if let Some(left) = self.names.checked_sub(id.len() + 2) {
                self.names = left;
                folded.named.push(id);
            } else {
                folded.left_out += 1;
            }
            self.placed.insert(index);
        }
        Ok(folded)
    }

    /// A failure as markup, if it fits in `room`. Once one does not, no room is left.
    fn in_full(&mut self, index: usize, extent: Extent, room: &mut usize) -> Result<Option<String>> {
        if *room == 0 || self.marked.results[index].observed.outcome == Outcome::NotRun {
            return Ok(None);
        }
        let markup = self.failure(index, extent)?.render()?;
        let fits = markup.len() <= *room;
        *room = room.saturating_sub(markup.len());
        if fits {
            self.in_full -= markup.len();
            self.placed.insert(index);
        }
        Ok(fits.then_some(markup))
    }

    /// A program that the comparison of grammars wrote, as markup, if there is room. `index` makes its anchor.
    fn found(&mut self, index: usize, case: &'a Case, result: &'a Comparison) -> Result<Option<String>> {
        let (l, listing) = (self.marker.locale, self.marker.list(case)?.html(Extent::Whole));
        let (expected, observed) = result.sides(case, l);
        let printed =
            result.transcript.as_ref().map(|it| excerpt(&it.printed(), EXCERPT).into_owned()).unwrap_or_default();
        let markup =
            Failure { l, index, case, result, hidden: false, listing, expected, observed, printed, credit: None }
                .render()?;
        let Some(left) = self.in_full.checked_sub(markup.len()) else { return Ok(None) };
        self.in_full = left;
        Ok(Some(markup))
    }

    fn failure(&self, index: usize, extent: Extent) -> Result<Failure<'a>> {
        let marker = self.marker;
        let (case, result) = (&marker.set.programs()[index], &self.marked.results[index]);
        let (expected, observed) = result.sides(case, marker.locale);
        let printed = result.transcript.as_ref().map(|it| excerpt(&it.printed(), EXCERPT).into_owned());
        let earns = marker.set.is_case(index) && case.scored();
        Ok(Failure {
            l: marker.locale,
            index,
            case,
            result,
            hidden: marker.hidden[index],
            listing: marker.listing(index)?.html(extent),
            expected,
            observed,
            printed: printed.unwrap_or_default(),
            credit: earns.then(|| text::percent(Some(marker.course.marks.credit(result.earned())))),
        })
    }
}
