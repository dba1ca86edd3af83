//! The bounds on a run. They count work and never time, so a program ends in the same way on every machine.

use serde::Serialize;

use crate::message;
use crate::outcome::Message;

const MIB: usize = 1 << 20;

/// The most levels that a syntax tree may have. Lowering recurses once for each, so [`STACK_BYTES`] depends on it.
pub(crate) const NESTING: usize = 5_000;

/// The stack of the thread that lowers and runs a program.
pub(crate) const STACK_BYTES: usize = 64 * MIB;

/// The most dimensions that an array may have.
pub(crate) const DIMENSIONS: usize = 255;

/// How much a run may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Steps. A simple operation is one; work on a string or an array costs more, in step with its length.
    pub steps: u64,
    /// Calls that are under way at once.
    pub calls: usize,
    /// Bytes in use at once. A variable or an array's element counts as 16.
    pub memory: usize,
    /// Bytes in one string.
    pub string: usize,
    /// Bytes printed.
    pub output: usize,
    /// Bytes of source, imported files included.
    pub source: usize,
    /// Errors listed.
    pub errors: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            steps: 1_000_000_000,
            calls: 100_000,
            memory: 256 * MIB,
            string: 16 * MIB,
            output: 16 * MIB,
            source: MIB,
            errors: 1_000,
        }
    }
}

/// A bound that a run has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::steps`].
    Steps,
    /// [`Limits::calls`].
    Calls,
    /// [`Limits::memory`].
    Memory,
    /// [`Limits::string`].
    String,
    /// [`Limits::output`].
    Output,
    /// [`Limits::source`].
    Source,
    /// [`Limits::errors`], or so many syntax errors in a large file that finding the rest would take too long.
    Errors,
    /// The depth of the syntax tree.
    Nesting,
    /// The dimensions of an array.
    Dimensions,
}

impl Limit {
    pub(crate) fn message(self, limits: &Limits) -> Message {
        let Limits { steps, calls, memory, string, output, source, .. } = limits;
        match self {
            Self::Steps => message!(
                "se superó el límite de {steps} pasos: ¿hay un bucle sin fin?",
                "the limit of {steps} steps was passed: is there an endless loop?"
            ),
            Self::Calls => message!(
                "se superó el límite de {calls} llamadas anidadas: ¿hay una recursión sin fin?",
                "the limit of {calls} nested calls was passed: is there an endless recursion?"
            ),
            Self::Memory => message!(
                "se superó el límite de {memory} bytes de memoria",
                "the limit of {memory} bytes of memory was passed"
            ),
            Self::String => message!(
                "se superó el límite de {string} bytes en una cadena",
                "the limit of {string} bytes in a string was passed"
            ),
            Self::Output => message!(
                "se superó el límite de {output} bytes de salida",
                "the limit of {output} bytes of output was passed"
            ),
            Self::Source => message!(
                "se superó el límite de {source} bytes de código fuente",
                "the limit of {source} bytes of source was passed"
            ),
            Self::Errors => message!(
                "se superó el límite de errores: no se buscan más",
                "the limit on errors was passed: no more are sought"
            ),
            Self::Nesting => message!(
                "se superó el límite de {NESTING} niveles de anidamiento",
                "the limit of {NESTING} levels of nesting was passed"
            ),
            Self::Dimensions => message!(
                "se superó el límite de {DIMENSIONS} dimensiones",
                "the limit of {DIMENSIONS} dimensions was passed"
            ),
        }
    }
}
