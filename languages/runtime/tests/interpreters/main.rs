//! Tests of the three reference interpreters, through their public interface.

mod carlos;
mod compscript;
mod imports;
mod limits;
mod mutants;
mod olc;
mod recovery;
mod support;
