//! What only the library has: interleaving, notes, presets, and values beyond their ranges.

use noisewright::{Generator, Settings};

use crate::measure::{RATE_HZ, assert_near, render, rms_db};

fn generator(channels: usize, change: impl FnOnce(&mut Settings)) -> Generator {
    let mut settings = Settings::default();
    settings.seed = Some(7);
    change(&mut settings);
    Generator::new(RATE_HZ, channels, &settings).unwrap()
}

fn take(generator: &mut Generator, samples: usize) -> Vec<f32> {
    let mut samples = vec![9.0; samples];
    generator.render_interleaved(&mut samples);
    samples
}

#[test]
fn interleaved_frames_and_the_iterator_have_the_same_samples_as_planes() {
    let planes = render("", RATE_HZ, 3, 0, 1000);
    let wanted: Vec<_> = (0..3000).map(|at| planes[at % 3][at / 3]).collect();
    let mut whole = generator(3, |_| {});
    assert_eq!(take(&mut whole, 2102), [&wanted[..2100], &[9.0; 2]].concat());
    assert_eq!(take(&mut whole, 900), wanted[2100..]);
    assert!(generator(3, |_| {}).into_samples().take(3000).eq(wanted));
}

#[test]
fn a_seed_or_a_channel_of_0_is_held_at_1_and_any_channel_can_be_chosen() {
    let [zero, one] =
        [0, 1].map(|it| generator(2, |to| (to.seed, to.channel) = (Some(it), Some(it))));
    assert_eq!(zero.seed(), 1);
    assert!(zero.into_samples().take(999).eq(one.into_samples().take(999)));
    let frames = take(&mut generator(32, |it| it.channel = Some(20)), 3200);
    assert!(frames.iter().enumerate().all(|(at, &sample)| (sample != 0.0) == (at % 32 == 19)));
}

#[test]
fn check_names_a_value_that_would_be_held() {
    let checked = |change: fn(&mut Settings)| {
        let mut settings = Settings::default();
        change(&mut settings);
        settings.check().map_err(|error| error.to_string())
    };
    assert_eq!(checked(|it| it.channel = Some(64)), Ok(()));
    assert_eq!(
        checked(|it| it.channel = Some(65)).unwrap_err(),
        "channel = 65: expected all or 1 to 64"
    );
    assert_eq!(
        checked(|it| it.seed = Some(0)).unwrap_err(),
        "seed = 0: expected auto or 1 to 999999"
    );
    assert!(checked(|it| it.high_cut_hz = Some(0.0)).unwrap_err().starts_with("high_cut = 0:"));
    assert!(checked(|it| it.level_db = f64::NAN).unwrap_err().starts_with("level = NaN:"));
}

#[test]
fn notes_open_the_envelope_and_there_is_silence_around_them() {
    let mut generator = generator(1, |settings| {
        for (id, text) in [("type", "white"), ("release", "10 ms")] {
            settings.set(id, text).unwrap();
        }
    });
    generator.note_off();
    assert!(generator.note_on(128, 1.0).is_err() && generator.note_on(60, f32::NAN).is_err());
    assert_eq!(take(&mut generator, 4800), [0.0; 4800]);
    generator.note_on(60, 1.0).unwrap();
    assert_near(rms_db(&take(&mut generator, 24_000)[480..]), -20.0, 0.1, "the note");
    generator.note_off();
    assert_eq!(take(&mut generator, 4800)[600..], [0.0; 4200]);
}

#[cfg(feature = "cli")]
#[test]
fn presets_tempo_and_notes_give_the_samples_of_the_command_line() {
    use noisewright::Preset;
    assert!(Preset::factory_names().all(|name| Preset::factory(name).is_ok()));
    assert!(Preset::factory("drizzle").is_err() && "level = loud".parse::<Preset>().is_err());
    for (name, flags) in
        [("speech", ""), ("sixteenth-gate", ""), ("tuned-tom", "--note 1s --key 64")]
    {
        let mut preset = Preset::factory(name).unwrap();
        preset.settings.seed = Some(7);
        let mut generator = preset.generator(RATE_HZ, 2).unwrap();
        generator.set_bpm(133.0).unwrap();
        if !flags.is_empty() {
            generator.note_on(64, 1.0).unwrap();
        }
        let line = format!("render - --seed 7 --bpm 133 -d 0.5 -p {name} {flags}");
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_noisewright"));
        let file = command.args(line.split_whitespace()).output().unwrap().stdout;
        let words = file[file.len() - 4 * 48_000..].as_chunks().0;
        let wanted: Vec<_> = words.iter().map(|&word| f32::from_le_bytes(word)).collect();
        assert!(rms_db(&wanted) > -50.0 && take(&mut generator, 48_000) == wanted, "{name}");
    }
}
