//! A parser as a WebAssembly module, so that one file serves every system and needs no C compiler.
//!
//! ```no_run
//! let module = pl1_wasm_parser::compile("calc/src".as_ref(), "calc")?;
//! let language: tree_sitter::Language = pl1_wasm_parser::load(&module)?;
//! # anyhow::Ok(())
//! ```
//!
//! A tree-sitter parser is tables and a lexer. The native runtime reads the module's tables where they lie, and the
//! module's lexer runs in the wasmi interpreter. tree-sitter's own WebAssembly support is not used, because it would
//! add Wasmtime and CMake to every build of pl1. This is a crate of its own so that the harness needs no `unsafe`.

mod compile;
mod lexer;
mod tables;

use std::sync::{Mutex, OnceLock};

use anyhow::{Context, Result};

pub use compile::compile;
use lexer::Instance;

/// How many different parsers one process can load. tree-sitter calls a lexer through a plain function pointer, which
/// cannot say which parser it is for, so each slot has functions of its own.
const SLOTS: usize = 8;

/// A loaded parser. It stays loaded until the process ends, as a shared library would.
struct Parser {
    wasm: Vec<u8>,
    module: wasmi::Module,
    /// A copy of the module's memory as it is at the start, which holds the tables.
    memory: &'static [u8],
    language: tree_sitter::Language,
}

static PARSERS: [OnceLock<Parser>; SLOTS] = [const { OnceLock::new() }; SLOTS];

/// Loads a module that [`compile`] made. Its tables are trusted, as those of a native parser are.
pub fn load(wasm: &[u8]) -> Result<tree_sitter::Language> {
    static LOADING: Mutex<()> = Mutex::new(());
    let _one_at_a_time = LOADING.lock();
    let slot = PARSERS
        .iter()
        .position(|slot| slot.get().is_none_or(|parser| parser.wasm == wasm))
        .with_context(|| format!("one process can load at most {SLOTS} different pack files"))?;
    if let Some(parser) = PARSERS[slot].get() {
        return Ok(parser.language.clone());
    }
    let module = wasmi::Module::new(&wasmi::Engine::default(), wasm)?;
    let mut instance = Instance::new(&module)?;
    let address = instance.language_address()?;
    let memory = aligned_copy(instance.memory());
    let language = tables::language(memory, address, lexer::functions_of(slot))?;
    Ok(PARSERS[slot].get_or_init(|| Parser { wasm: wasm.into(), module, memory, language }).language.clone())
}

/// A copy that lasts for ever, and in which each table is as well aligned as in the module's memory.
fn aligned_copy(bytes: &[u8]) -> &'static [u8] {
    const ALIGNMENT: usize = 16;
    let buffer = vec![0; bytes.len() + ALIGNMENT].leak();
    let start = buffer.as_ptr().align_offset(ALIGNMENT);
    let copy = &mut buffer[start..start + bytes.len()];
    copy.copy_from_slice(bytes);
    copy
}
