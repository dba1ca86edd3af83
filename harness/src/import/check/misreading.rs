//! Asks the built scanner about each program on which the model and the pack disagree.
//!
//! A trial lays the blame by the importer's own reading of the scanner. Where that reading is wrong, a difference of
//! the pack's would otherwise pass for a fault of the model's.

use anyhow::Result;

use super::trial::{Judge, Standing, Trial};
use crate::assessment::observation::Outcome;
use crate::import::model::Model;
use crate::import::scanner::machine::{Meaning, Piece};
use crate::import::scanner::shows_error;
use crate::specs::inspection::{Remark, Scan};

impl Judge<'_> {
    /// Marks the trials whose program the built scanner reads otherwise than the pack's.
    pub fn find_misreadings(&self, model: &mut Model, trials: &mut [Trial]) -> Result<()> {
        let can_be_asked = |it: &Trial| !it.transcript.end.was_stopped() && !self.meets_rule_for_the_end(&it.program);
        let doubted: Vec<&mut Trial> =
            trials.iter_mut().filter(|it| it.standing != Standing::Agrees && can_be_asked(it)).collect();
        let scans = model.scan_until_stuck(&doubted.iter().map(|it| it.program.clone()).collect::<Vec<_>>())?;
        for (trial, scan) in doubted.into_iter().zip(scans) {
            if self.misreading(trial, &scan).is_none() {
                continue;
            }
            // A static field carries over from one text to the next, so the program is asked about again, alone.
            let alone = model.scan_until_stuck(std::slice::from_ref(&trial.program))?;
            if let Some(rule) = alone.first().and_then(|scan| self.misreading(trial, scan)) {
                (trial.standing, trial.misread_by) = (Standing::Differs, rule);
            }
        }
        Ok(())
    }

    /// None if the scanners agree as far as the first error. Otherwise the rule at which they part, if one is known.
    fn misreading(&self, trial: &Trial, scan: &Scan) -> Option<Option<usize>> {
        let pieces = self.lexer.machine.split(&trial.program).into_iter();
        let read: Vec<Piece> = pieces.filter(|it| it.meaning != Meaning::Skipped).collect();
        let mut theirs = scan.terminals.iter();
        for piece in read.iter().take_while(|piece| piece.span.start <= trial.tables_stop) {
            let is_alike = match piece.meaning {
                Meaning::Token(terminal) => theirs.next().is_some_and(|&own| terminal.is_none_or(|it| it == own)),
                _ => scan.remark != Remark::Quiet,
            };
            if !is_alike {
                return Some(piece.rule);
            }
        }
        let has_more = trial.tables_stop == trial.program.len() && theirs.next().is_some();
        let has_own_error = trial.observed.outcome == Outcome::Lexical
            && shows_error(scan, &trial.program)
            && read.iter().all(|piece| piece.meaning != Meaning::Error);
        (has_more || has_own_error).then_some(None)
    }
}
