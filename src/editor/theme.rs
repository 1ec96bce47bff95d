//! Colours, type sizes and spacing.

use egui::epaint::text::VariationCoords;
use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, FontTweak, Shadow, Stroke,
    TextStyle, Theme, Vec2, vec2,
};

use crate::settings::NoiseType;

pub const BACKDROP: Color32 = Color32::from_rgb(14, 15, 19);
pub const SCREEN: Color32 = Color32::from_rgb(8, 9, 12);
pub const CARD: Color32 = Color32::from_rgb(24, 26, 32);
pub const RAISED: Color32 = Color32::from_rgb(38, 41, 50);
pub const EDGE: Color32 = Color32::from_rgb(34, 37, 45);
pub const TRACK: Color32 = Color32::from_rgb(52, 56, 68);
pub const GRID: Color32 = Color32::from_rgb(28, 30, 38);
pub const FAINT_GRID: Color32 = Color32::from_rgb(17, 19, 24);
pub const TEXT: Color32 = Color32::from_rgb(236, 238, 244);
pub const LABEL: Color32 = Color32::from_rgb(172, 178, 192);
pub const CAPTION: Color32 = Color32::from_rgb(130, 137, 154);
pub const ALARM: Color32 = Color32::from_rgb(255, 96, 88);
pub const NOTICE: Color32 = Color32::from_rgb(232, 196, 120);
/// The opacity of a control that has no effect just now.
pub const DIMMED: f32 = 0.36;

/// Sizes are in points, which the zoom and a high-density screen scale up.
pub const DEFAULT_SIZE: Vec2 = vec2(920.0, 600.0);
pub const SMALLEST_SIZE: Vec2 = vec2(820.0, 560.0);
pub const LARGEST_SIZE: Vec2 = vec2(3840.0, 2160.0);

pub const MARGIN: f32 = 12.0;
pub const HEADER_HEIGHT: f32 = 28.0;
pub const GAP: f32 = 8.0;
pub const CARD_RADIUS: f32 = 8.0;
pub const BUTTON_RADIUS: f32 = 5.0;

pub const TINY: FontId = FontId::proportional(10.0);
pub const SMALL: FontId = FontId::proportional(11.0);
pub const BODY: FontId = FontId::proportional(12.0);
const STRONG: &str = "strong";

pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

pub fn accent_of(noise: NoiseType) -> Color32 {
    use NoiseType::*;
    let [red, green, blue] = match noise {
        White | Xorshift => [226, 232, 244],
        Pink | Kellet | Voss => [255, 112, 170],
        Brown | Leaky => [240, 166, 76],
        Blue => [88, 166, 255],
        Violet => [176, 134, 255],
        Grey => [160, 172, 188],
        Slope => [255, 138, 112],
        SampleHold | Dust | Velvet | Crackle => [196, 222, 104],
        Perlin | Simplex | Worley | Fractal => [72, 216, 196],
    };
    Color32::from_rgb(red, green, blue)
}

/// Inter in two weights, with egui's own fonts behind it for the symbols that it lacks.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    for (family, weight) in [(FontFamily::Proportional, 430.0), (strong(1.0).family, 600.0)] {
        let name = format!("Inter {weight}");
        let coords = VariationCoords::new([(b"wght", weight)]);
        let data = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE)
            .tweak(FontTweak { coords, ..FontTweak::default() });
        fonts.font_data.insert(name.clone(), data.into());
        fonts.families.insert(family, [name].into_iter().chain(fallbacks.clone()).collect());
    }
    fonts
}

/// Loads the fonts and dresses the few stock widgets. Call it before the first frame.
pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    ctx.set_theme(Theme::Dark);
    // Ctrl with plus or minus is the host's.
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.style_mut_of(Theme::Dark, |style| {
        style.text_styles.insert(TextStyle::Body, BODY);
        style.text_styles.insert(TextStyle::Button, BODY);
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.6;
        style.spacing.item_spacing = vec2(GAP, GAP);
        style.spacing.tooltip_width = 420.0;
        style.spacing.menu_margin = 8.into();
        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(TEXT);
        visuals.window_fill = CARD;
        visuals.window_stroke = Stroke::new(1.0, TRACK);
        visuals.menu_corner_radius = CARD_RADIUS.into();
        visuals.popup_shadow =
            Shadow { offset: [0, 6], blur: 20, spread: 0, color: Color32::from_black_alpha(140) };
        visuals.extreme_bg_color = SCREEN;
        visuals.selection.bg_fill = Color32::from_rgb(70, 78, 100);
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
    });
}
