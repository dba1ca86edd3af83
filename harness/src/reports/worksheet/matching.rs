//! Gives each participant their submission, or none. A mark in the wrong row is worse than an empty row.
//!
//! Moodle names a submission `NAME_NUMBER`. The number is the participant's, except that from Moodle 4.1 a group's
//! submission has the group's name and number. The two kinds of number look alike, so a number alone proves nothing.

use std::collections::BTreeSet;

use super::{Participant, Row, Worksheet, names};
use crate::runner::record::Record;

/// Under blind marking the download calls everyone this, in the language of whoever downloaded it.
const ANONYMOUS: [&str; 2] = ["Participant", "Participante"];

/// Submissions are given by their index.
#[derive(Clone, Copy, PartialEq)]
pub enum Match {
    Found(usize),
    /// The submission with the row's number is in another name.
    OtherName(usize),
    /// Several submissions could be the row's, or the one could be another row's.
    Ambiguous,
    Nothing,
}

impl Match {
    fn among(found: &[usize]) -> Option<Self> {
        match found {
            [] => None,
            [only] => Some(Self::Found(*only)),
            _ => Some(Self::Ambiguous),
        }
    }
}

struct Matcher<'a> {
    sheet: &'a Worksheet,
    records: &'a [&'a Record],
    /// The names in the Group column.
    groups: BTreeSet<&'a str>,
}

/// For each row, its submission.
pub fn matches(sheet: &Worksheet, records: &[&Record]) -> Vec<Match> {
    let groups = sheet.rows.iter().map(|row| row.cell(sheet.columns.group)).filter(|it| !it.is_empty()).collect();
    let matcher = Matcher { sheet, records, groups };
    let of_row = |row: &Row| {
        let participant = row.participant.as_ref()?;
        (matcher.by_number(row, participant))
            .or_else(|| matcher.by_name(row))
            .or_else(|| matcher.by_group(row))
            .or_else(|| matcher.in_another_name(participant))
    };
    sheet.rows.iter().map(|row| of_row(row).unwrap_or(Match::Nothing)).collect()
}

impl Matcher<'_> {
    fn records_where(&self, holds: impl Fn(&Record) -> bool) -> Vec<usize> {
        (0..self.records.len()).filter(|&index| holds(self.records[index])).collect()
    }

    fn by_number(&self, row: &Row, participant: &Participant) -> Option<Match> {
        let is_theirs = |record: &Record| {
            participant.has_number_of(record) && self.may_be_called(row, participant, &record.student)
        };
        Match::among(&self.records_where(is_theirs))
    }

    /// Whether the download could have this name for a row's own submission.
    fn may_be_called(&self, row: &Row, participant: &Participant, called: &str) -> bool {
        let (name, group) = (self.name_in(row, participant), row.cell(self.sheet.columns.group));
        let mut known = [name, participant.word.as_str()].into_iter().chain(ANONYMOUS);
        // Before Moodle 4.1 each member of a group had a copy, named `GROUP-NAME`.
        known.any(|it| {
            names::is_same_person(it, called) || names::agree(&format!("{group}-{it}"), called) && !it.is_empty()
        }) || name.is_empty() && self.sheet.columns.group.is_none()
    }

    /// Under blind marking, those who may see names get `Participant 12 (NAME)`, and others `Participant 12`.
    fn name_in<'r>(&self, row: &'r Row, participant: &Participant) -> &'r str {
        let cell = row.cell(self.sheet.columns.name);
        let (head, name) = cell.split_once(" (").unwrap_or((cell, ""));
        let is_blind = names::identifier(head).is_some_and(|(_, number)| number == participant.number);
        if is_blind { name.trim_end_matches(')') } else { cell }
    }

    /// Outside Moodle's download there is only the name to go by, and then only if no one shares it.
    fn by_name(&self, row: &Row) -> Option<Match> {
        let is_named = |row: &Row, record: &Record| {
            record.participant.is_none() && names::agree(row.cell(self.sheet.columns.name), &record.student)
        };
        let found = Match::among(&self.records_where(|record| is_named(row, record)))?;
        let namesakes = |index: usize| self.sheet.rows.iter().filter(|row| is_named(row, self.records[index])).count();
        Some(if matches!(found, Match::Found(index) if namesakes(index) > 1) { Match::Ambiguous } else { found })
    }

    /// The group's name as Moodle would spell it or, failing that, as a person might.
    fn by_group(&self, row: &Row) -> Option<Match> {
        let group = Some(row.cell(self.sheet.columns.group)).filter(|it| !it.is_empty())?;
        let is_exactly =
            |group: &str, record: &Record| names::as_file_name(group) == names::as_file_name(&record.student);
        let is_loosely = |group: &str, record: &Record| {
            names::agree(group, &record.student) && !self.groups.iter().any(|other| is_exactly(other, record))
        };
        let by = |is_its: &dyn Fn(&str, &Record) -> bool| {
            let found = Match::among(&self.records_where(|record| is_its(group, record)))?;
            let claims = |index: usize| self.groups.iter().filter(|group| is_its(group, self.records[index])).count();
            Some(if matches!(found, Match::Found(index) if claims(index) > 1) { Match::Ambiguous } else { found })
        };
        by(&is_exactly).or_else(|| by(&is_loosely))
    }

    /// That a group has a participant's number is mere chance.
    fn in_another_name(&self, participant: &Participant) -> Option<Match> {
        let is_a_group = |record: &Record| self.groups.iter().any(|group| names::agree(group, &record.student));
        let found = self.records_where(|record| participant.has_number_of(record) && !is_a_group(record));
        found.first().copied().map(Match::OtherName)
    }
}

impl Participant {
    /// Whether a name is the one that blind marking gives to all.
    pub fn is_anonymous_as(&self, called: &str) -> bool {
        ANONYMOUS.into_iter().chain([self.word.as_str()]).any(|word| names::agree(word, called))
    }

    fn has_number_of(&self, record: &Record) -> bool {
        record.participant.as_ref() == Some(&self.number)
    }
}
