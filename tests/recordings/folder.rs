//! Runs the binary in an empty folder, on files that an independent WAV writer makes.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One that holds `in.wav`.
    pub fn with(channels: &[Vec<f32>], rate_hz: f64) -> Self {
        let folder = Self::new();
        folder.write("in.wav", channels, rate_hz);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, channels: &[Vec<f32>], rate_hz: f64) {
        let spec = hound::WavSpec {
            channels: channels.len() as u16,
            sample_rate: rate_hz as u32,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        let mut writer = hound::WavWriter::create(self.path(name), spec).unwrap();
        for frame in 0..channels[0].len() {
            channels.iter().for_each(|samples| writer.write_sample(samples[frame]).unwrap());
        }
        writer.finalize().unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<Vec<f32>> {
        let mut reader = hound::WavReader::open(self.path(name)).unwrap();
        let count = usize::from(reader.spec().channels);
        let samples: Vec<f32> = reader.samples().map(Result::unwrap).collect();
        (0..count)
            .map(|index| samples.iter().skip(index).step_by(count).copied().collect())
            .collect()
    }

    /// The arguments are split at spaces, and ` < name` at the end gives standard input.
    pub fn run(&self, line: &str) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_noisewright"));
        let (arguments, input) = line.split_once(" < ").unzip();
        command.args(arguments.unwrap_or(line).split(' ')).current_dir(self.0.path());
        if let Some(name) = input {
            command.stdin(File::open(self.path(name)).unwrap());
        }
        let output = command.env("NOISEWRIGHT_PRESETS", self.path("presets")).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Outcome { code: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    pub fn succeed(&self, line: &str) -> Outcome {
        let outcome = self.run(line);
        assert_eq!(outcome.code, 0, "{line}: {}", outcome.stderr);
        outcome
    }

    /// With no result printed, and one line that holds `words`.
    #[track_caller]
    pub fn refuse(&self, line: &str, code: i32, words: &str) {
        let outcome = self.run(line);
        let is_one_line =
            outcome.stderr.starts_with("error: ") && outcome.stderr.lines().count() == 1;
        assert!(is_one_line && outcome.stderr.contains(words), "{line}: {outcome:?}");
        assert_eq!((outcome.code, outcome.stdout.as_str()), (code, ""), "{line}");
    }
}

impl Outcome {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn warns(self, words: &str) -> Self {
        let is_it = |line: &str| line.starts_with("warning: ") && line.contains(words);
        assert!(self.stderr.lines().any(is_it), "no warning of {words:?}: {}", self.stderr);
        self
    }

    #[track_caller]
    pub fn without_warning(self) -> Self {
        assert!(!self.stderr.contains("warning"), "{}", self.stderr);
        self
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}
