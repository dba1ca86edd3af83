//! Runs a module's lexer and external scanner when the native runtime asks for a token. bridge.c is the other side.

use std::cell::RefCell;
use std::ffi::c_void;
use std::{ptr, slice};

use anyhow::{Context, Result};
use wasmi::{Caller, ExternType, Linker, Memory, Module, Store, TypedFunc};

use super::{PARSERS, Parser, SLOTS};

/// `TREE_SITTER_SERIALIZATION_BUFFER_SIZE`: the most bytes that an external scanner's state may take.
const MAX_STATE: usize = 1024;

/// The start of `struct TSLexer`, in tree-sitter's parser.h.
#[repr(C)]
struct TsLexer {
    lookahead: i32,
    result_symbol: u16,
    advance: unsafe extern "C" fn(*mut Self, bool),
    mark_end: unsafe extern "C" fn(*mut Self),
    get_column: unsafe extern "C" fn(*mut Self) -> u32,
    is_at_included_range_start: unsafe extern "C" fn(*const Self) -> bool,
    eof: unsafe extern "C" fn(*const Self) -> bool,
}

/// The runtime's lexer while a token is being read, and null at other times.
struct Reading(*mut TsLexer);

impl Reading {
    fn lexer(&self) -> Result<*mut TsLexer, wasmi::Error> {
        if self.0.is_null() { Err(wasmi::Error::new("it read text between two tokens")) } else { Ok(self.0) }
    }
}

/// Takes the lookahead and a state, or the address of the valid symbols. Gives the symbol found, or -1.
type Lex = TypedFunc<(i32, u32), i32>;

/// A running copy of a module. Each thread has its own.
pub struct Instance {
    store: Store<Reading>,
    memory: Memory,
    language: TypedFunc<(), u32>,
    /// Where the external scanner's state is passed.
    buffer: usize,
    lex: Lex,
    lex_keyword: Lex,
    scan: Lex,
    serialize: TypedFunc<(), u32>,
    deserialize: TypedFunc<u32, ()>,
}

impl Instance {
    pub fn new(module: &Module) -> Result<Self> {
        let mut store = Store::new(module.engine(), Reading(ptr::null_mut()));
        let instance = linker_for(module)?.instantiate_and_start(&mut store, module)?;
        // Some C libraries have constructors to run first.
        if let Ok(initialize) = instance.get_typed_func::<(), ()>(&store, "_initialize") {
            initialize.call(&mut store, ())?;
        }
        Ok(Self {
            memory: instance.get_memory(&store, "memory").context("its parser has no memory")?,
            language: instance.get_typed_func(&store, "language")?,
            buffer: instance.get_typed_func::<(), u32>(&store, "buffer")?.call(&mut store, ())? as usize,
            lex: instance.get_typed_func(&store, "lex")?,
            lex_keyword: instance.get_typed_func(&store, "lex_keyword")?,
            scan: instance.get_typed_func(&store, "scan")?,
            serialize: instance.get_typed_func(&store, "serialize")?,
            deserialize: instance.get_typed_func(&store, "deserialize")?,
            store,
        })
    }

    pub fn language_address(&mut self) -> Result<u32> {
        Ok(self.language.call(&mut self.store, ())?)
    }

    pub fn memory(&self) -> &[u8] {
        self.memory.data(&self.store)
    }

    /// Reads one token with `function`, and says whether there was one.
    ///
    /// # Safety
    /// `lexer` must be the one that the runtime passed to the function now running.
    unsafe fn read_token(&mut self, function: Lex, lexer: *mut TsLexer, argument: u32) -> Result<bool> {
        self.store.data_mut().0 = lexer;
        let symbol = function.call(&mut self.store, (unsafe { (*lexer).lookahead }, argument));
        self.store.data_mut().0 = ptr::null_mut();
        let Ok(symbol) = u16::try_from(symbol?) else { return Ok(false) };
        unsafe { (*lexer).result_symbol = symbol };
        Ok(true)
    }
}

/// Gives a module the text that is being read, and nothing else of the machine.
fn linker_for(module: &Module) -> Result<Linker<Reading>> {
    let mut linker = Linker::new(module.engine());
    // SAFETY, for each of these: `Reading::lexer` gives only the lexer with which the runtime is now waiting.
    linker.func_wrap("pl1", "advance", |caller: Caller<Reading>, skip: i32| {
        caller.data().lexer().map(|lexer| unsafe {
            ((*lexer).advance)(lexer, skip != 0);
            (*lexer).lookahead
        })
    })?;
    linker.func_wrap("pl1", "mark_end", |caller: Caller<Reading>| {
        caller.data().lexer().map(|lexer| unsafe { ((*lexer).mark_end)(lexer) })
    })?;
    linker.func_wrap("pl1", "get_column", |caller: Caller<Reading>| {
        caller.data().lexer().map(|lexer| unsafe { ((*lexer).get_column)(lexer) })
    })?;
    linker.func_wrap("pl1", "eof", |caller: Caller<Reading>| {
        caller.data().lexer().map(|lexer| i32::from(unsafe { ((*lexer).eof)(lexer) }))
    })?;
    linker.func_wrap("pl1", "is_at_included_range_start", |caller: Caller<Reading>| {
        caller.data().lexer().map(|lexer| i32::from(unsafe { ((*lexer).is_at_included_range_start)(lexer) }))
    })?;
    // The C library may name system calls that a lexer never makes.
    for import in module.imports().filter(|import| import.module() != "pl1") {
        let ExternType::Func(signature) = import.ty() else { continue };
        let refusal = format!("it called {}, and a pack file may not", import.name());
        linker.func_new(import.module(), import.name(), signature.clone(), move |_, _, _| {
            Err(wasmi::Error::new(refusal.clone()))
        })?;
    }
    Ok(linker)
}

/// What the runtime calls in place of a native parser's functions.
pub struct Functions {
    pub lex: *const c_void,
    pub lex_keyword: *const c_void,
    /// `create`, `destroy`, `scan`, `serialize` and `deserialize`. The module keeps its own scanner, so the first two
    /// are null.
    pub external_scanner: [*const c_void; 5],
}

pub fn functions_of(slot: usize) -> Functions {
    fn of<const SLOT: usize>() -> Functions {
        let none = ptr::null();
        Functions {
            lex: lex::<SLOT> as _,
            lex_keyword: lex_keyword::<SLOT> as _,
            external_scanner: [none, none, scan::<SLOT> as _, serialize::<SLOT> as _, deserialize::<SLOT> as _],
        }
    }
    let all: [fn() -> Functions; SLOTS] = [of::<0>, of::<1>, of::<2>, of::<3>, of::<4>, of::<5>, of::<6>, of::<7>];
    all[slot]()
}

/// Calls this thread's instance of a parser.
///
/// An error cannot pass through tree-sitter's C code, and any answer made up here could become a wrong verdict. So a
/// lexer that fails ends the process, as a native one that crashes would.
fn with_instance<T>(slot: usize, call: impl FnOnce(&mut Instance, &Parser) -> Result<T>) -> T {
    thread_local! {
        static INSTANCES: RefCell<[Option<Instance>; SLOTS]> = const { RefCell::new([const { None }; SLOTS]) };
    }
    let answer = INSTANCES.with_borrow_mut(|instances| {
        let parser = PARSERS[slot].get().context("it is not loaded")?;
        let instance = match &mut instances[slot] {
            Some(instance) => instance,
            vacant => vacant.insert(Instance::new(&parser.module)?),
        };
        call(instance, parser)
    });
    answer.unwrap_or_else(|error| {
        eprintln!("pl1: the lexer in the pack file failed: {error:#}");
        std::process::exit(2)
    })
}

unsafe extern "C" fn lex<const SLOT: usize>(lexer: *mut TsLexer, state: u16) -> bool {
    with_instance(SLOT, |instance, _| unsafe { instance.read_token(instance.lex, lexer, state.into()) })
}

unsafe extern "C" fn lex_keyword<const SLOT: usize>(lexer: *mut TsLexer, state: u16) -> bool {
    with_instance(SLOT, |instance, _| unsafe { instance.read_token(instance.lex_keyword, lexer, state.into()) })
}

unsafe extern "C" fn scan<const SLOT: usize>(_: *mut c_void, lexer: *mut TsLexer, valid_symbols: *const bool) -> bool {
    with_instance(SLOT, |instance, parser| {
        // The runtime points into the copy of the module's memory, so the offset is an address in the module.
        let address = u32::try_from(valid_symbols.addr() - parser.memory.as_ptr().addr())?;
        unsafe { instance.read_token(instance.scan, lexer, address) }
    })
}

unsafe extern "C" fn serialize<const SLOT: usize>(_: *mut c_void, buffer: *mut u8) -> u32 {
    with_instance(SLOT, |instance, _| {
        let length = instance.serialize.call(&mut instance.store, ())?;
        // SAFETY: the runtime's buffer has this size.
        let buffer = unsafe { slice::from_raw_parts_mut(buffer, MAX_STATE) };
        let state = buffer.get_mut(..length as usize).context("its state is too long")?;
        instance.memory.read(&instance.store, instance.buffer, state)?;
        Ok(length)
    })
}

unsafe extern "C" fn deserialize<const SLOT: usize>(_: *mut c_void, state: *const u8, length: u32) {
    with_instance(SLOT, |instance, _| {
        if length > 0 {
            // SAFETY: the runtime passes back the bytes that `serialize` gave it.
            let state = unsafe { slice::from_raw_parts(state, length as usize) };
            instance.memory.write(&mut instance.store, instance.buffer, state)?;
        }
        Ok(instance.deserialize.call(&mut instance.store, length)?)
    });
}
