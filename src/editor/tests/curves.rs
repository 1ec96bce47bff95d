use super::*;

/// Drawing, with the place on the plot of a share of its width and height.
fn drawing() -> (User, impl Fn(f32, f32) -> Pos2) {
    let mut user = User::of(Face::Effect, &[]);
    user.click("Draw");
    let plot = user.harness.get_by_label("Curve plot").rect();
    (user, move |x, y| plot.lerp_inside(vec2(x, y)))
}

#[test]
fn a_point_is_added_dragged_and_removed_and_each_is_one_step() {
    let (mut user, at) = drawing();
    let (at_100_hz, at_10_khz) = (AT_1_KHZ - 10.0 / 31.0, AT_1_KHZ + 10.0 / 31.0);
    user.click_at(at(at_100_hz, 0.3), 1);
    user.click_at(at(AT_1_KHZ, 0.55), 2);
    user.pull(at(AT_1_KHZ, 0.55), at(at_10_khz, 0.8) - at(AT_1_KHZ, 0.55));
    user.harness.drop_at(at(at_10_khz, 0.8));
    user.click_at(at(at_100_hz, 0.3), 2);
    let steps: [&[(f64, f64)]; _] = [
        &[(10_000.0, -40.0)],
        &[(100.0, 0.0), (10_000.0, -40.0)],
        &[(100.0, 0.0), (1000.0, -20.0)],
        &[(100.0, 0.0)],
        &[],
    ];
    for points in steps {
        assert_eq!(user.curve().points(), points);
        user.click("Undo");
    }
    assert_eq!(user.calls(), []);
}

#[test]
fn the_plot_takes_no_points_unless_draw_is_on() {
    let (mut user, at) = drawing();
    user.open(Section::Filter);
    user.click_at(at(0.5, 0.5), 1);
    assert!(user.curve().is_empty());
}

#[test]
fn a_built_in_curve_is_for_pink_and_a_and_b_each_have_their_own() {
    let mut user = User::of(Face::Effect, &[("type", "white")]);
    user.click("Choose a curve");
    user.click("Speech");
    assert_eq!(user.calls(), gesture(Param::Type, 1.0));
    user.click("B");
    user.click("Choose a curve");
    user.click("Clear");
    assert_eq!(user.value_of("Curve"), "None");
    let mut user = user.reopen();
    user.click("A");
    assert_eq!(Some(&*user.curve()), Curve::built_in("speech").as_ref());
    assert_eq!(user.description_of("Page: Noise").unwrap(), "In use: Curve.");
}
