//! Turns Ctrl-C and its kin into a request, for work that has to tidy up before it stops.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, PoisonError};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// Handlers cannot be taken away again, so one set serves the whole process.
static HANDLERS: Mutex<Option<Flags>> = Mutex::new(None);

#[derive(Clone, Default)]
struct Flags {
    caught: Arc<AtomicUsize>,
    ends_at_once: Arc<AtomicBool>,
}

/// While one exists, the signals only ask the program to stop. There is one at a time.
pub struct Stop(Flags);

impl Stop {
    pub fn catch() -> io::Result<Self> {
        let mut handlers = HANDLERS.lock().unwrap_or_else(PoisonError::into_inner);
        let flags = handlers.clone().map_or_else(install, Ok)?;
        *handlers = Some(flags.clone());
        flags.ends_at_once.store(false, SeqCst);
        Ok(Self(flags))
    }

    pub fn signal(&self) -> Option<i32> {
        let signal = self.0.caught.load(SeqCst);
        (signal != 0).then_some(signal as i32)
    }
}

impl Drop for Stop {
    fn drop(&mut self) {
        self.0.ends_at_once.store(true, SeqCst);
    }
}

fn install() -> io::Result<Flags> {
    let flags = Flags::default();
    let catch = |signal| {
        flag::register_conditional_default(signal, flags.ends_at_once.clone())?;
        flag::register_usize(signal, flags.caught.clone(), signal as usize)
    };
    catch(SIGINT)?;
    catch(SIGTERM)?;
    // Under `nohup` there is no terminal, and a hang-up has to stay ignored.
    #[cfg(unix)]
    if io::IsTerminal::is_terminal(&io::stderr()) {
        catch(signal_hook::consts::SIGHUP)?;
    }
    Ok(flags)
}
