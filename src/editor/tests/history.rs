use super::*;

fn user() -> User {
    User::of(FrontEnd::Effect, &[])
}

#[test]
fn each_gesture_is_one_step_to_undo_and_redo() {
    let mut user = user();
    user.drag("Level", vec2(0.0, 50.0));
    let dragged_db = user.settings().level_db;
    (0..3).for_each(|_| user.turn_wheel("Level", 1.0));
    let turned_db = user.settings().level_db;
    user.click("Type: white");
    user.calls();
    let steps = [
        (Param::Type, 1.0, 0.0),
        (Param::Level, dragged_db, turned_db),
        (Param::Level, -20.0, dragged_db),
    ];
    for (param, before, _) in steps {
        user.click("Undo");
        assert_eq!(user.calls(), gesture(param, before));
    }
    user.click("Undo");
    assert_eq!(user.calls(), []);
    for (param, _, after) in steps.into_iter().rev() {
        user.click("Redo");
        assert_eq!(user.calls(), gesture(param, after));
    }
}

#[test]
fn undo_leaves_automation_alone_and_a_new_change_ends_redo() {
    let mut user = user();
    user.click("Type: white");
    user.automate(|settings| settings.level_db = -33.0);
    user.calls();
    user.click("Undo");
    assert_eq!(user.calls(), gesture(Param::Type, 1.0));
    user.click("Mute");
    user.click("Redo");
    assert_eq!(user.calls(), gesture(Param::Mute, 1.0));
}

#[test]
fn a_preset_is_one_step_with_its_name() {
    let mut user = user();
    user.add_preset("Mine", "format = 2\ntype = 'white'\nlevel = -30");
    user.choose("Yours", "Mine");
    user.calls();
    user.click("Undo");
    assert_eq!(user.calls(), [gesture(Param::Type, 1.0), gesture(Param::Level, -20.0)].concat());
    assert_eq!(user.value_of("Preset"), "Init");
    user.click("Redo");
    assert_eq!(user.calls(), [gesture(Param::Level, -30.0), gesture(Param::Type, 0.0)].concat());
    assert_eq!(user.value_of("Preset"), "Mine");
}

#[test]
fn a_and_b_hold_two_settings_each_with_its_own_steps() {
    let mut user = user();
    user.click("Type: white");
    user.calls();
    user.click("B");
    assert_eq!(user.calls(), [], "B begins as a copy");
    user.click("Mode: add");
    user.click("Type: brown");
    user.click("Mute");
    user.calls();
    user.click("A");
    assert_eq!(user.calls(), [gesture(Param::Type, 0.0), gesture(Param::Mode, 0.0)].concat());
    user.click("Undo");
    assert_eq!(user.calls(), gesture(Param::Type, 1.0));

    let mut user = user.reopen();
    user.click("B");
    assert_eq!(user.calls(), [gesture(Param::Type, 2.0), gesture(Param::Mode, 1.0)].concat());
    user.click("Copy to the other");
    user.click("A");
    assert!(user.is_on("A") && user.calls().is_empty());
    user.click("Undo");
    assert_eq!(user.calls(), [gesture(Param::Type, 1.0), gesture(Param::Mode, 0.0)].concat());
}

#[test]
fn edits_that_are_no_parameters_mark_the_project_and_opening_the_editor_does_not() {
    let is_edited =
        |user: &User| std::mem::take(&mut lock(&user.harness.state().project).is_edited);
    for front_end in [FrontEnd::Instrument, FrontEnd::Effect] {
        let mut user = User::of(front_end, &[]);
        user.play(0.5);
        user.automate(|settings| settings.level_db = -30.0);
        assert!(lock(&user.harness.state().project).editor_state.preset.is_some());
        assert!(!is_edited(&user));
        for button in ["Page: Filter", "B", "Next preset"] {
            user.click(button);
            assert!(is_edited(&user), "{button}");
        }
    }
    let mut user = User::of(FrontEnd::Effect, &[]).reopen();
    user.play(0.5);
    assert!(!is_edited(&user));
    user.harness.state_mut().editor.edits.set_curve(Arc::new(Curve::built_in("speech").unwrap()));
    assert!(is_edited(&user));
}
