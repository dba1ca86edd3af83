//! What a report says of the comparison of grammars itself: how far it went, or why there was none.

use crate::assessment::confirm::Confirmed;
use crate::base::locale::{Locale, Text, tr};
use crate::cases::differences::findings::{Findings, Kind};

pub enum Search {
    Made {
        /// Pairs of parser configurations.
        pairs: usize,
        /// Texts that the scanner was tried on.
        texts: usize,
        /// The bound that stopped it, if one did.
        bound: Option<Text>,
    },
    /// With the reason.
    Impossible(Text),
}

impl Search {
    pub fn of(findings: &Result<Findings, Text>) -> Self {
        match findings {
            Ok(found) => Self::Made { pairs: found.pairs, texts: found.texts, bound: found.bound.clone() },
            Err(reason) => Self::Impossible(reason.clone()),
        }
    }

    /// One sentence, without its full stop.
    pub fn describe(&self, differences: &[Confirmed], locale: Locale) -> String {
        let (pairs, texts, bound) = match self {
            Self::Made { pairs, texts, bound } => (pairs, texts, bound),
            Self::Impossible(reason) => {
                return tr!(
                    locale,
                    "Gramática no comparada, porque {}; los grupos grammar y precedence quedan fuera de la nota",
                    "Grammar not compared, because {}; the groups grammar and precedence are left out of the mark",
                    reason.get(locale)
                );
            }
        };
        let (language, precedence) = (of_language(differences, locale), of_precedence(differences, locale));
        let bound = bound.as_ref().map(|bound| format!("; {}", bound.get(locale))).unwrap_or_default();
        tr!(
            locale,
            "Gramática comparada en {pairs} puntos y {texts} textos: {language}, y {precedence}{bound}",
            "Grammar compared at {pairs} points and on {texts} texts: {language}, and {precedence}{bound}"
        )
    }
}

fn of_language(differences: &[Confirmed], locale: Locale) -> &'static str {
    let differs = differences.iter().any(|it| !matches!(it.difference.kind, Kind::Misgroups | Kind::RefusesOperators));
    match differs {
        true => locale.pick("difiere de la referencia", "it differs from the reference"),
        false => locale.pick("no se encontró ninguna diferencia", "no difference was found"),
    }
}

fn of_precedence(differences: &[Confirmed], locale: Locale) -> String {
    let find = |kind: Kind| differences.iter().find(|it| it.difference.kind == kind);
    match (find(Kind::Misgroups), find(Kind::RefusesOperators)) {
        (Some(_), _) => tr!(locale, "la precedencia es incorrecta", "precedence is wrong"),
        (None, Some(refused)) => {
            let expression = refused.difference.groupings.first().map(|it| it.expression.as_str()).unwrap_or_default();
            tr!(
                locale,
                "la precedencia no puntúa, porque rechaza `{expression}`",
                "precedence earns nothing, since it rejects `{expression}`"
            )
        }
        (None, None) => tr!(locale, "la precedencia es correcta", "precedence is right"),
    }
}
