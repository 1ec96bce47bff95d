//! One call to a CLAP plugin's `process`, shared by the tests' host and by those in `xtask`.

use clack_host::events::event_types::TransportEvent;
use clack_host::prelude::*;

/// Each bus is a list of channels. `guard` goes round the call itself, and none of the host's work.
pub fn process<H: HostHandlers>(
    processor: &mut StartedPluginAudioProcessor<H>,
    [inputs, outputs]: [Vec<Vec<&mut [f32]>>; 2],
    events: &EventBuffer,
    sent: &mut EventBuffer,
    transport: Option<&TransportEvent>,
    guard: impl FnOnce(&mut dyn FnMut()),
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
    let inputs = input_ports.with_input_buffers(inputs);
    let mut outputs = output_ports.with_output_buffers(outputs);
    let mut result = None;
    guard(&mut || {
        let (events, sent) = (&events.as_input(), &mut sent.as_output());
        result = Some(processor.process(&inputs, &mut outputs, events, sent, None, transport));
    });
    result.expect("the guard makes the call")
}
