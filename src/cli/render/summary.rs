//! What `render` says of the file that it wrote.

use super::request::Request;
use crate::files::audio::encode::Encoder;
use crate::files::audio::layout::Layout;
use crate::files::audio::writer::Container;

pub(super) fn lines(name: &str, request: &Request, encoder: &Encoder) -> Vec<String> {
    let Layout { format, channels, sample_rate_hz, .. } = request.layout;
    let seconds = (request.layout.seconds() * 1e6).round() / 1e6;
    let mut lines = vec![format!("{name}: {seconds} s of {}", request.sound.describe())];
    if request.container == Container::Raw {
        let channels = if channels == 1 { "mono".into() } else { format!("{channels} channels") };
        lines.push(format!("no header: {format} little-endian, {sample_rate_hz} Hz, {channels}"));
    }
    if encoder.peak > 0.0 {
        lines.push(levels(request, encoder));
    }
    lines
}

/// Channels that `--channel` silences do not count towards the RMS.
fn levels(Request { sound, layout, .. }: &Request, encoder: &Encoder) -> String {
    let channel = sound.settings.channel;
    let sounding = if channel.is_some() { 1.0 } else { f64::from(layout.channels) };
    let power = encoder.energy / (layout.frames as f64 * sounding);
    let rms_db = 10.0 * power.log10();
    // AES17 calls the level of a full-scale sine 0 dB.
    let aes17_db = 10.0 * (2.0 * power).log10();
    let peak_db = 20.0 * f64::from(encoder.peak).log10();
    let place =
        channel.map_or(String::new(), |number| match sound.channel_name(number as usize - 1) {
            Some(name) => format!("channel {number} ({name}): "),
            None => format!("channel {number}: "),
        });
    format!(
        "{place}RMS {rms_db:.2} dB (AES17 {aes17_db:.2} dB), peak {peak_db:.2} dB, \
         crest factor {:.2} dB",
        peak_db - rms_db
    )
}
