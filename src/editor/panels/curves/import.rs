//! Takes a curve from a file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use egui::{Color32, Ui};

use crate::editor::FileChoice;
use crate::editor::edits::Edits;
use crate::editor::panels::dialogue::{Answer, NameDialogue, Wording};
use crate::error::Error;
use crate::files::curve::{self, CurveFile};
use crate::job::Job;
use crate::settings::{NoiseType, Param};

/// Nobody cancels a file dialogue this quickly, so there was none: Linux needs a portal or Zenity.
const QUICKEST_CANCEL_S: f64 = 0.5;

pub enum Import {
    /// With the time at which the dialogue was asked for.
    Choosing(FileChoice, f64),
    Typing(NameDialogue),
    Reading(Job<Result<CurveFile, Error>>),
}

impl Import {
    pub fn start(ui: &Ui, edits: &mut Edits) -> Self {
        Self::Choosing(edits.host.choose_file("Import a curve"), ui.input(|input| input.time))
    }

    /// `None` until it is over, and then any warning.
    pub fn show(
        &mut self,
        ui: &Ui,
        edits: &mut Edits,
        accent: Color32,
    ) -> Option<Result<Option<String>, Error>> {
        match self {
            // Frames keep coming while the window is open, so nothing needs waking.
            Self::Choosing(choice, start_s) => {
                match choice.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                    Poll::Pending => {}
                    Poll::Ready(Some(path)) => *self = Self::read(path),
                    Poll::Ready(None) if ui.input(|it| it.time) < *start_s + QUICKEST_CANCEL_S => {
                        *self = Self::Typing(NameDialogue::new("Path", String::new()));
                    }
                    Poll::Ready(None) => return Some(Ok(None)),
                }
            }
            Self::Typing(dialogue) => {
                let warning = Some("No file dialogue would open, so type the file's whole path.");
                let wording = Wording { title: "Import a curve", warning, verb: "Read" };
                match dialogue.show(ui.ctx(), &wording, accent)? {
                    Answer::Go => *self = Self::read(dialogue.name().trim_matches('"').into()),
                    Answer::Cancel => return Some(Ok(None)),
                }
            }
            Self::Reading(job) => {
                let read = job.take()?.flatten();
                return Some(read.map(|file| take_up(file, edits)));
            }
        }
        None
    }

    fn read(path: PathBuf) -> Self {
        Self::Reading(Job::start("import", move || read(&path)))
    }
}

fn read(path: &Path) -> Result<CurveFile, Error> {
    // Reading a pipe or a device might never end, and closing the editor would wait for it.
    if path.exists() && !path.is_file() {
        return Err(Error::new(format!("{} is not a file", path.display())));
    }
    curve::read(path)
}

fn take_up(
    CurveFile { curve, is_density, warning }: CurveFile,
    edits: &mut Edits,
) -> Option<String> {
    // Pink would tilt an FFT's levels by another 3 dB an octave.
    if is_density && edits.settings.noise == NoiseType::Pink {
        edits.set(Param::Type, f64::from(NoiseType::White as u8));
    }
    edits.set_curve(Arc::new(curve));
    warning
}
