//! What the machine does when an instruction fails: it lists the error, and goes on after the statement if it may.

use std::io;

use super::fault::{Cause, Fault};
use super::rules::Doubt;
use super::state::Machine;
use crate::limits::Limit;
use crate::outcome::{Diagnostic, ErrorKind, Message};

/// The steps that an error costs, so that an endless loop of errors ends as soon as any other.
const ERROR_STEPS: usize = 200;

impl Machine<'_, '_> {
    /// Deals with the fault of the instruction that has just run, and says whether the run goes on.
    pub(super) fn recover(&mut self, fault: Fault) -> io::Result<bool> {
        let mut at = self.next - 1;
        match *fault.0 {
            Cause::Io(error) => return Err(error),
            Cause::Limit(limit) => return Ok(self.stop(at, limit)),
            // It is the caller's statement that is abandoned.
            Cause::NoResult => at = self.end_frame().map_or(at, |caller| caller.next - 1),
            Cause::Error { .. } if self.failed.contains(&at) => self.context.doubt(Doubt::RepeatedError),
            Cause::Error { .. } if self.context.outcome.errors.len() >= self.context.limits.errors => {
                return Ok(self.stop(at, Limit::Errors));
            }
            Cause::Error { message, runtime } => {
                self.note_unneeded_operand(at);
                self.list(at, message, runtime);
            }
        }
        let Some(guard) = self.program.origins[at].guard.map(|guard| &self.program.guards[guard]) else {
            return Ok(false);
        };
        if self.context.spend(ERROR_STEPS).is_err() {
            return Ok(self.stop(at, Limit::Steps));
        }
        self.context.outcome.open_points.extend(guard.open_point);
        self.next = guard.resume.0 as usize;
        Ok(true)
    }

    /// An interpreter that skips an operand that is not needed never meets an error in it.
    fn note_unneeded_operand(&mut self, at: usize) {
        for operand in self.program.eager_operands.iter().filter(|operand| operand.code.contains(&at)) {
            if self.context.truth(&self.memory[operand.left]).is_ok_and(|truth| truth == operand.decisive) {
                self.context.doubt(Doubt::ShortCircuit);
            }
        }
    }

    pub(super) fn note_unreached_errors(&mut self) {
        if self.program.certain_errors.iter().any(|at| !self.failed.contains(at)) {
            self.context.doubt(Doubt::UnreachedError);
        }
    }

    /// Lists a limit as the last error. It returns false, since the run does not go on.
    fn stop(&mut self, at: usize, limit: Limit) -> bool {
        self.context.outcome.limit = Some(limit);
        self.list(at, limit.message(&self.context.limits), true);
        false
    }

    fn list(&mut self, at: usize, message: Message, runtime: bool) {
        self.failed.insert(at);
        let error = self.program.origins[at].place.error(ErrorKind::Semantic, message);
        self.context.outcome.errors.push(Diagnostic { runtime, ..error });
    }
}
