//! The forms of a program: each thing in it that a compiler could read otherwise than the reference does.
//!
//! A form is a construct, a spelling or a first error, cut loose from the program around it. `f(a,);` and
//! `x = g(1, 2,);` have one form in common, "an argument list that lacks its last expression". That is how one example
//! comes to stand for all the programs that touch the same open point.

mod constructs;
mod entries;
mod form;
mod glossary;
pub(super) mod malformed;
mod spellings;
mod syntax_errors;

use std::collections::BTreeSet;

use anyhow::{Context, Result};

use super::findings::Example;
use super::reference::Reference;
use crate::base::locale::tr;
use crate::base::source::Source;
use crate::base::text;
use crate::language::Language;
use crate::language::reference::{Fault, Token, Verdict};
use crate::specs::cup::EOF;
use constructs::Parsed;
use form::Found;
pub use form::{Form, Sort};
pub(super) use glossary::{Glossary, Grammar};
use spellings::Spellings;
pub(super) use syntax_errors::SyntaxError;

pub struct FormFinder<'a> {
    reference: Reference<'a>,
    glossary: Glossary,
}

impl<'a> FormFinder<'a> {
    pub fn new(language: &'a Language) -> Result<Self> {
        let reference = Reference::new(language).context("the reference grammar cannot be made into tables")?;
        Ok(Self { glossary: Glossary::new(&reference), reference })
    }

    /// All that a program shows up to its first error. That error's forms come first, the likeliest first.
    pub fn forms(&self, program: &str) -> Result<Vec<Form>> {
        self.find(program, Found::new(true))
    }

    pub fn keys(&self, program: &str) -> Result<BTreeSet<String>> {
        Ok(self.find(program, Found::new(false))?.into_iter().map(|form| form.key).collect())
    }

    /// The forms that can be to blame where a compiler goes wrong on an example of the comparison of grammars. The
    /// rest of the example is only there to make it a program.
    pub fn forms_at_fault(&self, example: &Example) -> Result<Vec<Form>> {
        let mut forms = self.forms(&example.case.program)?;
        forms.retain(|form| match example.case.verdict {
            Verdict::Valid => example.at.is_none_or(|at| form.span.contains(&at)),
            _ => matches!(form.sort, Sort::Error | Sort::Program),
        });
        Ok(forms)
    }

    /// The key for the grouping of an expression, which its operands play no part in. Nothing, unless it is an
    /// expression of the language with two operators.
    pub fn grouping_key(&self, expression: &str) -> Option<String> {
        let Reference { lexicon, automaton, .. } = &self.reference;
        let tokens = lexicon.split(expression)?;
        let operators = tokens.iter().filter(|token| self.glossary.operators.contains(token)).count();
        let is_taken = (0..automaton.kernels.len()).any(|state| automaton.after(&[state], &tokens).is_some());
        let word =
            |&token: &usize| if lexicon.tokens[token].is_named { "_" } else { &*self.glossary.tokens[token].key };
        (operators == 2 && is_taken)
            .then(|| format!("grouping of {}", tokens.iter().map(word).collect::<Vec<_>>().join(" ")))
    }

    fn grammar(&self) -> Grammar<'_> {
        Grammar { reference: &self.reference, glossary: &self.glossary }
    }

    fn find(&self, raw: &str, mut found: Found) -> Result<Vec<Form>> {
        let (reference, source) = (&self.reference, Source::new(raw));
        let (language, text) = (reference.language, source.text());
        let fault = language.check(&source);
        let limit = fault.as_ref().map_or(text.len(), |fault| fault.token.span.start);
        let mut lexemes = reference.lexemes(&text[..limit]);
        let numbered = |lexeme: &Token| Some((reference.lexicon.number_of(&lexeme.kind)?, lexeme.span.start));
        let (mut tokens, mut starts): (Vec<usize>, Vec<usize>) = lexemes.iter().filter_map(numbered).unzip();
        starts.push(limit);
        match &fault {
            Some(fault) => self.add_error(text, fault, &tokens, &mut found),
            None => tokens.push(EOF),
        }
        let parsed = Parsed::new(self.grammar(), &tokens, &starts);
        parsed
            .context("the tables made from the reference grammar do not read it as the reference does")?
            .add_forms(&mut found);
        // A scanner has read the token at a syntax error, and may have objected to its spelling.
        lexemes
            .extend(fault.filter(|it| it.verdict == Verdict::Syntax && !it.token.span.is_empty()).map(|it| it.token));
        Spellings { language, raw, text, lexemes: &lexemes }.add_forms(&mut found);
        found.add(Sort::Program, 0..=usize::MAX, format!("only the program {}", &text::digest([text])[..12]), |it| {
            tr!(it, "este programa, y ningún otro", "this program, and no other")
        });
        Ok(found.forms)
    }

    /// `read` has the tokens before the error.
    fn add_error(&self, text: &str, fault: &Fault, read: &[usize], found: &mut Found) {
        let (Token { kind, span }, lexicon) = (&fault.token, &self.reference.lexicon);
        malformed::add_forms(text, span.clone(), fault.verdict, found);
        if fault.verdict == Verdict::Lexical {
            return;
        }
        let Some((token, stack)) = lexicon.number_of(kind).zip(self.reference.after(read)) else {
            // A token that the manifest says is always an error is in no production.
            let name = |it| self.reference.language.name_of(kind, it);
            return found.add(Sort::Error, span.start..=span.start, format!("`{kind}` anywhere"), name);
        };
        let rest = lexicon.split(&text[span.end..]).filter(|_| token != EOF).map(|rest| [rest, vec![EOF]].concat());
        SyntaxError { grammar: self.grammar(), stack, token, rest, span: span.start..=span.start }.add_forms(found);
    }
}
