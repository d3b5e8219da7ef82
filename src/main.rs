//! The `bioquad` program.

fn main() -> std::process::ExitCode {
    bioquad::main()
}
