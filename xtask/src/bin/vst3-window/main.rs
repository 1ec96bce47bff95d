//! A VST3 host that shows a bundle's editor under X11 while it plays, for the window tests.
//!
//! It takes the arguments and commands of `clap-window`, with a class's name for the id and no
//! input, and aborts if the plugin calls it on any thread but its own. Besides those commands:
//!
//! | Command | Does |
//! |---|---|
//! | `scale FACTOR` | may also come before `open` |
//! | `handlers` | counts what the plugin has in the run loop |

// The interfaces' names are Steinberg's. Each `unsafe` block calls a live object of the plugin
// with local variables.
#![allow(non_snake_case, clippy::undocumented_unsafe_blocks)]

#[cfg(target_os = "linux")]
mod audio;
#[cfg(target_os = "linux")]
mod callbacks;
#[cfg(target_os = "linux")]
#[path = "../../../../tests/vst3_changes/mod.rs"]
mod changes;
#[cfg(target_os = "linux")]
#[path = "../../frame.rs"]
mod frame;
#[cfg(target_os = "linux")]
mod host;

fn main() -> anyhow::Result<()> {
    #[cfg(target_os = "linux")]
    return host::run();
    #[cfg(not(target_os = "linux"))]
    anyhow::bail!("this host needs X11")
}
