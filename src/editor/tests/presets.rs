use super::*;
use crate::files::preset::Store;

impl User {
    fn store(&self) -> Store {
        Store::at(self.presets.path().into())
    }

    fn add_preset(&self, name: &str, text: &str) {
        std::fs::write(self.presets.path().join(format!("{name}.toml")), text).unwrap();
    }

    fn choose(&mut self, name: &str) {
        self.click("Preset");
        self.click(&format!("Preset: {name}"));
    }
}

#[test]
fn loading_sends_one_gesture_for_each_value_that_changes_and_keeps_the_seed() {
    let mut user = User::of(Face::Instrument, &[("width", "5"), ("seed", "9")]);
    user.add_preset("Mine", "type = 'white'\nlevel = -20\ntrigger = 'input'\nmode = 'add'");
    user.choose("Mine");
    let note = Param::Trigger.range().parse("note").unwrap();
    let wanted =
        [gesture(Param::Type, 0.0), gesture(Param::Width, 100.0), gesture(Param::Trigger, note)];
    assert_eq!(user.calls(), wanted.concat());
    assert_eq!(user.value_of("Preset"), "Mine");
    user.turn_wheel("Level", 1.0);
    user.harness.step();
    assert_eq!(user.value_of("Preset"), "Mine (edited)");
}

#[test]
fn the_arrows_go_round_every_factory_preset_and_a_new_window_finds_its_name() {
    let mut user = User::of(Face::Effect, &[("width", "5")]);
    let (store, mut names) = (user.store(), Vec::new());
    for entry in store.list() {
        user.click("Next preset");
        assert_eq!(user.settings(), store.load(&entry.name).unwrap().apply(&Settings::default()));
        names.push(entry.name);
    }
    user.click("Next preset");
    assert_eq!(user.value_of("Preset"), names[0]);
    user.click("Previous preset");
    let reopened = User::with(Face::Effect, user.settings(), 48_000.0, Rig::SIZE);
    assert_eq!(Some(&reopened.value_of("Preset")), names.last());
}

#[test]
fn a_preset_is_saved_under_a_typed_name_and_loads_again() {
    let mut user =
        User::of(Face::Effect, &[("type", "dust"), ("density", "12.5"), ("mode", "add")]);
    let saved = user.settings();
    user.click("Save preset");
    user.type_text("Rain / roof");
    user.press(Key::Enter);
    assert_eq!((user.value_of("Preset"), user.calls()), ("Rain / roof".to_owned(), vec![]));
    user.automate(|settings| *settings = Settings::default());
    user.choose("Rain / roof");
    assert_eq!(user.settings(), saved);
}

#[test]
fn saving_needs_no_keyboard_and_replaces_nothing_unasked() {
    let mut user = User::of(Face::Instrument, &[("level", "-9")]);
    user.add_preset("Pink 1", "level = -1");
    user.click("Save preset");
    user.click("Save");
    user.click("Save preset");
    user.type_text("pink 1");
    user.harness.run_steps(2);
    assert!(user.sees("Replace") && !user.sees("Save"));
    user.click("Cancel");
    let level_of = |name| user.store().load(name).unwrap().apply(&Settings::default()).level_db;
    assert_eq!([level_of("Pink 1"), level_of("Pink 2")], [-1.0, -9.0]);
}

#[test]
fn a_save_that_fails_says_why_and_keeps_the_name() {
    let mut user = User::of(Face::Instrument, &[]);
    let name = "long ".repeat(60);
    user.click("Save preset");
    user.type_text(&name);
    user.press(Key::Enter);
    assert!(user.sees_text("too long"));
    assert_eq!(user.value_of("Preset name"), name);
}

#[test]
fn a_bad_preset_names_file_and_key_and_changes_nothing() {
    let mut user = User::of(Face::Instrument, &[]);
    user.add_preset("Broken", "type = 'brown'\nlevle = -3");
    user.choose("Broken");
    assert!(user.sees_text("Broken.toml") && user.sees_text("levle"));
    user.click("Close");
    assert!(!user.sees_text("levle"));
    assert_eq!(user.calls(), []);
}
