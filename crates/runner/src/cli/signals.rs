//! Ctrl-C and its relatives cancel the work, so that its best so far is still written.

use anyhow::{Context, Result};

use crate::control::Control;

/// The exit status of a program that Ctrl-C has ended.
pub const INTERRUPTED: u8 = 130;

/// From now on a signal cancels `control`. A second Ctrl-C ends the process.
pub fn catch(control: &Control) -> Result<()> {
    let token = control.unwatched();
    let handler = move || {
        if token.is_cancelled() {
            std::process::exit(INTERRUPTED.into());
        }
        token.cancel();
    };
    ctrlc::set_handler(handler).context("cannot catch Ctrl-C")?;
    #[cfg(unix)]
    {
        use std::io::IsTerminal;

        use signal_hook::consts::{SIGHUP, SIGTERM};
        // `nohup` ignores hang-ups, and takes standard error off the terminal.
        let hang_up = std::io::stderr().is_terminal().then_some(SIGHUP);
        for signal in hang_up.into_iter().chain([SIGTERM]) {
            signal_hook::flag::register(signal, control.cancelled.clone()).context("cannot catch signals")?;
        }
    }
    Ok(())
}
