//! Finds the worksheet's columns. Moodle heads them in the language of whoever downloads it.

use anyhow::{Context, Result, ensure};

use super::grading::number;
use super::names;
use super::table::Line;
use crate::assessment::observation::fold;

/// Moodle's words in one language, without capitals or accents. `|` separates those that differ between releases.
struct Words {
    identifier: &'static str,
    name: &'static str,
    group: &'static str,
    grade: &'static str,
    maximum: &'static str,
    scale: &'static str,
    can_be_changed: &'static str,
    last_modified: &'static str,
    /// The start of the heading.
    workflow: &'static str,
}

const ENGLISH: Words = Words {
    identifier: "identifier",
    name: "full name",
    group: "group",
    grade: "grade",
    maximum: "maximum grade",
    scale: "scale",
    can_be_changed: "grade can be changed",
    last_modified: "last modified (grade)",
    workflow: "marking workflow",
};

/// English, then the languages of Spain and of its neighbours.
const LANGUAGES: [Words; 9] = [
    ENGLISH,
    Words {
        identifier: "identificador",
        name: "nombre completo",
        group: "grupo",
        grade: "calificacion",
        maximum: "calificacion maxima",
        scale: "escala",
        can_be_changed: "la calificacion puede ser cambiada",
        last_modified: "ultima modificacion (calificacion)",
        workflow: "estado del workflow",
    },
    Words {
        identifier: "identificador",
        name: "nom complet",
        group: "grup",
        grade: "qualificacio",
        maximum: "qualificacio maxima",
        scale: "escala",
        can_be_changed: "es pot canviar la qualificacio",
        last_modified: "darrera modificacio (qualificacio)",
        workflow: "estat del flux",
    },
    Words {
        identifier: "identificador",
        name: "nome completo",
        group: "grupo",
        grade: "cualificacion",
        maximum: "cualificacion maxima",
        scale: "escala",
        can_be_changed: "a cualificacion pode seren cambiada",
        last_modified: "ultima modificacion (cualificacion)",
        workflow: "estado do fluxo",
    },
    Words {
        identifier: "identifikatzailea",
        name: "izen osoa",
        group: "taldea",
        grade: "kalifikazioa",
        maximum: "gehieneko kalifikazioa",
        scale: "eskala",
        can_be_changed: "kalifikazioa alda daiteke",
        last_modified: "azken aldaketa (kalifikazioa)",
        workflow: "kalifikazio lan-fluxua",
    },
    Words {
        identifier: "identificador",
        name: "nome completo",
        group: "grupo",
        grade: "avaliacao|nota",
        maximum: "nota maxima",
        scale: "escala",
        can_be_changed: "a nota pode ser alterada.|a nota pode ser alterada",
        last_modified: "ultima atualizacao (avaliacao)|ultima modificacao (nota)",
        workflow: "estado do processo",
    },
    Words {
        identifier: "identifiant",
        name: "nom complet",
        group: "groupe",
        grade: "note",
        maximum: "note maximale",
        scale: "bareme",
        can_be_changed: "la note peut etre modifiee",
        last_modified: "derniere modification (note)",
        workflow: "statut du flux",
    },
    Words {
        identifier: "identificativo",
        name: "nome completo|nome",
        group: "gruppo",
        grade: "valutazione",
        maximum: "valutazione massima",
        scale: "scala",
        can_be_changed: "la valutazione puo essere cambiata",
        last_modified: "ultima modifica (valutazione)",
        workflow: "stato del flusso",
    },
    Words {
        identifier: "id",
        name: "vollstandiger name",
        group: "gruppe",
        grade: "bewertung",
        maximum: "bestwertung",
        scale: "skala",
        can_be_changed: "bewertung kann geandert werden",
        last_modified: "zuletzt geandert (bewertung)",
        workflow: "status des bewertungsworkflows",
    },
];

/// What those languages write under "Grade can be changed" when it cannot.
const NO: [&str; 5] = ["no", "non", "nao", "ez", "nein"];
/// How their status of a draft starts.
const DRAFT: [&str; 9] = [
    "draft (",
    "borrador (",
    "esborrany (",
    "version preliminar (",
    "zirriborroa (",
    "trabalho em curso (",
    "brouillon (",
    "bozza (",
    "entwurf (",
];

pub fn says_no(cell: &str) -> bool {
    NO.contains(&fold(cell).as_str())
}

pub fn says_draft(cell: &str) -> bool {
    DRAFT.iter().any(|start| fold(cell).starts_with(start))
}

/// Where the cells that matter are in a row.
#[derive(Default)]
pub struct Columns {
    pub identifier: usize,
    pub grade: usize,
    /// Blind marking hides it.
    pub name: Option<usize>,
    /// Only in a group assignment.
    pub group: Option<usize>,
    /// A sheet has one of these two.
    pub maximum: Option<usize>,
    pub scale: Option<usize>,
    pub can_be_changed: Option<usize>,
    pub last_modified: Option<usize>,
    pub has_workflow: bool,
    /// An English site reads `7,5` as 7.
    pub is_english: bool,
    /// Whether they were told by their order and contents, the headings being unknown.
    pub are_guessed: bool,
}

/// Whether a line heads a worksheet in a known language.
pub fn is_heading(cells: &[String]) -> bool {
    LANGUAGES.iter().any(|words| !columns_headed(cells, words.identifier).is_empty())
}

fn plain(heading: &str) -> String {
    fold(heading).split_whitespace().collect::<Vec<_>>().join(" ")
}

fn columns_headed(heading: &[String], names: &str) -> Vec<usize> {
    (0..heading.len()).filter(|&column| names.split('|').any(|name| name == plain(&heading[column]))).collect()
}

impl Columns {
    /// The columns under a heading in a known language, or else in any.
    pub fn find(heading: &[String], lines: &[Line]) -> Result<Self> {
        Self::named(heading).or_else(|error| {
            let has_known_maximum = LANGUAGES.iter().any(|words| !columns_headed(heading, words.maximum).is_empty());
            Self::guessed(heading, lines).filter(|_| !has_known_maximum).ok_or(error)
        })
    }

    fn named(heading: &[String]) -> Result<Self> {
        let known = |words: &&Words| {
            let names = [words.identifier, words.name, words.grade, words.maximum, words.last_modified];
            names.iter().filter(|name| !columns_headed(heading, name).is_empty()).count()
        };
        let language = LANGUAGES.iter().rev().max_by_key(known).unwrap_or(&ENGLISH);
        // Moodle shows in English whatever a language has not translated.
        let all = |word: fn(&Words) -> &'static str| {
            let own = columns_headed(heading, word(language));
            if own.is_empty() { columns_headed(heading, word(&ENGLISH)) } else { own }
        };
        let first = |word: fn(&Words) -> &'static str| all(word).first().copied();
        let grade = first(|words| words.grade).context("it has no column Grade or Calificación")?;
        ensure!(all(|words| words.grade).len() == 1, "two columns are headed `{}`; rename your own", heading[grade]);
        let (maximum, scale) = (first(|words| words.maximum), first(|words| words.scale));
        ensure!(maximum.or(scale).is_some(), "it has no column Maximum grade or Calificación máxima");
        Ok(Self {
            identifier: first(|words| words.identifier).context("it has no column Identifier or Identificador")?,
            grade,
            name: first(|words| words.name),
            group: first(|words| words.group),
            maximum,
            scale,
            can_be_changed: first(|words| words.can_be_changed),
            last_modified: first(|words| words.last_modified),
            has_workflow: heading.iter().any(|cell| plain(cell).starts_with(language.workflow)),
            is_english: language.grade == ENGLISH.grade,
            are_guessed: false,
        })
    }

    /// In every language the identifier comes first and the name second, and the grade is just before the maximum,
    /// which is the same number in every row.
    pub fn guessed(heading: &[String], lines: &[Line]) -> Option<Self> {
        let is_participant =
            |cells: &&Vec<String>| names::identifier(&cells[0]).is_some_and(|(word, _)| !word.is_empty());
        let rows: Vec<&Vec<String>> = lines.iter().map(|(_, cells)| cells).filter(is_participant).collect();
        let [first, _, ..] = rows[..] else { return None };
        let is_one_number = |column: &usize| {
            first.get(*column).is_some_and(|cell| number(cell).is_some_and(|it| it > 0.0))
                && rows.iter().all(|row| row.get(*column) == first.get(*column))
        };
        let [maximum] = (3..heading.len()).filter(is_one_number).collect::<Vec<_>>()[..] else { return None };
        Some(Self { grade: maximum - 1, name: Some(1), maximum: Some(maximum), are_guessed: true, ..Self::default() })
    }
}
