//! One source of every kind, so that a change of type allocates nothing.

use std::sync::Arc;

use super::colour::{Colour, TiltFilters};
use super::held::{self, Steps};
use super::rate::Rate;
use super::{Format, Source, classic, crackle, dust, velvet};
use crate::settings::NoiseType;

pub struct Sources {
    pub colour: Box<Colour>,
    pub rate: Box<Rate>,
    others: [Box<dyn Source>; 7],
}

/// Where the source of a type is kept.
enum Place {
    Colour,
    Rate,
    Other(usize),
}

impl Sources {
    pub fn new(format: Format, tilt_filters: Arc<TiltFilters>) -> Self {
        let others = [
            held::boxed(format, Steps::Rounded, dust::Dust::new),
            held::boxed(format, Steps::Rounded, velvet::Velvet::new),
            held::boxed(format, Steps::Interpolated, crackle::Crackle::new),
            classic::boxed(format, classic::Plain),
            classic::boxed(format, classic::Kellet::new()),
            classic::boxed(format, classic::Voss),
            classic::boxed(format, classic::Leaky::default()),
        ];
        let (colour, rate) =
            (Box::new(Colour::new(format, tilt_filters)), Box::new(Rate::new(format)));
        Self { colour, rate, others }
    }

    fn place(noise: NoiseType) -> Place {
        use NoiseType::*;
        match noise {
            White | Pink | Brown | Blue | Violet | Grey | Slope => Place::Colour,
            SampleHold | Perlin | Simplex | Worley | Fractal => Place::Rate,
            Dust => Place::Other(0),
            Velvet => Place::Other(1),
            Crackle => Place::Other(2),
            Xorshift => Place::Other(3),
            Kellet => Place::Other(4),
            Voss => Place::Other(5),
            Leaky => Place::Other(6),
        }
    }

    #[inline]
    pub fn get(&self, noise: NoiseType) -> &dyn Source {
        match Self::place(noise) {
            Place::Colour => &*self.colour,
            Place::Rate => &*self.rate,
            Place::Other(index) => &*self.others[index],
        }
    }

    #[inline]
    pub fn get_mut(&mut self, noise: NoiseType) -> &mut dyn Source {
        match Self::place(noise) {
            Place::Colour => &mut *self.colour,
            Place::Rate => &mut *self.rate,
            Place::Other(index) => &mut *self.others[index],
        }
    }
}
