//! A second acceptable solution: wherever its verdict differs from the reference's, either is right.
//!
//! What it teaches is kept as open examples, so its sources never go into a pack. A solution that is merely broken
//! would open much of the language, and is refused.

use anyhow::{Result, bail, ensure};

use super::lessons::{Lesson, MAX_LESSONS, lessons};
use super::marker::{Marked, Marker};
use crate::assessment::marks::on_scale;
use crate::assessment::observation::Outcome;
use crate::base::locale::Locale;
use crate::base::text::one_line;
use crate::cases::open_examples::effect::Breadth;
use crate::runner::record::Status;

/// A solution is broken if it gives no verdict on more than this share of the cases.
const MAX_WITHOUT_VERDICT: f64 = 0.05;
/// How many differences are listed for a solution that is refused, and how many causes for one that falls short.
const LISTED: usize = 8;

/// What a solution teaches, each lesson with what it takes out of the mark.
pub struct SecondSolution(Vec<(Lesson, Breadth)>);

impl SecondSolution {
    /// The error says why the solution cannot be taken for another reading of the language.
    pub fn study(marker: &Marker, marked: &Marked) -> Result<Self> {
        ensure_it_works(marker, marked)?;
        let lessons = lessons(marker, marked);
        let together = marker.forms.breadth(&lessons.iter().map(|it| it.key.as_str()).collect::<Vec<_>>());
        let with_breadth = |lesson: Lesson| {
            let breadth = marker.forms.breadth(&[&lesson.key]);
            (lesson, breadth)
        };
        let mut learnt = Self(lessons.into_iter().map(with_breadth).collect());
        let why = if together.is_too_broad() {
            format!("its differences would take {} out of the mark", together.describe(Locale::En))
        } else if learnt.0.len() > MAX_LESSONS {
            format!("it differs from the reference in more than {MAX_LESSONS} ways")
        } else {
            return Ok(learnt);
        };
        learnt.0.truncate(LISTED);
        bail!("{why}. `pl1 selfcheck` explains its faults. Its first differences:\n{}", learnt.lines())
    }

    /// The differences, for staff to read.
    pub fn differences(&self) -> String {
        match self.0.len() {
            0 => "It differs from the reference in no verdict that is scored.\n".into(),
            count => format!("Ways in which it differs from the reference: {count}\n{}", self.lines()),
        }
    }

    fn lines(&self) -> String {
        let line = |(lesson, breadth): &(Lesson, Breadth)| {
            let (what, stance) = (one_line(&lesson.description.en), lesson.stance.describe(Locale::En));
            format!("  {what}\n    {stance}. It takes {} out of the mark.\n", breadth.describe(Locale::En))
        };
        self.0.iter().map(line).collect()
    }

    pub fn to_toml(&self, locale: Locale) -> String {
        self.0.iter().map(|(lesson, _)| lesson.to_toml(locale)).collect::<Vec<_>>().join("\n")
    }

    /// Whether a solution has no fault left once its lessons are applied, and that in words.
    pub fn outcome(marker: &Marker, marked: &Marked) -> (bool, String) {
        let rubric = &marker.course.marks;
        let mark = marked.score.earned.map(|share| on_scale(share, rubric.scale()));
        let mark = Locale::En.number(mark.unwrap_or_default());
        if marker.failed(marked, true).is_empty() && marked.differences.is_empty() {
            return (true, format!("The solution now gets {mark}.\n"));
        }
        let causes = marked.causes.iter().take(LISTED).map(|it| format!("  {}\n", one_line(&it.describe(Locale::En))));
        let causes: String = causes.collect();
        (false, format!("The solution still gets only {mark}, for faults that no open point excuses:\n{causes}"))
    }
}

fn ensure_it_works(marker: &Marker, marked: &Marked) -> Result<()> {
    let build = &marked.record.build;
    if build.status != Status::Graded {
        let problem = build.problem.as_ref().map(|it| format!(": {}", one_line(&it.en))).unwrap_or_default();
        bail!("{}{problem}", build.status.name(Locale::En));
    }
    let outcomes = marker.failed(marked, true).into_iter().map(|index| marked.results[index].observed.outcome);
    let without_verdict: Vec<Outcome> = outcomes.filter(|it| *it != Outcome::Valid && !it.is_rejection()).collect();
    let scored = marker.cases.iter().filter(|case| case.scored()).count();
    ensure!(
        without_verdict.len() as f64 <= MAX_WITHOUT_VERDICT * scored as f64,
        "it gives no verdict on {} of {scored} cases ({}); `pl1 selfcheck` shows what it prints",
        without_verdict.len(),
        without_verdict[0].name(Locale::En)
    );
    Ok(())
}
