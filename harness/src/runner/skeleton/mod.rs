//! The course's skeleton. Within the runner, only this module knows JFlex, CUP and Java.

pub mod build;
pub mod layout;
pub mod toolchain;
pub mod warm;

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
}
