//! FLAC, raw samples, speaker masks and loop points.

use std::fs::File;

use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::formats::TrackType;
use symphonia::core::io::MediaSourceStream;

use crate::shell::{Shell, chunk};

/// The sample rate and the interleaved samples, whose MD5 is checked.
fn decode_flac(file: File) -> (u32, Vec<f32>) {
    let stream = MediaSourceStream::new(Box::new(file), Default::default());
    let probe = symphonia::default::get_probe();
    let mut reader =
        probe.probe(&Default::default(), stream, Default::default(), Default::default()).unwrap();
    let track = reader.default_track(TrackType::Audio).unwrap();
    let parameters = track.codec_params.as_ref().unwrap().audio().unwrap().clone();
    let options = AudioDecoderOptions::default().verify(true);
    let mut decoder =
        symphonia::default::get_codecs().make_audio_decoder(&parameters, &options).unwrap();
    let (mut samples, mut block) = (Vec::new(), Vec::<f32>::new());
    while let Some(packet) = reader.next_packet().unwrap() {
        decoder.decode(&packet).unwrap().copy_to_vec_interleaved(&mut block);
        samples.extend(&block);
    }
    assert_eq!(decoder.finalize().verify_ok, Some(true));
    (parameters.sample_rate.unwrap(), samples)
}

#[test]
fn flac_holds_the_samples_of_the_wav_at_every_rate_and_length() {
    let shell = Shell::new();
    for flags in [
        "-d 1.5",
        "-d 4 --mono --seed 7",
        "-d 1 --loop --width 0 --format s16 -r 44100",
        "-d 1frames",
        "-d 4096frames -c 3",
        "-d 4097frames -c 5.1 --channel lfe",
        "-d 4200frames --mono -r 8001 -t brown",
        "-d 0.1 -c 7.1 -r 192k -t dust",
        "-d 0.1 -r 384k --level 0 -t violet",
        "-d 0.1 -r 655350 --level 0 -t sample-hold",
        "-d 0.1 -r 100003 --level -130",
    ] {
        shell.succeed(&format!("render a.flac --force --seed 1 {flags}"));
        let wav = shell.render(&format!("--format s24 {flags}"));
        assert!(shell.bytes("a.flac").len() < 3 * wav.samples().count() + 2000, "{flags}");
        let frames = 0..wav.channels[0].len();
        let samples =
            frames.flat_map(|frame| wav.channels.iter().map(move |channel| channel[frame]));
        let decoded = decode_flac(File::open(shell.path("a.flac")).unwrap());
        assert!(decoded == (wav.spec.sample_rate, samples.collect()), "{flags}");
    }
}

#[test]
fn raw_is_the_samples_alone() {
    let shell = Shell::new();
    for (name, flags) in [("a.raw", ""), ("a.PCM", "--format s24 --mono --loop")] {
        let flags = format!("--seed 1 --duration 1001frames {flags}");
        assert!(shell.succeed(&format!("render {name} {flags}")).stderr.contains("little-endian"));
        let wav = shell.succeed(&format!("render - {flags}")).stdout;
        assert!(chunk(&wav, "data") == Some(&shell.bytes(name)));
    }
}

#[test]
fn what_cannot_be_written_as_it_is_named_is_wav_with_every_sample() {
    let shell = Shell::new();
    for (name, flags) in [("a.mp3", ""), ("a.flac", "--format f32"), ("b.flac", "--channels 9")] {
        shell.succeed(&format!("render {name} --seed 1 -d 0.1 {flags}"));
        let wav = shell.succeed(&format!("render - --seed 1 -d 0.1 {flags}")).stdout;
        assert!(chunk(&shell.bytes(name), "data") == chunk(&wav, "data"));
    }
}

#[test]
fn a_layout_gives_its_speaker_mask() {
    let shell = Shell::new();
    for (layout, channels, mask) in [
        ("3", 3, 0),
        ("4", 4, 0x33),
        ("6", 6, 0x3f),
        ("8", 8, 0x63f),
        ("12", 12, 0),
        ("3.0", 3, 0x7),
        ("quad", 4, 0x33),
        ("5.0", 5, 0x37),
        ("5.1", 6, 0x3f),
        ("7.1", 8, 0x63f),
        ("5.1.2", 8, 0x503f),
        ("5.1.4", 10, 0x2_d03f),
        ("7.1.2", 10, 0x563f),
        ("7.1.4", 12, 0x2_d63f),
        ("9.1.6", 16, 0x2_d6ff),
        ("third-order", 16, 0_u32),
    ] {
        let wav = shell.succeed(&format!("render - -d 1frames --channels {layout}")).stdout;
        let fields = chunk(&wav, "fmt ").unwrap();
        assert_eq!((fields[2], &fields[20..24]), (channels, &mask.to_le_bytes()[..]), "{layout}");
    }
}

#[test]
fn only_a_loop_has_loop_points_and_they_include_its_last_frame() {
    let shell = Shell::new();
    shell.succeed("render loop.wav -d 1001frames --mono --format s24 --loop");
    shell.succeed("render once.wav -d 1001frames");
    let file = shell.bytes("loop.wav");
    let fields =
        chunk(&file, "smpl").unwrap().as_chunks().0.iter().copied().map(u32::from_le_bytes);
    assert_eq!(fields.collect::<Vec<_>>(), [0, 0, 20_833, 60, 0, 0, 0, 1, 0, 0, 0, 0, 1000, 0, 0]);
    assert_eq!(chunk(&shell.bytes("once.wav"), "smpl"), None);
}
