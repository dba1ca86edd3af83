//! Tests of the three reference interpreters, through their public interface.

mod carlos;
mod support;
