//! Finds what is odd in the model's scanner, and what the built one does that the pack's does not.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::Lexer;
use super::blanks::{Blanks, starts_alike};
use super::calibration::{Probe, shows_error};
use super::machine::Meaning;
use super::specimens::LONG;
use super::tokens::{COMMENT, Role};
use crate::base::locale::both;
use crate::base::text;
use crate::import::findings::{Findings, Test};
use crate::import::remark::{Origin, Topic};
use crate::language::reference::explain::quote;
use crate::specs::inspection::{Remark, Scan};

pub fn note(lexer: &Lexer, probe: Probe, findings: &mut Findings) -> Result<()> {
    let mut finder = Finder { lexer, probe, findings };
    finder.unread_parts();
    finder.skipped_text();
    finder.errors_over_several_lines();
    let limits = finder.long_lexemes()?;
    finder.other_differences(&limits)
}

struct Finder<'a> {
    lexer: &'a Lexer,
    probe: Probe<'a>,
    findings: &'a mut Findings,
}

impl Finder<'_> {
    fn origin(&self, rules: impl IntoIterator<Item = usize>) -> Origin {
        Origin::scanner(rules.into_iter().map(|rule| self.lexer.machine.rules[rule].line))
    }

    fn unread_parts(&mut self) {
        for rule in self.lexer.machine.rules.iter().filter(|rule| rule.needs_context) {
            let what = both!(
                "el paquete aplica esta regla sin mirar lo que piden `^`, `$` o `/`",
                "the pack applies this rule without looking at what `^`, `$` or `/` ask for"
            );
            self.findings.note(Topic::NotCarriedOver.at(Origin::scanner([rule.line]), what));
        }
        for &line in self.lexer.machine.rules.iter().flat_map(|rule| &rule.unread) {
            let what = both!(
                "este Java decide algo que un paquete no puede decidir; el paquete sigue siempre el camino sin error",
                "this Java decides something that a pack cannot; the pack always takes the way with no error"
            );
            self.findings.note(Topic::NotCarriedOver.at(Origin::scanner([line]), what));
        }
    }

    /// Such as the rule for `fin` that the skeleton comes with.
    fn skipped_text(&mut self) {
        let Lexer { machine, line_ends, specimens, comments, .. } = self.lexer;
        let blanks = Blanks { machine, line_ends: *line_ends, specimens };
        for stray in blanks.strays(comments) {
            let shown = quote(stray.text.trim_end());
            let what = both!(
                "esta regla se salta {shown}, que no es un espacio ni un comentario. El paquete hace lo mismo, pero no puntúa los programas en que ocurre",
                "this rule passes over {shown}, which is neither a space nor a comment. The pack does too, but scores no program in which that happens"
            );
            self.findings.note(Topic::Odd.at(self.origin(stray.rule), what));
            let openers: String = comments.iter().map(|comment| regex::escape(&comment.open[..1])).collect();
            let opens_like_a_comment = comments.iter().any(|it| starts_alike(&stray.text, &it.open[..1]));
            let start = match opens_like_a_comment {
                true => format!(r"^{}\s*$", regex::escape(stray.text.trim_end())),
                false => format!(r"(?i)^[^\s{openers}]"),
            };
            let words = both!("texto que el modelo se salta", "text that the model passes over");
            self.findings.leave_open("skipped-text", words, Some(Test::Lexeme(COMMENT.into(), start)));
        }
    }

    /// A comment that is never closed is as fairly reported where it opens as where the file ends.
    fn errors_over_several_lines(&mut self) {
        let Lexer { tokens, specimens, .. } = self.lexer;
        for error in &tokens.errors {
            let own = specimens.iter().filter(|it| it.meaning == Meaning::Error);
            for specimen in own.filter(|it| it.rule.is_some_and(|rule| error.rules.contains(&rule))) {
                let lines = if specimen.is_cut_short { r"\n" } else { r"(?s)\n." };
                if specimen.text.contains('\n') && (specimen.is_cut_short || specimen.text.trim_end().contains('\n')) {
                    let words = both!(
                        "la línea de un error léxico que ocupa varias",
                        "the line of a lexical error that takes several"
                    );
                    let test = Test::Lexeme(error.name.clone(), lines.into());
                    self.findings.leave_open("error-over-several-lines", words, Some(test));
                }
            }
        }
    }

    /// The texts that the built scanner reads otherwise than the pack's.
    fn misread(&mut self, texts: impl IntoIterator<Item = String>) -> Result<Vec<String>> {
        let (machine, line_ends) = (&self.lexer.machine, self.lexer.line_ends);
        // An action for the end of the file that returns nothing is run for ever.
        let is_safe = |text: &String| {
            machine.split(&line_ends.apply(text)).iter().all(|it| !it.is_cut_short || it.rule.is_none())
        };
        let texts: Vec<String> = texts.into_iter().filter(is_safe).collect();
        let scans = (self.probe)(&texts)?;
        self.findings.texts_scanned += scans.len();
        let agrees = |text: &String, scan: &Scan| match machine.terminals(&line_ends.apply(text)) {
            Some(terminals) => !shows_error(scan, text) && scan.terminals.iter().map(|&it| Some(it)).eq(terminals),
            None => scan.remark != Remark::Quiet,
        };
        let misread = texts.into_iter().zip(&scans).filter(|(text, scan)| !agrees(text, scan));
        let misread: Vec<String> = misread.map(|(text, _)| text).collect();
        self.findings.texts_misread += misread.len();
        Ok(misread)
    }

    /// Finds the length from which the built scanner reads a name, a number or a string otherwise. Gives it by rule.
    fn long_lexemes(&mut self) -> Result<BTreeMap<usize, usize>> {
        let mut limits = BTreeMap::new();
        for token in self.lexer.tokens.terminals.values() {
            let sample = &token.samples[0];
            let filler = match token.role {
                Role::Name | Role::String => "z",
                Role::Number => "9",
                Role::Literal | Role::LineEnd | Role::Other => continue,
            };
            let (head, tail) = sample.split_at(if token.role == Role::String { 1 } else { 0 });
            let texts = (1..LONG).map(|count| format!("{head}{}{tail}", filler.repeat(count)));
            let Some(length) = self.misread(texts)?.first().map(|text| text.chars().count()) else { continue };
            let name = &token.name;
            let what = both!(
                "el modelo trata de otro modo un {name} de {length} caracteres o más; los programas que tienen uno no puntúan",
                "the model treats a {name} of {length} characters or more otherwise; programs that have one are not scored"
            );
            self.findings.note(Topic::NotCarriedOver.at(self.origin(token.rules.clone()), what));
            let words = both!("un nombre, un número o una cadena muy largos", "a very long name, number or string");
            let test = Test::Lexeme(name.clone(), format!("(?s)^.{{{length}}}"));
            self.findings.leave_open("long-token", words, Some(test));
            limits.extend(token.rules.iter().map(|&rule| (rule, length)));
        }
        Ok(limits)
    }

    /// Each rule's own texts, every two tokens with nothing between them, and every character in every place.
    fn texts_to_try(&self) -> BTreeSet<String> {
        let Lexer { specimens, tokens, comments, .. } = self.lexer;
        let samples = || tokens.terminals.values().map(|token| &token.samples[0]);
        let pairs = samples().flat_map(|left| samples().map(move |right| format!("{left}{right}")));
        let cases = samples().flat_map(|sample| [sample.to_uppercase(), sample.to_lowercase()]);
        let named = tokens.terminals.values().filter(|it| it.role != Role::Literal).map(|it| it.samples[0].clone());
        let hosts: Vec<String> =
            named.chain(comments.iter().map(|it| it.sample() + "\n")).chain([" ".into()]).collect();
        let characters = ('\u{1}'..='~').filter(|&c| c != '\r').chain("ñÁ¿€".chars());
        let inside = characters.flat_map(|c| {
            hosts.iter().flat_map(move |host| {
                let middle = host.floor_char_boundary(host.len().div_ceil(2));
                [format!("{c}{host}"), format!("{}{c}{}", &host[..middle], &host[middle..])]
            })
        });
        specimens.iter().map(|it| format!("{}{}", it.lead, it.text)).chain(pairs).chain(cases).chain(inside).collect()
    }

    fn other_differences(&mut self, limits: &BTreeMap<usize, usize>) -> Result<()> {
        let (mut texts, wide): (Vec<_>, Vec<_>) =
            self.misread(self.texts_to_try())?.into_iter().partition(|it| it.is_ascii());
        if let Some(narrowest) = wide.concat().chars().filter(|c| !c.is_ascii()).min() {
            self.wide_characters(if narrowest <= '\u{FF}' { ("ASCII", 0x7F) } else { ("Latin-1", 0xFF) });
        }
        texts.sort_by_key(String::len);
        let mut told = BTreeSet::new();
        for text in texts {
            let pieces = self.lexer.machine.split(&self.lexer.line_ends.apply(&text));
            let rules: Vec<usize> = pieces.iter().filter_map(|piece| piece.rule).collect();
            if rules.iter().any(|rule| limits.get(rule).is_some_and(|&limit| text.len() >= limit)) {
                continue;
            }
            if rules.iter().all(|rule| !told.contains(rule)) {
                let shown = quote(&text::one_line(&text));
                let what = both!(
                    "el analizador léxico del modelo lee {shown} de otro modo que el del paquete",
                    "the model's scanner reads {shown} otherwise than the pack's does"
                );
                self.findings.note(Topic::Differs.at(self.origin(rules.clone()), what));
                self.findings.needs_vetted_cases = true;
                told.extend(rules);
            }
        }
        Ok(())
    }

    /// The scanner fails on characters outside a character set, given with its last code.
    fn wide_characters(&mut self, (set, last): (&str, u8)) {
        let what = both!(
            "el modelo falla con caracteres que no son {set} (¿falta `%unicode`?); los programas que los tienen no puntúan",
            "the model fails on characters that are not {set} (is `%unicode` missing?); programs that have any are not scored"
        );
        self.findings.note(Topic::NotCarriedOver.at(Origin::scanner([]), what));
        let words = both!("caracteres que no son {set}", "characters that are not {set}");
        self.findings.leave_open("wide-characters", words, Some(Test::Text(format!(r"[^\x00-\x{last:X}]"))));
    }
}
