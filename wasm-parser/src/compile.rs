//! Compiles a pack's parser to WebAssembly, with whichever suitable compiler the machine has.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

/// Compilers that can target WebAssembly and have a C library for it. Zig is one download on every system.
const COMPILERS: [&[&str]; 5] = [
    &["clang", "--target=wasm32-wasi", "-nostdlib", "-lc"],
    &["zig", "cc", "--target=wasm32-wasi", "-mexec-model=reactor"],
    &["python-zig", "cc", "--target=wasm32-wasi", "-mexec-model=reactor"],
    &["python3", "-m", "ziglang", "cc", "--target=wasm32-wasi", "-mexec-model=reactor"],
    &["py", "-m", "ziglang", "cc", "--target=wasm32-wasi", "-mexec-model=reactor"],
];

/// `-s` leaves out the names of functions and of source files.
const FLAGS: [&str; 5] = ["-Os", "-std=c11", "-DNDEBUG", "-s", "-Wl,--no-entry,-z,stack-size=65536"];

const REMEDY: &str = "making a pack file needs a C compiler for WebAssembly, on this machine only. \
    On Debian or Ubuntu: apt-get install clang lld wasi-libc. On any system: pipx install ziglang";

/// The module for the parser in a pack's `src` folder. `name` is the grammar's.
pub fn compile(src: &Path, name: &str) -> Result<Vec<u8>> {
    let work = tempfile::tempdir()?;
    let (bridge, module) = (work.path().join("bridge.c"), work.path().join("parser.wasm"));
    fs::write(&bridge, include_str!("bridge.c"))?;
    let sources = [src.join("parser.c"), src.join("scanner.c"), bridge];
    let mut failures = vec![REMEDY.to_owned()];
    for words in COMPILERS {
        let Ok(program) = which::which(words[0]) else { continue };
        let mut command = Command::new(program);
        command.args(&words[1..]).args(FLAGS).arg(format!("-DPL1_LANGUAGE=tree_sitter_{name}"));
        command.arg("-I").arg(src).args(sources.iter().filter(|path| path.is_file())).arg("-o").arg(&module);
        match run(&mut command) {
            Ok(()) => return Ok(fs::read(&module)?),
            Err(error) => failures.push(format!("{} failed: {error:#}", words[0])),
        }
    }
    bail!(failures.join("\n"))
}

fn run(command: &mut Command) -> Result<()> {
    let output = command.output().context("it did not start")?;
    ensure!(output.status.success(), "{:.1000}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(())
}
