//! Similar pairs, with their matching parts side by side.

use anyhow::Result;
use askama::Template;

use super::Pair;
use crate::base::locale::Locale;
use crate::base::text::{one_line, visible};
use crate::reports::view::text::{BOLD, columns, percent};

/// How many pairs the terminal shows side by side, how many passages of each, and how wide.
const PAIRS: usize = 3;
const PASSAGES: usize = 5;
const WIDTH: usize = 58;

#[derive(Template)]
#[template(path = "similarity.html")]
struct Page<'a> {
    l: Locale,
    pairs: &'a [Pair<'a>],
}

pub fn caution(locale: Locale) -> &'static str {
    locale.pick(
        "Es un indicio para que lo revise una persona, no una prueba, y no cambia ninguna nota.",
        "This is a lead for a person to follow, not proof, and it changes no mark.",
    )
}

pub fn html(pairs: &[Pair], locale: Locale) -> Result<String> {
    Ok(visible(&Page { l: locale, pairs }.render()?).into())
}

pub fn text(pairs: &[Pair], locale: Locale) -> String {
    let heading = locale
        .pick(["Parecido", "Entrega", "Entrega"], ["Similarity", "Submission", "Submission"])
        .map(String::from)
        .into();
    let rows = pairs.iter().map(|pair| vec![percent(Some(pair.score)), pair.names[0].into(), pair.names[1].into()]);
    let mut out = columns(&[heading].into_iter().chain(rows).collect::<Vec<_>>(), 0..1);
    let beside = |left: &str, right: &str| {
        let [left, right] = [left, right].map(|side| one_line(side).split_whitespace().collect::<Vec<_>>().join(" "));
        format!("{left:<WIDTH$.WIDTH$} | {right:.WIDTH$}\n")
    };
    for pair in pairs.iter().take(PAIRS) {
        out += &format!("\n{BOLD}{}{BOLD:#}", beside(pair.names[0], pair.names[1]));
        let mut longest: Vec<_> = pair.matches.iter().collect();
        longest.sort_by_key(|[left, _]| std::cmp::Reverse(left.text.len()));
        for [left, right] in longest.into_iter().take(PASSAGES) {
            out += &beside(&format!("-- {}:{}", left.file, left.line), &format!("-- {}:{}", right.file, right.line));
            out.extend(
                left.text.lines().zip(right.text.lines()).take(PASSAGES).map(|(left, right)| beside(left, right)),
            );
        }
    }
    format!("{out}\n{}\n", caution(locale))
}
