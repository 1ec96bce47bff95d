//! Renders a minute of band-limited pink noise in blocks, and measures its level.

use noisewright::{Error, Generator, NoiseType, Settings};

fn main() -> Result<(), Error> {
    let mut settings = Settings::default();
    settings.noise = NoiseType::Pink;
    settings.level_db = -18.0;
    settings.seed = Some(7);
    // Text works too, as it does in presets and on the command line.
    settings.set("low_cut", "500 Hz")?;
    settings.set("high_cut", "2k")?;

    let mut generator = Generator::new(48_000.0, 2, &settings)?;
    let (mut block, mut energy) = ([[0.0; 480]; 2], 0.0);
    while generator.position() < 60 * 48_000 {
        generator.render(&mut block);
        energy += block[0].iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>();
    }
    let rms_db = 10.0 * (energy / generator.position() as f64).log10();
    println!("Left channel: {rms_db:.2} dB RMS, set to {} dB", settings.level_db);
    Ok(())
}
