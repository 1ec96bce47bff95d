//! How the two plugins appear to CLAP and VST3 hosts. Projects store these ids; never change them.

use nice_plug::prelude::{
    AudioIOLayout, ClapFeature, ClapPlugin, PortNames, RemoteControlsContext, RemoteControlsPage,
    RemoteControlsSection, Vst3Plugin, Vst3SubCategory, new_nonzero_u32, nice_export_clap,
    nice_export_vst3,
};

use super::params::Control;
use super::{Effect, Instrument, Noisewright};
use crate::settings::Param;

const PAGES: [(&str, &[Param]); 4] = {
    use Param::*;
    [
        ("Noise", &[Type, Level, Rate, Density, Chaos, Slew, Slope, Leak]),
        ("Filter", &[LowCut, HighCut, Steepness, Resonance, FullBand, Width, Channel, Seed]),
        (
            "Motion",
            &[
                Motion,
                MotionRate,
                MotionDepth,
                MotionSource,
                Base,
                Octaves,
                Lacunarity,
                Persistence,
            ],
        ),
        ("Trigger", &[Trigger, Attack, Release, Velocity, KeyTrack, Sync, Mode]),
    ]
};

/// Hosts take the first as the default.
pub const fn layouts(has_input: bool) -> [AudioIOLayout; 5] {
    const fn layout(name: &'static str, channels: u32, has_input: bool) -> AudioIOLayout {
        let channels = Some(new_nonzero_u32(channels));
        AudioIOLayout {
            main_input_channels: if has_input { channels } else { None },
            main_output_channels: channels,
            names: PortNames { layout: Some(name), ..PortNames::const_default() },
            ..AudioIOLayout::const_default()
        }
    }
    [
        layout("Stereo", 2, has_input),
        layout("Mono", 1, has_input),
        layout("Quad", 4, has_input),
        layout("5.1", 6, has_input),
        layout("7.1", 8, has_input),
    ]
}

impl<const IS_EFFECT: bool> ClapPlugin for Noisewright<IS_EFFECT> {
    const CLAP_ID: &'static str =
        if IS_EFFECT { "org.noisewright.effect" } else { "org.noisewright.instrument" };
    const CLAP_DESCRIPTION: Option<&'static str> = Some(if IS_EFFECT {
        "Calibrated noise as a test signal or a layer"
    } else {
        "Noise that is exactly the colour and level it says"
    });
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = {
        use ClapFeature::*;
        if IS_EFFECT {
            &[AudioEffect, Utility, Analyzer, Stereo, Mono, Surround]
        } else {
            &[Instrument, Synthesizer, Utility, Stereo, Mono, Surround]
        }
    };

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        for (name, params) in PAGES {
            context.add_section(name, |section| {
                section.add_page(name, |page| {
                    for &param in params {
                        match self.parameters.control(param) {
                            Some(Control::Travel(control)) => page.add_param(control),
                            Some(Control::Whole(control)) => page.add_param(control),
                            Some(Control::Toggle(control)) => page.add_param(control),
                            None => page.add_spacer(),
                        }
                    }
                });
            });
        }
    }
}

impl<const IS_EFFECT: bool> Vst3Plugin for Noisewright<IS_EFFECT> {
    const VST3_CLASS_ID: [u8; 16] =
        if IS_EFFECT { *b"NoisewrightEffct" } else { *b"NoisewrightInstr" };
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = {
        use Vst3SubCategory::*;
        if IS_EFFECT { &[Fx, Generator, Tools] } else { &[Instrument, Synth] }
    };
}

nice_export_clap!(Instrument, Effect);
nice_export_vst3!(Instrument, Effect);
