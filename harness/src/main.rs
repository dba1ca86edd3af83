//! The `pl1` command.

use std::process::ExitCode;

/// Linux and macOS give the main thread this much stack. Windows gives far less, too little for a deep syntax tree.
const STACK_BYTES: usize = 8 << 20;

fn main() -> ExitCode {
    if cfg!(not(windows)) {
        return pl1::main();
    }
    let thread = std::thread::Builder::new().name("main".into()).stack_size(STACK_BYTES).spawn(pl1::main);
    thread.expect("a thread can be started").join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
