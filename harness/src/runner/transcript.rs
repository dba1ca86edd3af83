//! What happened when a submission ran: how it ended, and what it printed.

use serde::{Deserialize, Serialize};

use crate::base::locale::{Locale, tr};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum End {
    /// By itself, with this status; 128 plus the signal's number, if one ended it.
    Exit(i32),
    Timeout,
    OutputLimit,
    MemoryLimit,
    ProcessLimit,
    DiskLimit,
}

impl End {
    /// By SIGKILL, which is how a system that is short of memory ends a process.
    pub const KILLED: Self = Self::Exit(128 + 9);

    /// Whether the harness had to stop it.
    pub fn was_stopped(self) -> bool {
        !matches!(self, Self::Exit(_))
    }

    pub fn describe(self, locale: Locale) -> String {
        match self {
            Self::Exit(status) => tr!(locale, "terminó con estado {status}", "ended with status {status}"),
            Self::Timeout => tr!(locale, "superó el límite de tiempo", "passed the time limit"),
            Self::OutputLimit => tr!(locale, "superó el límite de salida", "passed the output limit"),
            Self::MemoryLimit => tr!(locale, "superó el límite de memoria", "passed the memory limit"),
            Self::ProcessLimit => tr!(locale, "superó el límite de procesos", "passed the limit of processes"),
            Self::DiskLimit => tr!(locale, "superó el límite de disco", "passed the disk limit"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Transcript {
    pub end: End,
    /// Both streams, in the order written; standard output alone, if a case compares it.
    pub output: String,
    /// Standard error, if it was kept apart.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub errors: String,
}

impl Transcript {
    pub fn printed(&self) -> std::borrow::Cow<'_, str> {
        if self.errors.is_empty() { (&self.output).into() } else { format!("{}\n{}", self.output, self.errors).into() }
    }
}
