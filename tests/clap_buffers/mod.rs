//! One call to a CLAP plugin's `process`, shared by the tests' host and by those in `xtask`.

use clack_host::events::event_types::TransportEvent;
use clack_host::prelude::*;

/// Each bus is a list of channels.
pub fn process<H: HostHandlers>(
    processor: &mut StartedPluginAudioProcessor<H>,
    [inputs, outputs]: [Vec<Vec<&mut [f32]>>; 2],
    events: &EventBuffer,
    sent: &mut EventBuffer,
    transport: Option<&TransportEvent>,
) -> Result<ProcessStatus, PluginInstanceError> {
    let [mut input_ports, mut output_ports] = [&inputs, &outputs]
        .map(|buses| AudioPorts::with_capacity(buses.iter().map(Vec::len).sum(), buses.len()));
    let inputs = inputs.into_iter().map(|bus| AudioPortBuffer {
        latency: 0,
        channels: AudioPortBufferType::f32_input_only(bus.into_iter().map(InputChannel::variable)),
    });
    let outputs = outputs.into_iter().map(|bus| AudioPortBuffer {
        latency: 0,
        channels: AudioPortBufferType::f32_output_only(bus),
    });
    processor.process(
        &input_ports.with_input_buffers(inputs),
        &mut output_ports.with_output_buffers(outputs),
        &events.as_input(),
        &mut sent.as_output(),
        None,
        transport,
    )
}
