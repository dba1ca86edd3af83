//! Everything that a student reads exists in Spanish and in English. `tr!` picks one at once; `both!` keeps the two
//! for text that is stored before anyone knows who will read it.

use serde::{Deserialize, Serialize};

/// The language of what a student reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Locale {
    /// Spanish.
    Es,
    /// English.
    #[default]
    En,
}

impl Locale {
    /// Spanish if the environment, or else the system, asks for it.
    pub(crate) fn from_environment() -> Self {
        let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
        let named = ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().find_map(variable);
        match variable("LANGUAGE").or(named).or_else(sys_locale::get_locale) {
            Some(name) if name.starts_with("es") => Self::Es,
            _ => Self::En,
        }
    }

    /// The Spanish value or the English one.
    pub(crate) fn pick<T>(self, es: T, en: T) -> T {
        match self {
            Self::Es => es,
            Self::En => en,
        }
    }

    /// A number with two decimals and this locale's decimal mark.
    pub(crate) fn number(self, value: f64) -> String {
        format!("{value:.2}").replace('.', self.pick(",", "."))
    }

    /// Joins alternatives, as in `a, b or c`.
    pub(crate) fn either(self, items: &[String]) -> String {
        match items {
            [rest @ .., last] if !rest.is_empty() => {
                format!("{} {} {last}", rest.join(", "), self.pick("o", "or"))
            }
            _ => items.concat(),
        }
    }
}

/// Formats the Spanish or the English string.
macro_rules! tr {
    ($locale:expr, $es:literal, $en:literal $(, $argument:expr)* $(,)?) => {
        match $locale {
            $crate::base::locale::Locale::Es => format!($es $(, $argument)*),
            $crate::base::locale::Locale::En => format!($en $(, $argument)*),
        }
    };
}
pub(crate) use tr;

/// Formats both strings, into a [`Text`].
macro_rules! both {
    ($es:literal, $en:literal $(, $argument:expr)* $(,)?) => {
        $crate::base::locale::Text { es: format!($es $(, $argument)*), en: format!($en $(, $argument)*) }
    };
}
pub(crate) use both;

/// A phrase kept in both languages until someone reads it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Text {
    pub es: String,
    pub en: String,
}

impl Text {
    /// Asks for the phrase once in each locale.
    pub fn new(phrase: impl Fn(Locale) -> String) -> Self {
        Self { es: phrase(Locale::Es), en: phrase(Locale::En) }
    }

    pub fn get(&self, locale: Locale) -> &str {
        locale.pick(&self.es, &self.en)
    }
}

impl std::fmt::Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.en)
    }
}

/// An error about a student's own file travels as a `Text`, to be shown in their language.
impl std::error::Error for Text {}

/// The error with its causes, translated where a translation exists.
pub fn explain(error: &anyhow::Error, locale: Locale) -> String {
    let causes = error.chain().map(|cause| match cause.downcast_ref::<Text>() {
        Some(text) => text.get(locale).to_owned(),
        None => cause.to_string(),
    });
    causes.collect::<Vec<_>>().join(": ")
}
