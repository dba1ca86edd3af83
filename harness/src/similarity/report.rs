//! Shows similar pairs with their shared passages side by side, in the terminal or as a page.

use anyhow::Result;
use askama::Template;

use super::{Pair, Scope, Work};
use crate::base::locale::Locale;
use crate::base::text::{one_line, visible};
use crate::reports::view::text::{BOLD, columns, percent};

/// The terminal shows this many pairs side by side. The page shows all.
const PAIRS: usize = 3;
/// How many passages of each such pair it shows, longest first.
const PASSAGES: usize = 5;
/// How many lines of each passage.
const LINES: usize = 5;
/// The width of each side, in characters.
const WIDTH: usize = 58;

#[derive(Template)]
#[template(path = "similarity.html")]
struct Page<'a> {
    l: Locale,
    pairs: &'a [Pair<'a>],
    works: &'a [Work],
    scope: Scope,
}

/// The warning that ends every report.
pub fn caution(locale: Locale) -> &'static str {
    locale.pick(
        "Es un indicio para que lo revise una persona, no una prueba, y no cambia ninguna nota.",
        "This is a lead for a person to follow, not proof, and it changes no mark.",
    )
}

pub fn html(pairs: &[Pair], works: &[Work], scope: Scope, locale: Locale) -> Result<String> {
    Ok(visible(&Page { l: locale, pairs, works, scope }.render()?).into())
}

pub fn text(pairs: &[Pair], scope: Scope, locale: Locale) -> String {
    let details: String = pairs.iter().take(PAIRS).map(longest_passages).collect();
    format!("{}{details}\n{}\n{}\n", score_table(pairs, locale), scope.describe(locale), caution(locale))
}

fn score_table(pairs: &[Pair], locale: Locale) -> String {
    let heading = locale.pick(["Parecido", "Entrega", "Entrega"], ["Similarity", "Submission", "Submission"]);
    let mut rows = vec![heading.map(String::from).to_vec()];
    rows.extend(pairs.iter().map(|pair| vec![percent(Some(pair.score)), pair.names[0].into(), pair.names[1].into()]));
    columns(&rows, 0..1)
}

fn longest_passages(pair: &Pair) -> String {
    let mut out = format!("\n{BOLD}{}{BOLD:#}", side_by_side(pair.names[0], pair.names[1]));
    let mut passages: Vec<_> = pair.matches.iter().collect();
    passages.sort_by_key(|[left, _]| std::cmp::Reverse(left.text.len()));
    for [left, right] in passages.into_iter().take(PASSAGES) {
        out += &side_by_side(&format!("-- {}:{}", left.file, left.line), &format!("-- {}:{}", right.file, right.line));
        for (left_line, right_line) in left.text.lines().zip(right.text.lines()).take(LINES) {
            out += &side_by_side(left_line, right_line);
        }
    }
    out
}

/// One line of two columns, with runs of space squeezed and long text cut.
fn side_by_side(left: &str, right: &str) -> String {
    let [left, right] = [left, right].map(|side| one_line(side).split_whitespace().collect::<Vec<_>>().join(" "));
    format!("{left:<WIDTH$.WIDTH$} | {right:.WIDTH$}\n")
}
