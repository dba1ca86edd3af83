//! What one submission may use, so that a runaway costs only its own case. docs/running.md explains each limit.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Limits {
    /// For one case: time on a processor plus time asleep, but not time spent waiting for a processor.
    #[serde(deserialize_with = "seconds")]
    pub seconds: f64,
    #[serde(deserialize_with = "seconds")]
    pub build_seconds: f64,
    pub memory_mib: std::num::NonZeroU32,
    /// Processes and threads.
    pub processes: std::num::NonZeroU32,
    pub disk_mib: std::num::NonZeroU32,
    pub output_kib: std::num::NonZeroU32,
    /// Unpacked, inner archives included.
    pub archive_mib: std::num::NonZeroU32,
    pub archive_entries: std::num::NonZeroU32,
    /// Archives within archives.
    pub archive_depth: std::num::NonZeroU32,
}

impl Default for Limits {
    fn default() -> Self {
        let count = |value: u32| value.try_into().expect("no default is zero");
        Self {
            seconds: 3.0,
            build_seconds: 60.0,
            memory_mib: count(1024),
            processes: count(256),
            disk_mib: count(256),
            output_kib: count(1024),
            archive_mib: count(200),
            archive_entries: count(20_000),
            archive_depth: count(3),
        }
    }
}

/// Refuses a time that no `Duration` could hold, or that would stop every case.
fn seconds<'de, D: serde::Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    let value = f64::deserialize(from)?;
    if value > 0.0 && value <= 86_400.0 {
        Ok(value)
    } else {
        Err(serde::de::Error::custom("expected more than 0 seconds, and at most a day"))
    }
}

impl Limits {
    /// Applies `name=value` settings from the command line.
    pub fn with(self, settings: &[String]) -> Result<Self> {
        let mut table = toml::Table::try_from(self)?;
        for setting in settings {
            ensure!(setting.contains('='), "--limit {setting}: write NAME=VALUE");
            table.extend(setting.parse::<toml::Table>().with_context(|| format!("--limit {setting}"))?);
        }
        table.try_into().context("--limit")
    }

    /// The time allowed for one run.
    pub fn time(&self) -> Duration {
        Duration::from_secs_f64(self.seconds)
    }

    /// The same limits, with a build's time.
    pub fn for_build(self) -> Self {
        Self { seconds: self.build_seconds, ..self }
    }
}

/// So many MiB, in bytes.
pub fn mib(count: std::num::NonZeroU32) -> u64 {
    u64::from(count.get()) << 20
}
