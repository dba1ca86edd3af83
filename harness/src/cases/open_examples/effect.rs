//! What the points declared by example take out of the mark, and whether that is too much.

use anyhow::{Result, ensure};

use super::point::Point;
use crate::base::locale::{Locale, tr};
use crate::base::text::one_line;
use crate::cases::case::Case;

/// A point is refused if it takes out more than this share of the scored cases, and warned of past the second.
const TOO_BROAD: f64 = 0.25;
const BROAD: f64 = 0.1;
/// The same two for whole programs, which are few, long and half the mark.
const TOO_MANY_WHOLE: f64 = 0.5;
const MANY_WHOLE: f64 = 0.25;
/// What takes out more than this share of either is no point of detail, and is never suggested.
const MOST: f64 = 0.75;

/// How much of the mark some cases are.
#[derive(Clone, Copy)]
pub struct Breadth {
    /// How many they are, and of how many.
    cases: [usize; 2],
    /// The same for valid whole programs.
    whole_programs: [usize; 2],
}

impl Breadth {
    /// `taken` are among `scored`.
    pub fn of(taken: &[&Case], scored: &[&Case]) -> Self {
        let whole = |cases: &[&Case]| cases.iter().filter(|it| it.is_whole_program() && !it.expects_error()).count();
        Self { cases: [taken.len(), scored.len()], whole_programs: [whole(taken), whole(scored)] }
    }

    fn is_over(&self, of_cases: f64, of_whole_programs: f64) -> bool {
        let is_over = |[part, all]: [usize; 2], share: f64| part as f64 > share * all as f64;
        is_over(self.cases, of_cases) || is_over(self.whole_programs, of_whole_programs)
    }

    pub fn is_empty(&self) -> bool {
        self.cases[0] == 0
    }

    pub fn is_too_broad(&self) -> bool {
        self.is_over(TOO_BROAD, TOO_MANY_WHOLE)
    }

    pub fn is_most_of_the_mark(&self) -> bool {
        self.is_over(MOST, MOST)
    }

    pub fn describe(&self, locale: Locale) -> String {
        let Self { cases: [taken, all], whole_programs: [whole, all_whole] } = self;
        match (taken, whole) {
            (0, _) => tr!(locale, "ningún caso", "no case"),
            (_, 0) => tr!(locale, "{taken} de {all} casos", "{taken} of {all} cases"),
            _ => tr!(
                locale,
                "{taken} de {all} casos, con {whole} de {all_whole} programas completos",
                "{taken} of {all} cases, with {whole} of {all_whole} whole programs"
            ),
        }
    }
}

/// What one point does.
pub struct Effect<'a> {
    /// Its examples. There are several if staff gave them one name.
    pub points: Vec<&'a Point>,
    /// The cases that it takes out of the mark.
    pub cases: Vec<&'a Case>,
    pub breadth: Breadth,
}

impl Effect<'_> {
    /// What it leaves open, after the name that staff gave it.
    pub fn title(&self, locale: Locale) -> String {
        let descriptions: Vec<&str> = self.points.iter().map(|point| point.description.get(locale)).collect();
        let name = Some(self.points[0]).filter(|it| it.id != it.key).map(|it| format!("{}: ", it.id));
        one_line(&(name.unwrap_or_default() + &descriptions.join("; ")))
    }

    fn is_meant_to_be_broad(&self) -> bool {
        self.points.iter().any(|point| point.example.broad)
    }

    /// Why staff should look at it again, if they should.
    pub fn warning(&self, locale: Locale) -> Option<&'static str> {
        if self.breadth.is_over(BROAD, MANY_WHOLE) && !self.is_meant_to_be_broad() {
            return Some(locale.pick(
                "es una parte grande de la nota; comprueba que es el punto que querías",
                "that is a large part of the mark; check that it is the point that you meant",
            ));
        }
        (self.cases.is_empty() && self.points.iter().any(|point| point.is_inferred())).then(|| {
            locale.pick(
                "ningún caso puntuable lo toca, así que solo afecta a la comparación de gramáticas; comprueba que es el punto que querías",
                "no scored case touches it, so it bears only on the comparison of grammars; check that it is the point that you meant",
            )
        })
    }
}

pub struct Effects<'a> {
    pub each: Vec<Effect<'a>>,
    /// The cases that would be scored without these points, and those of them that any point takes out.
    scored: Vec<&'a Case>,
    taken: Vec<&'a Case>,
}

impl<'a> Effects<'a> {
    /// The points must have been applied to the cases.
    pub fn of(points: &'a [Point], cases: &'a [Case]) -> Self {
        let is_by_example = |id: &String| points.iter().any(|point| point.id == *id);
        let was_scored =
            |case: &&Case| !case.required && !case.shows_nothing() && case.open_points.iter().all(is_by_example);
        let scored: Vec<&Case> = cases.iter().filter(was_scored).collect();
        let mut each: Vec<Effect> = Vec::new();
        for point in points {
            if let Some(effect) = each.iter_mut().find(|effect| effect.points[0].id == point.id) {
                effect.points.extend(Some(point).filter(|new| effect.points.iter().all(|it| it.key != new.key)));
                continue;
            }
            let cases: Vec<&Case> = scored.iter().copied().filter(|it| it.open_points.contains(&point.id)).collect();
            each.push(Effect { points: vec![point], breadth: Breadth::of(&cases, &scored), cases });
        }
        Self { each, taken: scored.iter().copied().filter(|case| !case.scored()).collect(), scored }
    }

    /// That of all the points together.
    pub fn breadth(&self) -> Breadth {
        Breadth::of(&self.taken, &self.scored)
    }

    /// Refuses points that leave too little to mark on. It makes sense only on a whole corpus.
    pub fn ensure_narrow(&self) -> Result<()> {
        for effect in &self.each {
            ensure!(
                !effect.breadth.is_too_broad() || effect.is_meant_to_be_broad(),
                "{}: this example is read as “{}”, which would take {} out of the mark. If you meant something \
                 narrower, give its `form` (`pl1 open-points list` shows the choices). If you mean it, add `broad = true`",
                effect.points[0].origin,
                effect.title(Locale::En),
                effect.breadth.describe(Locale::En)
            );
        }
        let kept = if self.each.iter().any(Effect::is_meant_to_be_broad) { 10 } else { 2 };
        for (side, expects_error) in [("valid", false), ("invalid", true)] {
            let count = |cases: &[&Case]| cases.iter().filter(|case| case.expects_error() == expects_error).count();
            let (taken, all) = (count(&self.taken), count(&self.scored));
            ensure!(
                (all - taken) * kept >= all,
                "the open examples together would take {taken} of the {all} {side} cases out of the mark, which leaves \
                 too few to mark on; `pl1 open-points list` says what each takes"
            );
        }
        Ok(())
    }
}
