//! The default devices on Linux, reached without any system library.

use pulseaudio::protocol::stream::{BufferAttr, StreamFlags};
use pulseaudio::protocol::{
    ChannelMap, ChannelPosition, Command, CreatePlaybackStreamReply, CreateRecordStreamReply,
    DEFAULT_SINK, DEFAULT_SOURCE, GetSinkInfo, GetSourceInfo, PlaybackStreamParams, Prop, Props,
    RecordStreamParams, SampleFormat, SampleSpec, SinkInfo, SourceInfo,
};

use super::server::{Message, Server};
use super::{BUFFER_S, PIECE_S};

/// What either server offers when it has no device.
const DUMMY_SINK: &std::ffi::CStr = c"auto_null";

/// In the order of a WAV mask's bits.
const POSITIONS: [ChannelPosition; 18] = {
    use ChannelPosition::*;
    [
        FrontLeft,
        FrontRight,
        FrontCenter,
        Lfe,
        RearLeft,
        RearRight,
        FrontLeftOfCenter,
        FrontRightOfCenter,
        RearCenter,
        SideLeft,
        SideRight,
        TopCenter,
        TopFrontLeft,
        TopFrontCenter,
        TopFrontRight,
        TopRearLeft,
        TopRearCenter,
        TopRearRight,
    ]
};

pub(super) struct Speaker {
    /// Of the device.
    pub channels: u16,
    server: Server,
    stream: u32,
    /// What the server has asked for, less what it was sent.
    wanted_bytes: i64,
    has_gaps: bool,
}

impl Speaker {
    /// Channels that the WAV mask gives no place go to the device's own, in their order.
    pub fn open(sample_rate_hz: u32, channels: u16, mask: u32) -> Result<Self, String> {
        let mut server = Server::connect()?;
        let name = Some(DEFAULT_SINK.to_owned());
        let sink: SinkInfo =
            server.ask(&Command::GetSinkInfo(GetSinkInfo { index: None, name }))?;
        if sink.name.as_c_str() == DUMMY_SINK {
            return Err("no sound device: the sound server has only its dummy output".to_owned());
        }
        let present = u16::from(sink.channel_map.num_channels());
        let places = (0..).zip(POSITIONS).filter(|(bit, _)| mask >> bit & 1 == 1);
        let has_places = channels == 1 || mask.count_ones() == u32::from(channels);
        let channel_map = match channels {
            1 => ChannelMap::mono(),
            _ if has_places => ChannelMap::new(places.map(|(_, place)| place)),
            _ if channels <= present => {
                ChannelMap::new(sink.channel_map.into_iter().take(channels.into()))
            }
            _ => {
                return Err(format!(
                    "the output has {present} channels; type --channels {present}"
                ));
            }
        };
        let sample_spec = floats(sample_rate_hz, &channel_map);
        // Left to itself, the server would spread stereo over every speaker of a wider device.
        let fits =
            channel_map.into_iter().all(|place| sink.channel_map.into_iter().any(|it| it == place));
        let reply: CreatePlaybackStreamReply =
            server.ask(&Command::CreatePlaybackStream(PlaybackStreamParams {
                sample_spec,
                channel_map,
                buffer_attr: BufferAttr {
                    target_length: bytes_in(BUFFER_S, sample_spec),
                    minimum_request_length: bytes_in(PIECE_S, sample_spec),
                    ..BufferAttr::default()
                },
                props: named_stream(),
                flags: StreamFlags {
                    no_remix_channels: fits,
                    early_requests: true,
                    ..StreamFlags::default()
                },
                ..PlaybackStreamParams::default()
            }))?;
        let (stream, wanted_bytes) = (reply.channel, reply.requested_bytes.into());
        Ok(Self { channels: present, server, stream, wanted_bytes, has_gaps: false })
    }

    pub fn write(&mut self, samples: &[f32]) -> Result<(), String> {
        while self.wanted_bytes <= 0 {
            if let Message::Command(command) = self.server.receive()? {
                match *command {
                    Command::Request(request) => self.wanted_bytes += i64::from(request.length),
                    Command::Underflow(_) => self.has_gaps = true,
                    _ => {}
                }
            }
        }
        let bytes: Vec<_> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
        self.wanted_bytes -= bytes.len() as i64;
        self.server.send_samples(self.stream, &bytes)
    }

    /// Waits until all has been played, and tells whether the device ever ran dry before that.
    pub fn finish(mut self) -> Result<bool, String> {
        self.server.send(&Command::DrainPlaybackStream(self.stream))?;
        loop {
            if matches!(self.server.receive()?, Message::Command(it) if matches!(*it, Command::Reply))
            {
                return Ok(self.has_gaps);
            }
        }
    }
}

/// Records at the device's own rate, and all its channels.
pub(super) struct Microphone {
    pub sample_rate_hz: u32,
    pub channels: u16,
    server: Server,
}

impl Microphone {
    pub fn open() -> Result<Self, String> {
        let mut server = Server::connect()?;
        let name = Some(DEFAULT_SOURCE.to_owned());
        let source: SourceInfo =
            server.ask(&Command::GetSourceInfo(GetSourceInfo { index: None, name }))?;
        let sample_spec = floats(source.sample_spec.sample_rate, &source.channel_map);
        let fragment_size = bytes_in(PIECE_S, sample_spec);
        server.ask::<CreateRecordStreamReply>(&Command::CreateRecordStream(
            RecordStreamParams {
                sample_spec,
                channel_map: source.channel_map,
                source_index: Some(source.index),
                buffer_attr: BufferAttr { fragment_size, ..BufferAttr::default() },
                props: named_stream(),
                flags: StreamFlags { adjust_latency: true, ..StreamFlags::default() },
                ..RecordStreamParams::default()
            },
        ))?;
        Ok(Self {
            sample_rate_hz: sample_spec.sample_rate,
            channels: sample_spec.channels.into(),
            server,
        })
    }

    /// Waits for the next samples, and appends them.
    pub fn read(&mut self, samples: &mut Vec<f32>) -> Result<(), String> {
        loop {
            if let Message::Samples(bytes) = self.server.receive()? {
                samples.extend(bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes));
                return Ok(());
            }
        }
    }
}

fn floats(sample_rate: u32, map: &ChannelMap) -> SampleSpec {
    SampleSpec { format: SampleFormat::Float32Le, channels: map.num_channels(), sample_rate }
}

fn bytes_in(seconds: f64, spec: SampleSpec) -> u32 {
    (seconds * f64::from(spec.sample_rate)) as u32 * u32::from(spec.channels) * 4
}

/// What a volume control shows.
fn named_stream() -> Props {
    let mut props = Props::new();
    props.set(Prop::MediaName, c"Noise");
    props
}
