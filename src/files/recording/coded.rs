//! AIFF, FLAC, MP3, Ogg Vorbis and AAC in M4A, through `symphonia`.

use std::io::ErrorKind;

use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::decoder::{Block, Decoder, RecordingFormat};

const FORMATS: &str = "WAV, AIFF, FLAC, MP3, Ogg Vorbis or AAC in M4A";
/// Other data can hold what looks like the start of an MP3 frame. This many bad packets in a row
/// are the end of the sound.
const MOST_BAD_PACKETS: usize = 64;

struct Coded {
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track_id: u32,
    /// The sample rate and the channels of the last packet, and of the first.
    spec: (u32, usize),
    first_spec: Option<(u32, usize)>,
    /// Decoded to learn the format, and not yet handed over.
    first_block: Option<Block>,
    /// Frames that the header promises and that have not come.
    frames_due: u64,
    damage: Option<&'static str>,
}

pub fn open(source: Box<dyn MediaSource>) -> Result<(RecordingFormat, Box<dyn Decoder>), String> {
    let no_sound = || format!("it is not a sound file: expected {FORMATS}");
    let stream = MediaSourceStream::new(source, Default::default());
    let reader = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(|error| match error {
            Error::IoError(error) if error.kind() != ErrorKind::UnexpectedEof => error.to_string(),
            Error::Unsupported(why) if why.contains("probe") => no_sound(),
            error => format!("it is cut off, damaged or not a sound file ({error})"),
        })?;
    let track = reader.default_track(TrackType::Audio).ok_or("it has no sound track")?;
    let parameters = track.codec_params.as_ref().and_then(|it| it.audio()).ok_or_else(no_sound)?;
    let decoder = symphonia::default::get_codecs()
        .make_audio_decoder(parameters, &AudioDecoderOptions::default())
        .map_err(|_| format!("its codec is not one that is read: expected {FORMATS}"))?;
    let (track_id, frames) = (track.id, track.num_frames);
    // Without the tag that also gives the encoder's delay, an MP3's length is only a guess.
    let is_guess = parameters.codec == CODEC_ID_MP3 && track.delay.is_none();
    let mut coded = Coded {
        reader,
        decoder,
        track_id,
        spec: (0, 0),
        first_spec: None,
        first_block: None,
        frames_due: frames.filter(|_| !is_guess).unwrap_or(0),
        damage: None,
    };
    let mut block = Block::new();
    if !coded.read(&mut block)? {
        return Err(format!("it holds no sound that can be decoded: expected {FORMATS}"));
    }
    coded.first_spec = Some(coded.spec);
    coded.first_block = Some(block);
    let (sample_rate_hz, channels) = coded.spec;
    Ok((RecordingFormat { sample_rate_hz, channels, frames }.checked()?, Box::new(coded)))
}

impl Coded {
    /// Says whether there was another packet. One that is not the track's leaves the block empty.
    fn decode_packet(&mut self, block: &mut Block) -> Result<bool, Error> {
        block.iter_mut().for_each(Vec::clear);
        let Some(packet) = self.reader.next_packet()? else { return Ok(false) };
        if packet.track_id == self.track_id {
            let buffer = self.decoder.decode(&packet)?;
            self.spec = (buffer.spec().rate(), buffer.num_planes());
            if self.first_spec.is_some_and(|first| first != self.spec) {
                return Err(Error::ResetRequired);
            }
            buffer.copy_to_vecs_planar(block);
        }
        Ok(true)
    }
}

impl Decoder for Coded {
    fn read(&mut self, block: &mut Block) -> Result<bool, String> {
        if let Some(first) = self.first_block.take() {
            *block = first;
            return Ok(true);
        }
        let mut bad_packets = 0;
        self.damage = loop {
            match self.decode_packet(block) {
                Ok(true) => {
                    if let Some(frames @ 1..) = block.first().map(Vec::len) {
                        self.frames_due = self.frames_due.saturating_sub(frames as u64);
                        return Ok(true);
                    }
                }
                Ok(false) => break self.damage.or((self.frames_due > 0).then_some("is cut off")),
                Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    break Some("is cut off");
                }
                Err(Error::IoError(error)) if error.raw_os_error().is_some() => {
                    return Err(error.to_string());
                }
                Err(Error::ResetRequired) => break Some("goes on as another stream"),
                Err(_) if bad_packets == MOST_BAD_PACKETS => break self.damage,
                Err(_) => (self.damage, bad_packets) = (Some("is damaged"), bad_packets + 1),
            }
        };
        Ok(false)
    }

    fn damage(&self) -> Option<&'static str> {
        self.damage
    }
}
