//! Sets what `pl1` said of each compiler against what the oracle says, and prints the figures.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::oracle::Effect;
use crate::{Drawn, Edit};

/// How many of the first cause's places may hold the edited line.
const PLACES: usize = 3;

/// How many of some things turned out well.
#[derive(Clone, Copy, Default)]
struct Share {
    good: usize,
    all: usize,
}

impl Share {
    fn count(&mut self, is_good: bool) -> bool {
        self.good += usize::from(is_good);
        self.all += 1;
        is_good
    }

    fn is_whole(self) -> bool {
        self.good == self.all
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} of {} ({:.1}%)", self.good, self.all, 100.0 * self.good as f64 / self.all.max(1) as f64)
    }
}

#[derive(Default)]
struct Tally {
    caught: Share,
    placed: Share,
    placed_by_kind: BTreeMap<&'static str, Share>,
    one_cause: Share,
    repaired: Share,
    harmless_kept: Share,
    rewrites_kept: Share,
    conflicts_explained: Share,
    conflicts_placed: Share,
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn is_placed(edit: &Edit, row: &Value) -> bool {
    let is_edited = |place: &Value| place["file"] == edit.file && edit.lines.iter().any(|&line| place["line"] == line);
    items(&row["causes"][0]["places"]).iter().take(PLACES).any(is_edited)
}

fn complain(what: &str, Drawn { name, edit, effect, .. }: &Drawn, row: &Value) {
    let cause = &row["causes"][0];
    let place = |place: &Value| format!("{}:{}", place["file"].as_str().unwrap_or_default(), place["line"]);
    let places: Vec<String> = items(&cause["places"]).iter().map(place).collect();
    println!("{what}: {name}: {}, at {}:{:?}", edit.description, edit.file, edit.lines);
    if let Effect::Changes(witness) = effect {
        println!("    the oracle: {witness}");
    }
    println!("    pl1: {} {}; first cause {} at {places:?}", row["status"], row["mark"], cause["title"]);
}

impl Tally {
    fn add(&mut self, drawn: &Drawn, row: &Value) {
        let is_perfect = row["mark"] == 10.0;
        let complaint = match &drawn.effect {
            _ if drawn.is_rewrite => (!self.rewrites_kept.count(is_perfect)).then_some("REWRITE LOST"),
            Effect::None => (!self.harmless_kept.count(is_perfect)).then_some("LOST, THOUGH THE ORACLE SAW NO CHANGE"),
            Effect::Conflicts => self.add_conflicts(&drawn.edit, row),
            Effect::Changes(_) => self.add_change(&drawn.edit, row),
        };
        complaint.into_iter().for_each(|what| complain(what, drawn, row));
    }

    fn add_conflicts(&mut self, edit: &Edit, row: &Value) -> Option<&'static str> {
        self.conflicts_placed.count(is_placed(edit, row));
        (!self.conflicts_explained.count(row["causes"][0]["construct"] == "conflict"))
            .then_some("CONFLICT NOT EXPLAINED")
    }

    fn add_change(&mut self, edit: &Edit, row: &Value) -> Option<&'static str> {
        let is_caught = self.caught.count(row["mark"].as_f64().is_some_and(|mark| mark < 10.0));
        self.one_cause.count(items(&row["causes"]).len() == 1);
        self.repaired.count(row["causes"][0]["repair"].is_object());
        let is_placed = edit.lines.is_empty()
            || self.placed_by_kind.entry(edit.kind).or_default().count(self.placed.count(is_placed(edit, row)));
        if is_caught { (!is_placed).then_some("not placed") } else { Some("MISSED") }
    }
}

/// Prints every miss and then the figures. Says whether every change was caught and nothing else lost marks.
pub fn report(drawn: &[Drawn], rows: &[Value]) -> bool {
    let mut tally = Tally::default();
    for one in drawn {
        tally.add(one, rows.iter().find(|row| row["name"] == one.name).expect("every submission has a row"));
    }
    let Tally {
        caught, placed, one_cause, harmless_kept, rewrites_kept, conflicts_explained, conflicts_placed, ..
    } = tally;
    println!("\n{} edits that build; {} change the settled language", caught.all + harmless_kept.all, caught.all);
    println!("caught: {caught}");
    println!("given exactly one cause: {one_cause}");
    if tally.repaired.good > 0 {
        println!("first cause given a repair: {}", tally.repaired);
    }
    println!("edited line among the first cause's first {PLACES} places: {placed}");
    tally.placed_by_kind.iter().for_each(|(kind, share)| println!("    {kind}: {share}"));
    println!("    left out, because the edit leaves no line to show: {}", caught.all - placed.all);
    println!("edits with no change that keep 10: {harmless_kept}");
    println!("equivalent rewrites, and the compiler unchanged, that keep 10: {rewrites_kept}");
    println!("further edits with conflicts, explained: {conflicts_explained}; edited line placed: {conflicts_placed}");
    [caught, harmless_kept, rewrites_kept, conflicts_explained].into_iter().all(Share::is_whole)
}
