//! Edits to a scanner's rules, suggested by what it makes of one program that the compiler gets wrong.

use std::collections::BTreeSet;

use super::simulation::Run;
use super::{Edit, Expected, Replacements, Scanned};
use crate::base::locale::{Text, both};
use crate::specs::cup::{ERROR, Grammar, Symbol};
use crate::specs::flex::Scanner;
use crate::specs::java;
use crate::specs::place::Span;

/// How many tokens before the one refused may be the one misread.
const LOOK_BACK: usize = 2;

struct Finder<'a> {
    scanner: &'a Scanner,
    grammar: &'a Grammar,
    /// Each rule that matches one fixed text, with that text.
    literals: Vec<(usize, String)>,
}

pub fn edits(scanner: &Scanner, grammar: &Grammar, target: &Scanned, run: &Run) -> Vec<Edit> {
    let only =
        |rule: usize| <[String; 1]>::try_from(scanner.rules[rule].pattern.literals()?).ok().map(|[text]| (rule, text));
    let finder = Finder { scanner, grammar, literals: (0..scanner.rules.len()).filter_map(only).collect() };
    let text = &target.program.text;
    let used: BTreeSet<usize> = scanner.split(text).into_iter().filter_map(|(_, rule)| rule).collect();
    let mut edits: Vec<Edit> = used.iter().filter_map(|&rule| finder.drop_rule(rule)).collect();
    if target.program.expected == Expected::Valid {
        let refused = run.refused_at().unwrap_or(text.len());
        let suspects = target.tokens.iter().rev().filter(|token| token.span.start <= refused).take(LOOK_BACK + 1);
        edits.extend(suspects.flat_map(|token| finder.reading(&text[token.span.clone()])));
        edits.extend(finder.literals.iter().filter_map(|(rule, literal)| finder.split(*rule, literal)));
        edits.extend(finder.ignore_case());
        edits.extend(finder.either_line_end());
    }
    edits
}

impl Finder<'_> {
    fn text(&self, span: &Span) -> &str {
        &self.scanner.file.text()[span.clone()]
    }

    /// From a rule's pattern to the end of its action.
    fn whole(&self, rule: usize) -> Span {
        self.scanner.rules[rule].span.start..self.scanner.rules[rule].action.end
    }

    fn removal(&self, rule: usize) -> (Span, String) {
        (self.scanner.file.with_its_lines(self.whole(rule)), String::new())
    }

    fn insertion(&self, before: usize, rule: &str) -> (Span, String) {
        let at = self.scanner.rules[before].span.start;
        (at..at, format!("{rule}\n{}", self.scanner.file.indent_before(at).unwrap_or_default()))
    }

    fn terminal_of(&self, rule: usize) -> Option<usize> {
        <[usize; 1]>::try_from(self.scanner.terminals_of(rule, self.grammar))
            .ok()
            .map(|[it]| it)
            .filter(|&it| it != ERROR)
    }

    fn drop_rule(&self, rule: usize) -> Option<Edit> {
        self.scanner.rules[rule].pattern.literals()?;
        let pattern = self.text(&self.scanner.rules[rule].span);
        Some(Edit::of_scanner(both!("quita la regla {pattern}", "drop the rule {pattern}"), vec![self.removal(rule)]))
    }

    /// Edits after which a lexeme is read as some terminal that nothing gives yet, or by its own rule.
    fn reading(&self, lexeme: &str) -> Vec<Edit> {
        let Some(taker) = self.scanner.first_match(lexeme).map(|it| it.rule) else { return Vec::new() };
        let (quoted, mut edits) = (quoted(&lexeme.to_lowercase()), Vec::new());
        for (rule, literal) in &self.literals {
            let pattern = self.text(&self.scanner.rules[*rule].span);
            if *rule > taker && self.scanner.rules[*rule].pattern.matches(lexeme) {
                let description = both!(
                    "sube la regla {pattern} por encima de la que se le adelanta",
                    "move the rule {pattern} above the one that takes its text"
                );
                edits.push(Edit::of_scanner(
                    description,
                    vec![self.insertion(taker, self.text(&self.whole(*rule))), self.removal(*rule)],
                ));
            } else if are_one_edit_apart(literal, &lexeme.to_lowercase()) {
                let description = both!("cambia {pattern} por {quoted}", "change {pattern} to {quoted}");
                edits.push(Edit::of_scanner(
                    description,
                    vec![(self.scanner.rules[*rule].span.clone(), quoted.clone())],
                ));
            }
        }
        edits.extend(self.never_returned().into_iter().filter_map(|terminal| self.returning(taker, &quoted, terminal)));
        edits
    }

    /// The terminals that productions use and that no rule names.
    fn never_returned(&self) -> BTreeSet<usize> {
        let parts = self.grammar.written().flat_map(|(_, production)| &production.right);
        let terminals = parts.filter_map(|part| if let Symbol::Terminal(it) = part.symbol { Some(it) } else { None });
        let returned = (0..self.scanner.rules.len()).flat_map(|rule| self.scanner.terminals_of(rule, self.grammar));
        &terminals.collect::<BTreeSet<_>>() - &returned.chain([ERROR]).collect()
    }

    /// Makes the rule that takes a lexeme return a terminal if it is that lexeme's own, and otherwise adds a rule.
    fn returning(&self, taker: usize, quoted: &str, terminal: usize) -> Option<Edit> {
        let name = self.grammar.name(Symbol::Terminal(terminal));
        let is_own = self.literals.iter().any(|(rule, _)| *rule == taker);
        let earlier = self
            .literals
            .iter()
            .map(|(rule, _)| *rule)
            .rfind(|&rule| rule <= taker && self.terminal_of(rule).is_some());
        let model = earlier.filter(|&rule| !is_own || rule == taker)?;
        let (old, action) =
            (self.grammar.name(Symbol::Terminal(self.terminal_of(model)?)), &self.scanner.rules[model].action);
        let named = java::code(self.scanner.file.text(), action.clone()).find(|token| token.text == old)?.span;
        let description = both!("haz que {quoted} devuelva `{name}`", "make {quoted} return `{name}`");
        if is_own {
            return Some(Edit::of_scanner(description, vec![(named, name.to_owned())]));
        }
        let rule = format!(
            "{quoted} {}{name}{}",
            self.text(&(action.start..named.start)),
            self.text(&(named.end..action.end))
        );
        Some(Edit::of_scanner(description, vec![self.insertion(model, &rule)]))
    }

    /// Splits a rule that fuses two tokens, such as `"entonces:"`, whose second has a rule of its own.
    fn split(&self, rule: usize, literal: &str) -> Option<Edit> {
        let fused = self.terminal_of(rule)?;
        let is_tail = |(_, tail): &&(usize, String)| {
            let head = literal.strip_suffix(tail.as_str()).unwrap_or_default();
            let splits_a_word = head.ends_with(char::is_alphanumeric) && tail.starts_with(char::is_alphanumeric);
            !head.is_empty() && !splits_a_word
        };
        let (tail_rule, tail) = self.literals.iter().filter(is_tail).max_by_key(|(_, tail)| tail.len())?;
        let (head, second) =
            (literal[..literal.len() - tail.len()].trim_end(), Symbol::Terminal(self.terminal_of(*tail_rule)?));
        let first = self.literals.iter().find(|(_, text)| text == head).and_then(|(rule, _)| self.terminal_of(*rule));
        let mut parser = Replacements::new();
        for (production, _) in self.grammar.written() {
            let uses = self
                .grammar
                .written_parts(production)
                .enumerate()
                .filter(|(_, it)| it.symbol == Symbol::Terminal(fused));
            for (at, _) in uses {
                parser
                    .extend(first.map(|first| self.grammar.replacing_symbol(production, at, Symbol::Terminal(first))));
                parser.push(self.grammar.inserting_symbol(production, at + 1, second));
            }
        }
        let scanner = vec![if first.is_some() {
            self.removal(rule)
        } else {
            (self.scanner.rules[rule].span.clone(), quoted(head))
        }];
        let description: Text =
            both!("lee `{head}` y `{tail}` como dos tokens", "read `{head}` and `{tail}` as two tokens");
        Some(Edit { description, scanner, parser })
    }

    /// Makes the CR of each `\r\n` outside a class or a string optional.
    fn either_line_end(&self) -> Option<Edit> {
        const CR: &str = r"\r";
        let patterns =
            self.scanner.macros.iter().map(|it| &it.definition).chain(self.scanner.rules.iter().map(|it| &it.span));
        let mut replacements = Replacements::new();
        for span in patterns {
            let text = self.text(span);
            let is_bare = |at: usize| {
                text[..at].rfind('[') <= text[..at].rfind(']') && text[..at].matches('"').count().is_multiple_of(2)
            };
            let ends =
                text.match_indices(r"\r\n").filter(|&(at, _)| is_bare(at)).map(|(at, _)| span.start + at + CR.len());
            replacements.extend(ends.map(|end| (end..end, "?".into())));
        }
        let description = both!("admite `\\n` además de `\\r\\n`", "take `\\n` as well as `\\r\\n`");
        (!replacements.is_empty()).then(|| Edit::of_scanner(description, replacements))
    }

    fn ignore_case(&self) -> Option<Edit> {
        let first = self.scanner.options.first().filter(|_| !self.scanner.ignores_case)?.start;
        Some(Edit::of_scanner(
            both!("añade `%ignorecase`", "add `%ignorecase`"),
            vec![(first..first, "%ignorecase\n".into())],
        ))
    }
}

fn quoted(literal: &str) -> String {
    format!("\"{}\"", literal.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Whether adding one character to one text gives the other, or changing one in a word does.
fn are_one_edit_apart(one: &str, other: &str) -> bool {
    let (one, other): (Vec<char>, Vec<char>) = (one.chars().collect(), other.chars().collect());
    let same_start = one.iter().zip(&other).take_while(|(a, b)| a == b).count();
    let same_end =
        one[same_start..].iter().rev().zip(other[same_start..].iter().rev()).take_while(|(a, b)| a == b).count();
    same_start + same_end > 0 && same_start + same_end + 1 == one.len().max(other.len())
}
