//! The course's skeleton. Within the runner, only this module knows JFlex, CUP and Java.
//!
//! `layout` finds a submission's tree, `completion` fills it in and `build` readies it. `shared_build` builds it in a
//! JVM that is already warm, if `sharing` allows that. `warm` runs its cases in one JVM. The Java side of all this is
//! in `java/`.

pub mod build;
pub mod completion;
pub mod fallback;
mod jdk;
pub mod layout;
mod server;
pub mod shared_build;
mod sharing;
pub mod toolchain;
pub mod warm;

use crate::base::locale::{Text, both};
use crate::runner::transcript::{End, Transcript};

/// Which of the skeleton's two programs to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Stage {
    /// The scanner alone (LexicalTestCase)
    Lexer,
    /// The scanner and the parser (SyntaxTestCase)
    #[default]
    Parser,
}

impl Stage {
    pub fn main_class(self) -> &'static str {
        match self {
            Self::Lexer => "compiler.test.LexicalTestCase",
            Self::Parser => "compiler.test.SyntaxTestCase",
        }
    }

    /// Whether the `java` command refused the main class, which it would do on every other case too.
    ///
    /// What counts as a usable main method differs from one JDK to the next, so `java` is left to judge.
    pub fn never_started(self, transcript: &Transcript) -> bool {
        let printed = transcript.printed();
        let first_line = printed.trim_start().lines().next().unwrap_or_default();
        transcript.end == End::Exit(1) && first_line.starts_with("Error: ") && first_line.contains(self.main_class())
    }

    /// What to tell a student whose compiler [never started](Self::never_started).
    pub fn missing_main(self) -> Text {
        let class = self.main_class();
        both!(
            "no se puede ejecutar {class}: falta esa clase o su `public static void main(String[])`; cópiala del esqueleto",
            "{class} cannot be run: that class or its `public static void main(String[])` is missing; copy it from the skeleton"
        )
    }
}
