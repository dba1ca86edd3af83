//! A measurement of a running process, in a form that every system can fill in.

use std::time::Duration;

/// What a process and its descendants use.
#[derive(Default)]
pub struct Usage {
    pub cpu: Duration,
    /// Whether any of them is running or could be.
    pub busy: bool,
    pub memory: u64,
    pub threads: usize,
}
