//! Keeps warm JVMs from one check of a student's work to the next, so that `selfcheck` does not wait for new ones.
//!
//! A JVM that has run one student's code never runs another's, so `grade` keeps none.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::runner::skeleton::warm::WarmJvm;
use crate::runner::workspace::Workspace;

/// A workspace and, unless it was lost or never needed, the JVM that runs in it.
pub struct Session {
    /// Declared before the workspace, so that it ends before that is removed.
    pub jvm: Option<WarmJvm>,
    pub workspace: Workspace,
    /// The key of the build that the workspace holds and the JVM has loaded.
    pub build: Option<String>,
}

/// Holds nothing, and takes nothing, until [`Self::start_keeping`].
#[derive(Default)]
pub struct IdleJvms(Mutex<Option<Vec<Session>>>);

impl IdleJvms {
    pub fn start_keeping(&self) {
        self.lock().get_or_insert_default();
    }

    pub fn keep(&self, session: Session) {
        if session.jvm.is_some()
            && let Some(idle) = self.lock().as_mut()
        {
            idle.push(session);
        }
    }

    /// A session that has this build loaded, or else any.
    pub fn take(&self, build: &str) -> Option<Session> {
        let mut idle = self.lock();
        let idle = idle.as_mut()?;
        match idle.iter().rposition(|session| session.build.as_deref() == Some(build)) {
            Some(index) => Some(idle.remove(index)),
            None => idle.pop(),
        }
    }

    /// Has every session load its next build anew, whatever that build's key.
    pub fn forget_builds(&self) {
        for session in self.lock().iter_mut().flatten() {
            session.build = None;
        }
    }

    fn lock(&self) -> MutexGuard<'_, Option<Vec<Session>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
