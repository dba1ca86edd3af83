//! Finds this machine's JDK, and starts it so that a compiler prints the same on every machine.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::base::locale::{Text, both};
use crate::base::{paths, text};
use crate::runner::limits::Limits;

const OLDEST_MAJOR_VERSION: u32 = 11;

/// Runs are short, so the simplest collector and the quick compiler are the fastest.
const FOR_SHORT_RUNS: [&str; 3] = ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"];
/// What is printed must not depend on the machine's screen, language or encoding.
const SAME_ON_EVERY_MACHINE: [&str; 7] = [
    "-Xlog:disable",
    "-Djava.awt.headless=true",
    "-Duser.language=en",
    "-Duser.country=US",
    "-Dfile.encoding=UTF-8",
    "-Dstdout.encoding=UTF-8",
    "-Dstderr.encoding=UTF-8",
];
const SMALLEST_HEAP_MIB: u32 = 16;
const FIRST_HEAP_MIB: u32 = 96;

pub struct Jdk {
    pub home: PathBuf,
    /// Such as 17.0.15.
    pub version: String,
}

impl Jdk {
    /// The one in `JAVA_HOME`, or else on the PATH.
    pub fn find() -> Result<Self> {
        let jdk = std::env::var_os("JAVA_HOME")
            .and_then(|home| Self::at(home.as_ref()))
            .or_else(|| Self::at(&home_of_javac()?))
            .or_else(|| Self::at(&home_that_java_reports()?))
            .ok_or_else(|| with_remedy(both!("no se encontró ningún JDK", "no JDK was found")))?;
        ensure!(
            jdk.major_version() >= OLDEST_MAJOR_VERSION,
            with_remedy(both!("el JDK {} es demasiado antiguo", "JDK {} is too old", jdk.version))
        );
        Ok(Self { home: paths::for_other_programs(&jdk.home)?, ..jdk })
    }

    fn at(home: &Path) -> Option<Self> {
        let release = fs::read_to_string(home.join("release")).ok()?;
        let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?.trim_matches('"').to_owned();
        let jdk = Self { home: home.canonicalize().ok()?, version };
        jdk.program("javac").is_file().then_some(jdk)
    }

    fn major_version(&self) -> u32 {
        self.version.split(['.', '-']).next().and_then(|it| it.parse().ok()).unwrap_or(0)
    }

    pub(super) fn program(&self, name: &str) -> PathBuf {
        self.home.join("bin").join(name).with_extension(std::env::consts::EXE_EXTENSION)
    }

    /// `java`, with the options that every JVM of pl1's has.
    pub fn java(&self, limits: &Limits) -> Vec<OsString> {
        // The heap gets half of the memory limit, because the JVM itself needs the rest.
        let heap = (limits.memory_mib.get() / 2).max(SMALLEST_HEAP_MIB);
        let mut words = vec![self.program("java").into()];
        words.extend(FOR_SHORT_RUNS.iter().chain(&SAME_ON_EVERY_MACHINE).map(OsString::from));
        words.extend(cfg!(windows).then(|| "-Dline.separator=\n".into()));
        words.extend([format!("-Xmx{heap}m").into(), format!("-Xms{}m", heap.min(FIRST_HEAP_MIB)).into()]);
        words
    }
}

/// A fault of the JDK, followed by how to get one that works.
pub fn with_remedy(Text { es, en }: Text) -> Text {
    both!(
        "{es}; instala un JDK, versión 11 o posterior (Debian o Ubuntu: apt-get install default-jdk-headless; \
         otros sistemas: https://adoptium.net), y pon javac en el PATH o define JAVA_HOME",
        "{en}; install a JDK, version 11 or later (Debian or Ubuntu: apt-get install default-jdk-headless; \
         elsewhere: https://adoptium.net), and put javac on the PATH or set JAVA_HOME"
    )
}

/// `javac` is at `bin/javac` in its JDK, once links are followed.
fn home_of_javac() -> Option<PathBuf> {
    Some(which::which("javac").ok()?.canonicalize().ok()?.ancestors().nth(2)?.to_owned())
}

/// macOS and version managers put a stand-in on the PATH, which has to be asked.
fn home_that_java_reports() -> Option<PathBuf> {
    let settings = Command::new("java").args(["-XshowSettings:properties", "-version"]).output().ok()?.stderr;
    text::decode_output(&settings).lines().find_map(|line| line.trim().strip_prefix("java.home = ").map(PathBuf::from))
}
