//! Leaves no draft or scratch folder behind when the command is stopped.

use glyphwalk_library::process::remove_unfinished;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

/// The process still dies of the signal, so that a shell's loop stops too.
pub fn clean_up_on_signals() {
    let signals = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = Signals::new(signals) else { return };
    std::thread::spawn(move || {
        signals.forever().for_each(|signal| remove_unfinished(|| drop(emulate_default_handler(signal))));
    });
}

/// As under `nohup`, which must stay so.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
