//! Plays five seconds of rain on the default output.

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use noisewright::Preset;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let device = cpal::default_host().default_output_device().ok_or("there is no output")?;
    let config = device.default_output_config()?.config();
    let rain = Preset::factory("rain")?;
    let mut generator = rain.generator(config.sample_rate.into(), config.channels.into())?;
    let fill = move |samples: &mut [f32], _: &_| generator.render_interleaved(samples);
    let stream = device.build_output_stream(config, fill, |error| eprintln!("{error}"), None)?;
    stream.play()?;
    std::thread::sleep(std::time::Duration::from_secs(5));
    Ok(())
}
