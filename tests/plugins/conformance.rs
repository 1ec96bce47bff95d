//! What each format's specification asks of a plugin, and the framework leaves undone.

// Each block calls the plugin under test with live objects and local variables.
#![allow(clippy::undocumented_unsafe_blocks)]

use ::vst3::Steinberg::Vst::*;
use ::vst3::Steinberg::kResultOk;
use clack_extensions::ambisonic::PluginAmbisonic;
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::surround::PluginSurround;
use clack_host::prelude::ClapId;

use crate::host::*;
use crate::measure::*;

#[test]
fn vst3_refuses_a_rate_that_it_cannot_play_at_set_up() {
    let mut host = Host::new(VST3_INSTRUMENT);
    for (rate_hz, is_playable) in [
        (1_234_567.8, false),
        (999.0, false),
        (f64::NAN, false),
        (1234.5678, true),
        (768_000.0, true),
    ] {
        assert_eq!(host.vst3().set_up(Setup { rate_hz, ..STEREO }), is_playable, "{rate_hz} Hz");
    }
}

#[test]
fn the_vst3_controller_reads_back_its_value_and_leaves_the_sound_to_the_processor() {
    let mut host = Host::playing(VST3_EFFECT, "", STEREO);
    let id = host.parameter("level").id;
    host.format.set(id, 0.3);
    assert_eq!(host.format.get(id), 0.3);
    assert!(host.left(1000, &[]) == mono("", RATE_HZ, 1000));
    host.run(1, &[(0, set("level=-33"))]);
    assert_eq!(host.text("level"), "-33 dB");
}

#[test]
fn every_vst3_parameter_is_in_the_root_unit() {
    let mut host = Host::new(VST3_INSTRUMENT);
    let units = host.vst3().controller.cast::<IUnitInfo>().unwrap();
    let mut root: UnitInfo = unsafe { std::mem::zeroed() };
    unsafe {
        assert_eq!((units.getUnitCount(), units.getUnitInfo(0, &mut root)), (1, kResultOk));
        assert_ne!(units.getUnitInfo(1, &mut root), kResultOk);
    }
    assert_eq!((root.id, root.parentUnitId), (kRootUnitId, kNoParentUnitId));
    assert!(host.vst3().infos().iter().all(|info| info.unitId == kRootUnitId));
}

#[test]
fn named_options_are_marked_as_lists() {
    for plugin in PLUGINS {
        let host = Host::new(plugin);
        let are_lists = ["type", "steepness", "period", "seed", "level", "mute"]
            .map(|key| host.parameter(key).is_list);
        assert_eq!(are_lists, [true, true, true, false, false, false], "{plugin}");
    }
}

#[test]
fn clap_hosts_are_told_the_speakers_of_each_layout() {
    for plugin in [INSTRUMENT, EFFECT] {
        let mut host = Host::new(plugin);
        let clap = host.clap();
        let (configs, ports): (PluginAudioPortsConfig, PluginAudioPorts) =
            (clap.extension(), clap.extension());
        let (surround, ambisonic): (PluginSurround, PluginAmbisonic) =
            (clap.extension(), clap.extension());
        for (id, name, _, channels) in clap.configs().into_iter().filter(|config| config.3 > 2) {
            let (handle, mut buffer) = (clap.instance.plugin_handle(), AudioPortInfoBuffer::new());
            configs.select(&handle, ClapId::new(id)).unwrap();
            let kind = ports.get(&handle, 0, false, &mut buffer).unwrap().port_type.unwrap().0;
            if name.contains("ambisonics") {
                assert_eq!(kind, c"ambisonic");
                assert!(ambisonic.get_config(&handle, false, 0).is_some());
                continue;
            }
            let mut map = [0; 16];
            let map = surround.get_channel_map(&handle, false, 0, &mut map).as_raw().to_vec();
            assert_eq!((kind, map.len()), (c"surround", channels), "{name}");
            match &*name {
                "Quad" => assert_eq!(map, [0, 1, 4, 5]),
                "7.1.2" => assert_eq!(map, [0, 1, 2, 3, 4, 5, 9, 10, 18, 19]),
                _ => assert!(map.is_sorted_by(|a, b| a < b), "{name}"),
            }
        }
    }
}
