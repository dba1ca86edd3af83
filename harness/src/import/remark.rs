//! What the importer tells the lecturer: each thing that it left out, changed or found odd, with its
//! place in the model.

use std::fmt::Write;

use crate::base::locale::{Locale, Text};
use crate::base::text;
use crate::specs::{PARSER, SCANNER};

/// How much a remark matters, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    /// The pack and the model give some program different verdicts, and the importer knows of no reason.
    Differs,
    /// The model does something that a pack cannot say.
    NotCarriedOver,
    /// The pack does as the model does, but that may not be what the lecturer meant.
    Odd,
    /// The pack is not affected, but the model would lose marks for it.
    ModelFault,
    /// Left out, with no change to the language.
    Dropped,
}

impl Topic {
    fn heading(self, locale: Locale) -> &'static str {
        match self {
            Self::Differs => locale.pick("El paquete difiere del modelo", "The pack differs from the model"),
            Self::NotCarriedOver => locale.pick("No se ha trasladado", "Not carried over"),
            Self::Odd => locale.pick("Comprueba que es lo que quieres", "Check that you mean this"),
            Self::ModelFault => locale.pick("Fallos del propio modelo", "Faults of the model itself"),
            Self::Dropped => {
                locale.pick("Omitido, sin cambiar el lenguaje", "Left out, with no change to the language")
            }
        }
    }
}

/// A file of the model, and some of its lines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    pub file: String,
    pub lines: Vec<usize>,
}

impl Origin {
    pub fn scanner(lines: impl IntoIterator<Item = usize>) -> Self {
        Self::new(SCANNER, lines)
    }

    pub fn parser(lines: impl IntoIterator<Item = usize>) -> Self {
        Self::new(PARSER, lines)
    }

    pub fn new(file: &str, lines: impl IntoIterator<Item = usize>) -> Self {
        let mut lines: Vec<usize> = lines.into_iter().collect();
        lines.sort_unstable();
        lines.dedup();
        Self { file: file.to_owned(), lines }
    }
}

impl std::fmt::Display for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const MAX_LINES: usize = 12;
        let mut lines: Vec<String> = self.lines.iter().take(MAX_LINES).map(usize::to_string).collect();
        lines.extend((self.lines.len() > MAX_LINES).then(|| format!("… (+{})", self.lines.len() - MAX_LINES)));
        write!(f, "{}{}{}", self.file, if lines.is_empty() { "" } else { ":" }, lines.join(", "))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub topic: Topic,
    pub origin: Origin,
    pub text: Text,
    /// Some numbered lines of a program that shows it.
    pub example: Vec<(usize, String)>,
}

impl Topic {
    pub fn at(self, origin: Origin, text: Text) -> Remark {
        Remark { topic: self, origin, text, example: Vec::new() }
    }
}

impl Remark {
    /// Keeps a few lines of the program, round the one that matters if any does.
    pub fn shown_by(self, program: &str, line: Option<usize>) -> Self {
        const MAX_LINES: usize = 8;
        const MAX_CHARS: usize = 120;
        let program = text::unix_lines(program);
        let lines =
            (1..).zip(program.lines()).filter(|(number, text)| !text.trim().is_empty() || Some(*number) == line);
        let lines: Vec<_> = lines.map(|(number, it)| (number, text::one_line(&text::shorten(it, MAX_CHARS)))).collect();
        let at = lines.iter().position(|it| Some(it.0) >= line).unwrap_or(lines.len());
        let first = (at + 2).min(lines.len()).saturating_sub(MAX_LINES);
        Self { example: lines.into_iter().skip(first).take(MAX_LINES).collect(), ..self }
    }
}

/// The remarks under a heading for each topic.
pub fn listing(remarks: &[Remark], locale: Locale) -> String {
    let mut sorted: Vec<&Remark> = remarks.iter().collect();
    sorted.sort_by_key(|remark| remark.topic);
    let mut listing = String::new();
    for group in sorted.chunk_by(|a, b| a.topic == b.topic) {
        let _ = writeln!(listing, "\n{}:", group[0].topic.heading(locale));
        for Remark { origin, text: what, example, .. } in group {
            let _ = writeln!(listing, "- {}", text::one_line(&format!("{origin}: {}", what.get(locale))));
            for (number, line) in example {
                let _ = writeln!(listing, "{}", format!("{number:>7} | {line}").trim_end());
            }
        }
    }
    listing
}
