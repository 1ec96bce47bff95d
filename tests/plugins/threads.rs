//! State and editor on the main thread, while another thread processes.

use egui_kittest::Harness;
use noisewright::{EditorTestHost, HeadlessEditor};

use crate::designs::load_curve;
use crate::host::*;
use crate::measure::*;

#[test]
fn state_and_editor_never_disturb_the_audio_thread() {
    // Half of one and half of the other would be 26 dB louder than either.
    let [plain, weighted] = ["level=-40", "level=-66 weighting=a high_cut=60"].map(|text| {
        let mut host = Host::playing(INSTRUMENT, text, STEREO);
        if text.contains("weighting") {
            load_curve(&mut host);
        }
        host.save()
    });
    let (mut host, presets) =
        (Host::playing(INSTRUMENT, "level=-40", STEREO), tempfile::tempdir().unwrap());
    let mut editor = HeadlessEditor::of_latest_plugin(presets.path()).unwrap();
    let mut window = Harness::builder()
        .with_size(EditorTestHost::SIZE)
        .with_context_setup(EditorTestHost::prepare)
        .build_ui(|ui| editor.show(ui));
    let peaks = host.clap().while_processing(|clap| {
        for state in [&weighted, &plain].repeat(50) {
            assert!(clap.load(state));
            window.step();
            assert!(!clap.save().is_empty());
        }
    });
    assert!((0.01..0.3).contains(&peak(&peaks)), "{}", peak(&peaks));
    host.run(48_000, &[]);
    assert_nulls(&host.left(512, &[]), &mono("level=-40", RATE_HZ, 48_512)[48_000..], "afterwards");
}
