//! The engine's blocks, steady and at their worst.

mod blocks;
#[path = "../sounds/mod.rs"]
mod sounds;

use std::time::Duration;

use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .sample_size(20)
        .nresamples(2000)
        .configure_from_args();
    blocks::mono(&mut criterion);
    blocks::steady(&mut criterion);
    blocks::events(&mut criterion);
    blocks::curves(&mut criterion);
    blocks::automation(&mut criterion);
    blocks::activation(&mut criterion);
    criterion.final_summary();
}
