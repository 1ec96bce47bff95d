//! What a period or a curve needs that is too heavy to work out on the audio thread.

mod curve_filter;
mod low_crest;
mod periodic;
mod source_power;
mod tones;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use num_complex::Complex64;

use self::curve_filter::CurveGain;
pub use self::tones::Tones;
use super::level::Grid;
use super::tilt_filters::TiltFilters;
use crate::dsp::convolver::{Convolver, Kernel};
use crate::dsp::minimum_phase::MinimumPhase;
use crate::dsp::power_grid::{POINTS, PowerGrid};
use crate::noise::Format;
use crate::settings::{Curve, Distribution, Period, Settings};

/// All that a design depends on, so that one serves for as long as this stays the same.
#[derive(Clone, Copy, PartialEq)]
pub struct DesignKey {
    /// What makes no difference is at its default.
    settings: Settings,
    curve_revision: u64,
}

impl DesignKey {
    /// `curve_revision` stands for the curve, with 0 for none. `None` if nothing needs designing.
    pub fn new(from: &Settings, curve_revision: u64) -> Option<Self> {
        let is_periodic = from.period != Period::Off;
        if !from.is_colour() || !is_periodic && curve_revision == 0 {
            return None;
        }
        let mut to = Settings::default();
        if is_periodic {
            (to.period, to.seed, to.distribution) =
                (from.period, from.seed, from.source_distribution());
            to.width_percent = if from.is_narrowed() { 0.0 } else { 100.0 };
        }
        // Low peaks are for the sound as it comes out of every filter.
        if is_periodic && from.crest_db.is_some() {
            (to.crest_db, to.noise, to.full_band) = (from.crest_db, from.noise, from.full_band);
            (to.slope_db_per_octave, to.steepness) = (from.slope_db_per_octave, from.steepness);
            (to.low_cut_hz, to.high_cut_hz) = (from.low_cut_hz, from.high_cut_hz);
            (to.resonance_percent, to.band) = (from.resonance_percent, from.band);
            (to.band_centre_hz, to.band_width_octaves) =
                (from.band_centre_hz, from.band_width_octaves);
        }
        Some(Self { settings: to, curve_revision })
    }
}

pub struct Design {
    pub design_key: DesignKey,
    /// Its weights hold the curve.
    pub grid: Grid,
    pub tones: Tones,
    /// One period of each stream's white source, with the curve in it. Empty without a period, and
    /// for a maximum-length sequence.
    pub tables: Vec<Vec<f32>>,
    /// For each channel, the correlation of its periodic source with the common one at each point
    /// of the grid. So few bins do not average out as endless noise does.
    pub correlations: Vec<[f32; POINTS]>,
    curve: CurveGain,
    filter: Option<(MinimumPhase, Kernel)>,
}

impl Design {
    /// Enough to state the spectrum and the level, but not to play. It is quick.
    #[cfg(any(feature = "cli", feature = "plugin"))]
    pub fn outline(design_key: DesignKey, curve: &Curve, tilt_filters: &TiltFilters) -> Self {
        let curve_gain = CurveGain::new(curve, tilt_filters.sample_rate_hz);
        let mut design = Self::around(design_key, curve, curve_gain, tilt_filters);
        design.grid.points = source_power::sampled(&design, source_power::QUICK_SAMPLES);
        design
    }

    /// As [`Self::outline`], but right even for a curve with narrow peaks.
    #[cfg(any(feature = "cli", feature = "plugin"))]
    pub fn exact_outline(design_key: DesignKey, curve: &Curve, tilt_filters: &TiltFilters) -> Self {
        let curve_gain = CurveGain::new(curve, tilt_filters.sample_rate_hz);
        Self::around(design_key, curve, curve_gain, tilt_filters)
            .with_exact_level(curve, tilt_filters)
    }

    /// May take seconds, unless `is_cancelled` is set, which leaves the peaks as they are.
    pub fn new(
        design_key: DesignKey,
        curve: &Curve,
        tilt_filters: &TiltFilters,
        format: Format,
        is_cancelled: &AtomicBool,
    ) -> Self {
        let curve_gain = CurveGain::new(curve, format.sample_rate_hz);
        let mut design = Self::around(design_key, curve, curve_gain, tilt_filters);
        let settings = &design_key.settings;
        if settings.period != Period::Off {
            (design.tables, design.correlations) =
                periodic::sources(&design, settings, tilt_filters, format, is_cancelled);
        }
        design.with_exact_level(curve, tilt_filters)
    }

    /// Works out the curve's filter, and sums the level from that. It takes milliseconds.
    fn with_exact_level(mut self, curve: &Curve, tilt_filters: &TiltFilters) -> Self {
        let settings = &self.design_key.settings;
        let is_table = settings.period != Period::Off && settings.distribution != Distribution::Mls;
        if !is_table && !curve.points().is_empty() {
            let filter = self.curve.filter();
            let kernel = Kernel::new(&filter.taps);
            self.filter = Some((filter, kernel));
        }
        self.grid = tilt_filters.grid_on(source_power::exact(&self));
        self
    }

    fn around(
        design_key: DesignKey,
        curve: &Curve,
        curve_gain: CurveGain,
        tilt_filters: &TiltFilters,
    ) -> Self {
        let (rate_hz, period_frames) =
            (tilt_filters.sample_rate_hz, design_key.settings.period_frames());
        let points = match period_frames {
            None => tilt_filters.grid.points.clone(),
            // A maximum-length sequence has one sample more of one sign than of the other.
            Some(frames) if design_key.settings.distribution == Distribution::Mls => {
                PowerGrid::periodic(frames).with_dc((frames as f64).powi(-2))
            }
            Some(frames) => PowerGrid::periodic(frames),
        };
        Self {
            design_key,
            grid: tilt_filters.grid_on(points),
            tones: Tones::new(curve, rate_hz, period_frames),
            tables: Vec::new(),
            correlations: Vec::new(),
            curve: curve_gain,
            filter: None,
        }
    }

    fn period_frames(&self) -> Option<usize> {
        self.design_key.settings.period_frames()
    }

    /// A table leaves a tone's bin empty, since the two would not add in power.
    fn gives_way_to_tone(&self, cycles_per_frame: f64) -> bool {
        let settings = &self.design_key.settings;
        let frames =
            settings.period.frames().filter(|_| settings.distribution != Distribution::Mls);
        frames.is_some_and(|frames| self.tones.is_near(cycles_per_frame, 0.5 / frames as f64))
    }

    pub fn kernel(&self) -> Option<&Kernel> {
        self.filter.as_ref().map(|(_, kernel)| kernel)
    }

    /// What the curve does to the white source.
    pub fn response_at(&self, cycles_per_frame: f64) -> Complex64 {
        match &self.filter {
            Some((filter, _)) => filter.response_at(cycles_per_frame),
            None => self.curve.at(cycles_per_frame).into(),
        }
    }
}

/// Makes designs for one engine, and owns them, so that no voice ever frees one.
pub struct Designer {
    format: Format,
    tilt_filters: Arc<TiltFilters>,
    designs: Vec<Arc<Design>>,
    has_sent_convolvers: bool,
    pub is_cancelled: Arc<AtomicBool>,
}

/// A design on its way to an engine with `VOICES` voices.
pub struct DesignResult<const VOICES: usize> {
    pub design: Arc<Design>,
    /// They come once, with the first design that needs them.
    pub convolvers: [Option<Box<Convolver>>; VOICES],
}

impl Designer {
    pub fn new(format: Format, tilt_filters: Arc<TiltFilters>) -> Self {
        let is_cancelled = Arc::default();
        Self { format, tilt_filters, designs: Vec::new(), has_sent_convolvers: false, is_cancelled }
    }

    pub fn design<const VOICES: usize>(
        &mut self,
        design_key: DesignKey,
        curve: &Curve,
    ) -> DesignResult<VOICES> {
        self.designs.retain(|design| Arc::strong_count(design) > 1);
        let design = Arc::new(Design::new(
            design_key,
            curve,
            &self.tilt_filters,
            self.format,
            &self.is_cancelled,
        ));
        self.designs.push(design.clone());
        let sends =
            design.filter.is_some() && !std::mem::replace(&mut self.has_sent_convolvers, true);
        let Format { streams, sample_rate_hz, simd } = self.format;
        let convolver =
            || Box::new(Convolver::new(streams, curve_filter::most_taps(sample_rate_hz), simd));
        DesignResult { design, convolvers: std::array::from_fn(|_| sends.then(convolver)) }
    }
}
