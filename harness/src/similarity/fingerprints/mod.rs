//! Turns a submission's sources into fingerprints: hashes of their pieces that stay the same when a copy is renamed,
//! reordered, commented or spaced differently.

mod code;
mod cup;
mod findings;
mod fingerprint;
mod java;
mod jflex;
mod lex;
mod productions;
mod tokens;
mod yacc;

pub use code::{Syntax, names_in};
pub use fingerprint::Fingerprint;

/// What a file is written in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    JFlex,
    Cup,
    Lex,
    /// Also Jison, which has its scanner in the same file.
    Yacc,
    Antlr,
    Code(Syntax),
}

pub struct SourceFile {
    /// From the submission's root, with `/`.
    pub path: String,
    pub text: String,
    pub notation: Notation,
}

impl SourceFile {
    /// Without its folder.
    pub fn name(&self) -> &str {
        self.path.rsplit_once('/').map_or(&self.path, |(_, name)| name)
    }
}

/// The fingerprints of all the files of a submission.
pub fn fingerprints(files: &[SourceFile]) -> Vec<Fingerprint> {
    let mut read = findings::Findings::default();
    let mut grammars = Vec::new();
    for (file, SourceFile { text, notation, .. }) in files.iter().enumerate() {
        match *notation {
            Notation::JFlex => jflex::read(text, file, &mut read),
            Notation::Lex => lex::read(text, 0..text.len(), file, &mut read),
            Notation::Cup => grammars.push((file, cup::read(text, file, &mut read.fingerprints))),
            Notation::Yacc => grammars.push((file, yacc::read(text, file, &mut read))),
            Notation::Antlr => grammars.push((file, yacc::read_antlr(text, file, &mut read))),
            Notation::Code(syntax) => read.fingerprints.extend(code::fingerprints(text, 0..text.len(), syntax, file)),
        }
    }
    // A terminal is known by what it matches, so grammars wait until every scanner has been read.
    for (file, grammar) in grammars {
        read.fingerprints.extend(productions::fingerprints(&grammar, &read.patterns, file));
    }
    read.fingerprints
}
