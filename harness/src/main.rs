//! The `pl1` command.

fn main() -> std::process::ExitCode {
    pl1::main()
}
