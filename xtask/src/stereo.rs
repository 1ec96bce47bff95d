//! One stereo block through a CLAP plugin, for the hosts in `bin`.

#[path = "../../tests/clap_buffers/mod.rs"]
mod clap_buffers;

use clack_host::prelude::*;

/// `input` is interleaved; with none, the plugin gets no input port. The output is interleaved
/// little-endian `f32`.
pub fn process<H: HostHandlers>(
    processor: &mut StartedPluginAudioProcessor<H>,
    input: &[f32],
    frames: usize,
    events: &EventBuffer,
    sent: &mut EventBuffer,
) -> Result<Vec<u8>, PluginInstanceError> {
    let side = |side: usize| input.iter().copied().skip(side).step_by(2).collect::<Vec<_>>();
    let (mut sides, mut output) = ([side(0), side(1)], [vec![0.0; frames], vec![0.0; frames]]);
    let [inputs, outputs] =
        [&mut sides, &mut output].map(|bus| bus.iter_mut().map(Vec::as_mut_slice).collect());
    let inputs = if input.is_empty() { vec![] } else { vec![inputs] };
    clap_buffers::process(processor, [inputs, vec![outputs]], events, sent, None, |call| call())?;
    let samples = output[0].iter().zip(&output[1]).flat_map(|(left, right)| [left, right]);
    Ok(samples.flat_map(|sample| sample.to_le_bytes()).collect())
}
