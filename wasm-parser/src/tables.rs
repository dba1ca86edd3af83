//! Makes a language that the native runtime can use from the one in a module's memory.
//!
//! The tables hold only small integers, which WebAssembly lays out as little-endian machines do. So they are used in
//! place, and only the pointers to them are translated.

use std::ffi::c_void;
use std::ptr;

use anyhow::{Context, Result, ensure};

use super::lexer::Functions;

/// The version of tree-sitter's binary interface that [`TsLanguage`] describes.
const ABI_VERSION: u32 = 15;

/// `struct TSLanguage` of tree-sitter's parser.h. `P` is a pointer: `u32` in a module.
///
/// Neighbouring fields that are treated alike are written as one array.
#[repr(C)]
struct TsLanguage<P> {
    abi_version: u32,
    symbol_count: u32,
    alias_count: u32,
    token_count: u32,
    external_token_count: u32,
    state_and_production_counts: [u32; 3],
    field_count: u32,
    max_alias_sequence_length: u16,
    parse_tables: [P; 4],
    symbol_names: P,
    field_names: P,
    field_symbol_and_lex_mode_tables: [P; 7],
    lex_fn: P,
    keyword_lex_fn: P,
    keyword_capture_token: u16,
    external_scanner_tables: [P; 2],
    external_scanner_functions: [P; 5],
    primary_state_ids: P,
    name: P,
    reserved_words: P,
    max_reserved_word_set_size: u16,
    supertype_count: u32,
    supertype_tables: [P; 3],
    metadata: [u8; 3],
}

type Pointer = *const c_void;

/// The language at an address of `memory`, with `functions` in place of the module's own.
pub fn language(memory: &'static [u8], address: u32, functions: Functions) -> Result<tree_sitter::Language> {
    ensure!(cfg!(target_endian = "little"), "pack files need a little-endian processor");
    let bytes = bytes_at(memory, address, size_of::<TsLanguage<u32>>())?;
    // SAFETY: the slice is as long as the struct, in which every bit pattern is valid.
    let module: TsLanguage<u32> = unsafe { ptr::read_unaligned(bytes.as_ptr().cast()) };
    let version = module.abi_version;
    ensure!(version == ABI_VERSION, "its parser has tree-sitter's ABI {version}; run `pl1 language build` on the pack");

    let table = |address: u32| native(memory, address);
    let if_present = |address: u32, function: Pointer| if address == 0 { ptr::null() } else { function };
    let has_scanner = module.external_token_count > 0;
    let native = TsLanguage::<Pointer> {
        abi_version: module.abi_version,
        symbol_count: module.symbol_count,
        alias_count: module.alias_count,
        token_count: module.token_count,
        external_token_count: module.external_token_count,
        state_and_production_counts: module.state_and_production_counts,
        field_count: module.field_count,
        max_alias_sequence_length: module.max_alias_sequence_length,
        parse_tables: module.parse_tables.map(table),
        symbol_names: names(memory, module.symbol_names, module.symbol_count + module.alias_count)?,
        // Fields are numbered from 1.
        field_names: names(memory, module.field_names, module.field_count + 1)?,
        field_symbol_and_lex_mode_tables: module.field_symbol_and_lex_mode_tables.map(table),
        lex_fn: functions.lex,
        keyword_lex_fn: if_present(module.keyword_lex_fn, functions.lex_keyword),
        keyword_capture_token: module.keyword_capture_token,
        external_scanner_tables: module.external_scanner_tables.map(table),
        external_scanner_functions: if has_scanner { functions.external_scanner } else { [ptr::null(); 5] },
        primary_state_ids: table(module.primary_state_ids),
        name: table(module.name),
        reserved_words: table(module.reserved_words),
        max_reserved_word_set_size: module.max_reserved_word_set_size,
        supertype_count: module.supertype_count,
        supertype_tables: module.supertype_tables.map(table),
        metadata: module.metadata,
    };
    // SAFETY: the struct has TSLanguage's layout, and neither it nor anything that it points to is ever freed.
    Ok(unsafe { tree_sitter::Language::from_raw(Box::into_raw(Box::new(native)).cast_const().cast()) })
}

fn bytes_at(memory: &[u8], address: u32, length: usize) -> Result<&[u8]> {
    memory.get(address as usize..).and_then(|rest| rest.get(..length)).context("its parser's tables are cut short")
}

fn native(memory: &'static [u8], address: u32) -> Pointer {
    if address == 0 { ptr::null() } else { memory.as_ptr().wrapping_add(address as usize).cast() }
}

/// An array of C strings. Unlike the other tables it holds pointers, so it is made anew.
fn names(memory: &'static [u8], address: u32, count: u32) -> Result<Pointer> {
    if address == 0 {
        return Ok(ptr::null());
    }
    let (addresses, _) = bytes_at(memory, address, count as usize * size_of::<u32>())?.as_chunks();
    let names: Vec<Pointer> = addresses.iter().map(|bytes| native(memory, u32::from_le_bytes(*bytes))).collect();
    Ok(names.leak().as_ptr().cast())
}
