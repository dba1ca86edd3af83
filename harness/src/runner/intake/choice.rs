//! Chooses among several copies of a student's work, and says when a person should confirm the choice.

use std::cmp::Reverse;
use std::time::{Duration, SystemTime};

use super::layout::{Work, have_same_content};
use super::note::{Note, NoteKind, listed};
use crate::base::locale::{Text, both, tr};

/// A zip keeps dates to two seconds, so closer ones tell nothing.
const DATE_STEP: Duration = Duration::from_secs(2);
/// What people call a copy that they do not mean. It counts only where the dates do not tell.
const SPARE_WORDS: &str = "copia copy old viejo vieja antiguo antigua anterior backup bak borrador draft";

/// A work, and how it was reached.
pub struct Candidate {
    pub work: Work,
    /// Its root's path from what was handed in, through any archives. Empty for the top.
    pub place: String,
    /// What lay on the way to it.
    pub notes: Vec<Note>,
}

/// The index of the most complete and then newest candidate, and a note if another could be the one meant.
pub fn choose(candidates: &[Candidate]) -> Option<(usize, Option<Note>)> {
    let best = candidates.iter().map(|it| it.work.completeness).max()?;
    let complete = || (0..candidates.len()).filter(|&index| candidates[index].work.completeness == best);
    let dates: Vec<[SystemTime; 2]> = candidates.iter().map(|it| it.work.saved()).collect();
    let mut newest: Vec<usize> = complete().collect();
    for which in [0, 1] {
        let latest = newest.iter().map(|&index| dates[index][which]).max()?;
        newest.retain(|&index| !is_after(latest, dates[index][which]));
    }
    // The last name wins a tie, as `v2` does over `v1`.
    let likeliest = newest.iter().copied().max_by_key(|&index| candidates[index].tidiness())?;
    // A backup of the same files must not cost a breach of the delivery rules.
    let twins = complete().filter(|&index| index == likeliest || candidates[index].is_twin_of(&candidates[likeliest]));
    let chosen = twins.max_by_key(|&index| (Reverse(candidates[index].breaches()), candidates[index].tidiness()))?;

    let is_rival = |&index: &usize| match candidates[index].work.completeness == best {
        true => !candidates[index].is_within(&candidates[chosen]),
        false => is_after(dates[index][0], dates[likeliest][0]) && candidates[index].contradicts(&candidates[chosen]),
    };
    let rivals: Vec<usize> = (0..candidates.len()).filter(|&index| index != chosen).filter(is_rival).collect();
    let reason = if rivals.iter().any(|&index| candidates[index].work.completeness < best) {
        Reason::MoreComplete
    } else if rivals.iter().any(|index| newest.contains(index)) {
        Reason::Guess
    } else {
        Reason::Newest
    };
    let others: Vec<Text> = rivals.iter().map(|&index| candidates[index].name()).collect();
    Some((chosen, (!others.is_empty()).then(|| reason.note(&candidates[chosen].name(), &others))))
}

pub fn is_after(a: SystemTime, b: SystemTime) -> bool {
    a.duration_since(b).is_ok_and(|gap| gap > DATE_STEP)
}

enum Reason {
    Newest,
    MoreComplete,
    Guess,
}

impl Reason {
    fn note(self, chosen: &Text, others: &[Text]) -> Note {
        let reason = match self {
            Self::Newest => both!("se eligió la copia más reciente", "the newest copy was chosen"),
            Self::MoreComplete => {
                both!("hay ficheros más recientes fuera de esa copia", "there are newer files outside that copy")
            }
            Self::Guess => both!(
                "difieren, y sus fechas no dicen cuál es la buena",
                "they differ, and their dates do not tell which is meant"
            ),
        };
        let text = Text::new(|locale| {
            let others = listed(&others.iter().map(|name| name.get(locale).to_owned()).collect::<Vec<_>>());
            let (chosen, reason) = (chosen.get(locale), reason.get(locale));
            tr!(
                locale,
                "se corrigió {chosen}; no se usó: {others} ({reason})",
                "graded {chosen}; not used: {others} ({reason})"
            )
        });
        NoteKind::Choice.says(text)
    }
}

impl Candidate {
    fn name(&self) -> Text {
        match self.place.is_empty() {
            true => both!("lo que hay en la raíz", "what is at the root"),
            false => Text::new(|_| self.place.clone()),
        }
    }

    fn breaches(&self) -> usize {
        self.notes.iter().chain(&self.work.notes).filter(|note| note.kind == NoteKind::Delivery).count()
    }

    /// Higher for a copy that is not named as a spare one, and then for one nearer the top.
    fn tidiness(&self) -> (bool, Reverse<usize>) {
        let place = self.place.to_lowercase();
        let mut words = place.split(|c: char| !c.is_alphabetic());
        let is_spare = words.any(|word| SPARE_WORDS.split(' ').any(|spare| spare == word));
        (!is_spare, Reverse(place.split('/').filter(|name| !name.is_empty()).count()))
    }

    /// Whether the other has every file of this one, unchanged.
    fn is_within(&self, other: &Self) -> bool {
        self.work.files.keys().all(|place| other.work.files.contains_key(place)) && !self.contradicts(other)
    }

    fn is_twin_of(&self, other: &Self) -> bool {
        self.work.files.len() == other.work.files.len() && self.is_within(other)
    }

    /// Whether the two have different versions of some file.
    fn contradicts(&self, other: &Self) -> bool {
        let differs = |(place, file): (&String, &std::path::PathBuf)| {
            other.work.files.get(place).is_some_and(|theirs| !have_same_content(file, theirs))
        };
        self.work.files.iter().any(differs)
    }
}
