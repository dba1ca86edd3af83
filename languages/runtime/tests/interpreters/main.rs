//! Tests of the three reference interpreters, through their public interface.

mod carlos;
mod compscript;
mod olc;
mod support;
