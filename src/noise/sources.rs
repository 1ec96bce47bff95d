//! One source of every kind, so that a change of type allocates nothing.

use std::sync::Arc;

use super::colour::{Colour, TiltFilters};
use super::held::{self, Steps};
use super::rate::Rate;
use super::source::{Format, Source};
use super::{classic, crackle, dust, velvet};
use crate::settings::{NoiseType, Settings};

pub struct Sources([Box<dyn Source>; 9]);

impl Sources {
    pub fn new(format: Format, tilt_filters: Arc<TiltFilters>) -> Self {
        Self([
            Box::new(Colour::new(format, tilt_filters)),
            Box::new(Rate::new(format)),
            held::boxed(format, Steps::Rounded, dust::Dust::new),
            held::boxed(format, Steps::Rounded, velvet::Velvet::new),
            held::boxed(format, Steps::Interpolated, crackle::Crackle::new),
            classic::boxed(format, classic::Plain),
            classic::boxed(format, classic::Kellet::new()),
            classic::boxed(format, classic::Voss),
            classic::boxed(format, classic::Leaky::default()),
        ])
    }

    /// Which of those in [`Self::new`] plays these settings.
    #[inline]
    fn index(settings: &Settings) -> usize {
        use NoiseType::*;
        match settings.noise {
            White | Pink | Brown | Blue | Violet | Grey | Slope => 0,
            SampleHold | Perlin | Simplex | Worley | Fractal => 1,
            Dust => 2,
            Velvet => 3,
            Crackle => 4,
            Xorshift => 5,
            Kellet => 6,
            Voss => 7,
            Leaky => 8,
        }
    }

    #[inline]
    pub fn get(&self, settings: &Settings) -> &dyn Source {
        &*self.0[Self::index(settings)]
    }

    #[inline]
    pub fn get_mut(&mut self, settings: &Settings) -> &mut dyn Source {
        &mut *self.0[Self::index(settings)]
    }
}
