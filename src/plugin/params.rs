//! The parameter table as a host sees it.
//!
//! The host's value for a number is its travel from 0 to 1, so tapers are written only once.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::prelude::{
    BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, Params,
};

use super::state::Saved;
use crate::settings::{Face, Param, Range, Settings};

pub enum Control {
    Travel(FloatParam),
    Whole(IntParam),
    Toggle(BoolParam),
}

impl Control {
    fn new(param: Param, face: Face) -> Self {
        let (name, range, default) = (param.name(), param.range_on(face), param.default());
        let parse = move |text: &str| range.parse(text).ok();
        match range {
            Range::Number(_) => {
                let travel = move |value| range.travel_of(value) as f32;
                let control = FloatParam::new(
                    name,
                    travel(default),
                    FloatRange::Linear { min: 0.0, max: 1.0 },
                )
                .with_value_to_string(Arc::new(|at| range.print(range.value_at(at.into()))))
                .with_string_to_value(Arc::new(move |text| parse(text).map(travel)));
                Self::Travel(control)
            }
            Range::Toggle => {
                let control = BoolParam::new(name, default != 0.0)
                    .with_value_to_string(Arc::new(|is_on| range.print(u8::from(is_on).into())))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? != 0.0)));
                Self::Toggle(if param == Param::Bypass { control.make_bypass() } else { control })
            }
            Range::Choice { .. } | Range::Count { .. } => {
                let (min, max) = range.ends();
                let ends = IntRange::Linear { min: min as i32, max: max as i32 };
                let control = IntParam::new(name, default as i32, ends)
                    .with_value_to_string(Arc::new(|value| range.print(value.into())))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? as i32)));
                Self::Whole(control)
            }
        }
    }

    /// The travel, the whole number, or 0 and 1. Modulation is included.
    fn raw(&self) -> f32 {
        match self {
            Self::Travel(control) => control.value(),
            Self::Whole(control) => control.value() as f32,
            Self::Toggle(control) => u8::from(control.value()).into(),
        }
    }

    fn ptr(&self) -> ParamPtr {
        match self {
            Self::Travel(control) => control.as_ptr(),
            Self::Whole(control) => control.as_ptr(),
            Self::Toggle(control) => control.as_ptr(),
        }
    }
}

pub struct Parameters {
    pub face: Face,
    pub saved: Saved,
    controls: Box<[(Param, Control)]>,
}

impl Parameters {
    pub fn new(face: Face) -> Self {
        let params = Param::ALL.iter().filter(|param| param.is_on(face));
        let controls = params.map(|&param| (param, Control::new(param, face))).collect();
        Self { face, saved: Saved::new(), controls }
    }

    /// `None` for a parameter that this face lacks.
    pub fn control(&self, param: Param) -> Option<&Control> {
        self.controls.iter().find(|(known, _)| *known == param).map(|(_, control)| control)
    }

    /// Its normalised value is the travel of [`Param::range_on`].
    pub fn ptr(&self, param: Param) -> Option<ParamPtr> {
        self.control(param).map(Control::ptr)
    }

    /// The values now. A seed on auto is `None`.
    pub fn settings(&self) -> Settings {
        Reader::new().read(self)
    }
}

// SAFETY: the controls are boxed and never replaced, so the pointers last as long as `self`.
unsafe impl Params for Parameters {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |(param, control): &(Param, Control)| {
            (param.id().to_owned(), control.ptr(), String::new())
        };
        self.controls.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.saved.to_fields(self.settings().seed.is_none())
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.saved.load(fields);
    }
}

/// Converts only what has changed, since automation can make every block one frame long.
pub struct Reader {
    raw: [f32; Param::ALL.len()],
    settings: Settings,
}

impl Reader {
    pub fn new() -> Self {
        Self { raw: [f32::NAN; Param::ALL.len()], settings: Settings::default() }
    }

    pub fn read(&mut self, parameters: &Parameters) -> Settings {
        for ((param, control), last) in parameters.controls.iter().zip(&mut self.raw) {
            let raw = control.raw();
            // A VST3 host can send NaN, which leaves the last value in place.
            if std::mem::replace(last, raw) != raw && raw.is_finite() {
                let value = match control {
                    Control::Travel(_) => param.range().value_at(raw.into()),
                    _ => raw.into(),
                };
                param.set(&mut self.settings, value);
            }
        }
        self.settings
    }
}
