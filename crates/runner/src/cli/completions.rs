use anyhow::Result;
use clap_complete::Shell;

use super::args::Exit;
use super::console;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  cmtrp completions bash > ~/.local/share/bash-completion/completions/cmtrp"
)]
pub struct Args {
    shell: Shell,
}

pub fn execute(args: &Args, mut program: clap::Command) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "cmtrp", &mut script);
    console::print(String::from_utf8(script)?)?;
    Ok(Exit::Done)
}
