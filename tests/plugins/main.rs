//! Both plugins, driven through the CLAP interface as a host drives them.

#![cfg(feature = "plugin")]

mod automation;
mod effect;
mod fuzz;
mod host;
mod identity;
#[path = "../measure/mod.rs"]
mod measure;
mod notes;
mod released;
mod state;
mod timeline;
