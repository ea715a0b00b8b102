//! The `cmtrp` command.

fn main() -> std::process::ExitCode {
    cmtrp::cli::main(std::env::args_os(), None).into()
}
