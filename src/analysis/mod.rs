//! Spectrum, slope and meter readings from samples.
