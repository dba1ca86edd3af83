//! Generated valid cases that try a scanner: comments, tabs, capitals, and other spellings of names and literals.
//!
//! Each is a small valid program written another way, and is kept only if the reference reads the same tokens in it.

use std::collections::HashSet;

use anyhow::Result;

use super::hosts::{Host, Hosts};
use super::layout::INDENT;
use super::lexical_errors::TOKENS;
use crate::base::sampling::in_turns;
use crate::cases::case::Case;
use crate::language::infer::comments::Comment;
use crate::language::reference::reading::Reading;
use crate::language::reference::{Token, Verdict};
use crate::language::shape::{Shape, is_word};

pub const COMMENTS: &str = "comments";

/// A few words for a case's id, and a text.
type Variant = (String, String);

/// The cases, with comments and the rest in turn, so that any number of the first ones has some of both.
pub fn cases(hosts: &Hosts) -> Result<Vec<Case>> {
    let Some(usual) = hosts.usual() else { return Ok(Vec::new()) };
    let mut lists = vec![alike(hosts, usual, TOKENS, layouts(hosts, usual))?];
    for (comment, letter) in hosts.language.comments().iter().zip('a'..='z') {
        let kind = if comment.close.is_empty() { "line" } else { "block" };
        let name = if lists.len() == 1 { kind.to_owned() } else { format!("{kind}-{letter}") };
        let variants = with_comments(usual, comment).map(|(place, text)| (format!("{name}-{place}"), text));
        let mut cases = alike(hosts, usual, COMMENTS, variants.into())?;
        cases.extend(error_after_comments(hosts, usual, comment, &name)?);
        lists.push(cases);
    }
    for kind in &hosts.language.rules.named_tokens {
        let Some((host, token)) = hosts.with_token(kind) else { continue };
        lists.push(alike(hosts, host, TOKENS, respellings(hosts, host, token))?);
    }
    let by_list = lists.into_iter().enumerate().flat_map(|(list, cases)| cases.into_iter().map(move |it| (list, it)));
    Ok(in_turns(by_list, |(list, _)| *list).into_iter().map(|(_, case)| case).collect())
}

fn alike(hosts: &Hosts, host: &Host, group: &str, mut variants: Vec<Variant>) -> Result<Vec<Case>> {
    let mut seen = HashSet::from([host.text.clone()]);
    variants.retain(|(_, text)| seen.insert(text.clone()));
    let cases = variants.iter().map(|(name, text)| hosts.case((group, name), text, |reading| host.is_like(reading)));
    cases.filter_map(Result::transpose).collect()
}

fn layouts(hosts: &Hosts, host: &Host) -> Vec<Variant> {
    let keywords = |respell: fn(&str) -> String| {
        rewritten(host, |token| hosts.language.rules.is_literal(&token.kind).then(|| respell(host.lexeme(token))))
    };
    let tight = host.tokens.iter().map(|token| host.lexeme(token)).fold(String::new(), |text, lexeme| {
        let would_join = !text.is_empty() && text.ends_with(is_word) == lexeme.starts_with(is_word);
        format!("{text}{}{lexeme}", if would_join { " " } else { "" })
    });
    let variants = [
        ("tabs", host.text.replace(INDENT, "\t").replace(' ', "\t")),
        ("keywords-in-capitals", keywords(str::to_uppercase)),
        ("blank-lines", format!("\n{}", host.text.replace('\n', "\n\n"))),
        ("keywords-capitalised", keywords(capitalised)),
        ("few-spaces", tight + "\n"),
        ("many-spaces", host.text.replace(' ', "   ").replace('\n', "  \n")),
        ("keywords-in-small-letters", keywords(str::to_lowercase)),
        ("no-final-line-end", host.text.trim_end().to_owned()),
    ];
    variants.map(|(name, text)| (name.to_owned(), text)).into()
}

fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters.flat_map(char::to_lowercase)).collect()
}

/// A host's text with some of its tokens spelled anew.
fn rewritten(host: &Host, spelling: impl Fn(&Token) -> Option<String>) -> String {
    let mut text = host.text.clone();
    for token in host.tokens.iter().rev() {
        if let Some(new) = spelling(token) {
            text.replace_range(token.span.clone(), &new);
        }
    }
    text
}

fn with_comments(host: &Host, comment: &Comment) -> [(&'static str, String); 6] {
    let (text, note) = (&host.text, comment.around("nota"));
    let second = host.tokens[1].span.start;
    let between = if comment.close.is_empty() { format!(" {note}\n") } else { format!(" {note} ") };
    let words: Vec<&str> = host.tokens.iter().map(|token| host.lexeme(token)).collect();
    [
        ("first", format!("{note}\n{text}")),
        ("after-every-line", text.replace('\n', &format!(" {note}\n"))),
        ("of-two-lines", format!("{}\n{text}", of_two_lines(comment))),
        ("between-tokens", host.with(host.text[..second].trim_end().len()..second, &between)),
        ("with-code", format!("{}\n{text}", comment.around(&words.join(" ")))),
        ("with-signs", format!("{}\n{text}", comment.around("a * b / c, 10 $ ?"))),
    ]
}

fn of_two_lines(comment: &Comment) -> String {
    match comment.close.is_empty() {
        true => format!("{}\n{}", comment.around("una nota"), comment.around("y otra")),
        false => comment.around("una nota\n   en dos partes"),
    }
}

/// A syntax error below comments, for a scanner that does not count their lines.
fn error_after_comments(hosts: &Hosts, host: &Host, comment: &Comment, name: &str) -> Result<Option<Case>> {
    let is_syntax_error = |reading: &Reading| {
        reading.fault.as_ref().is_some_and(|it| it.verdict == Verdict::Syntax && !it.token.span.is_empty())
    };
    let (name, notes) = (format!("{name}-lines-are-counted"), of_two_lines(comment));
    let cases = host.tokens.iter().rev().skip(1).map(|token| {
        let doubled = host.with(token.span.clone(), &format!("{0} {0}", host.lexeme(token)));
        hosts.case((COMMENTS, &name), &format!("{notes}\n{notes}\n{doubled}"), is_syntax_error)
    });
    cases.filter_map(Result::transpose).next().transpose()
}

/// Other spellings of a token. Its every use is changed, since a compiler may want `end p` to match `procedure p`.
fn respellings(hosts: &Hosts, host: &Host, token: &Token) -> Vec<Variant> {
    let (language, lexeme) = (hosts.language, host.lexeme(token));
    let quoted = |text: &str| lexeme.chars().next().map(|quote| format!("{quote}{text}{quote}")).unwrap_or_default();
    let keyword = language.rules.tokens.iter().find(|it| language.rules.is_literal(it) && Shape::of(it) == Shape::Name);
    let spellings: Vec<(&str, String)> = match language.shape_of(&token.kind) {
        Shape::Name => vec![
            ("with-digits", format!("{lexeme}25")),
            ("with-capitals", "SumaTotal".into()),
            ("long", "unnombrebastantelargo".into()),
            ("of-one-letter", "k".into()),
            ("opening-like-a-keyword", keyword.map(|keyword| format!("{keyword}ado")).unwrap_or_default()),
        ],
        Shape::Integer => vec![("long", "4789".into()), ("zero", "0".into()), ("with-a-zero", "105".into())],
        Shape::Decimal => vec![("long", "314.159".into()), ("with-zeros", "0.05".into())],
        Shape::String => vec![("with-signs", quoted("Total: 1, 2 = 3;")), ("empty", quoted(""))],
        Shape::Character => vec![("digit", quoted("7")), ("sign", quoted("+"))],
        Shape::Literal | Shape::Other => {
            let others = language.samples(&token.kind).iter().cloned();
            ["sample-1", "sample-2", "sample-3"].into_iter().zip(others).collect()
        }
    };
    let variant = |(name, spelling): (&str, String)| {
        let is_same = |other: &Token| other.kind == token.kind && host.lexeme(other) == lexeme;
        (format!("{}-{name}", token.kind), rewritten(host, |other| is_same(other).then(|| spelling.clone())))
    };
    spellings.into_iter().map(variant).collect()
}
