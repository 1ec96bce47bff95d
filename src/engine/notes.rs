//! The keys that are held, by hand or by the sustain pedal. The last one wins.

const MAX_HELD: usize = 128;
const A4: u8 = 69;

/// Names notes. `None` is a wildcard.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NoteMatch {
    pub id: Option<i32>,
    pub channel: Option<u8>,
    pub key: Option<u8>,
}

impl NoteMatch {
    fn matches(self, other: Self) -> bool {
        fn agree<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
            a.zip(b).is_none_or(|(a, b)| a == b)
        }
        agree(self.id, other.id) && agree(self.channel, other.channel) && agree(self.key, other.key)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum NoteEvent {
    /// The velocity is from 0 to 1.
    On(NoteMatch, f32),
    Off(NoteMatch),
    /// Ends notes without their release, whatever the pedal says.
    Choke(NoteMatch),
    Sustain(bool),
    AllOff,
}

struct Held {
    note: NoteMatch,
    velocity: f32,
    is_down: bool,
}

pub struct Notes {
    held: Vec<Held>,
    is_sustained: bool,
    /// Outlasts its note, so that the release keeps its pitch.
    key: u8,
}

impl Notes {
    pub fn new() -> Self {
        Self { held: Vec::with_capacity(MAX_HELD), is_sustained: false, key: A4 }
    }

    pub fn reset(&mut self) {
        self.apply(NoteEvent::AllOff);
        self.key = A4;
    }

    pub fn apply(&mut self, event: NoteEvent) {
        match event {
            NoteEvent::On(note, velocity) => {
                // A key that is struck twice needs only one note-off, so none can hang.
                self.held.retain(|held| !held.note.matches(note));
                if self.held.len() == MAX_HELD {
                    self.held.remove(0);
                }
                let velocity = if velocity.is_nan() { 0.0 } else { velocity.clamp(0.0, 1.0) };
                self.held.push(Held { note, velocity, is_down: true });
            }
            NoteEvent::Off(note) => {
                self.held.iter_mut().for_each(|held| held.is_down &= !held.note.matches(note));
            }
            NoteEvent::Choke(note) => self.held.retain(|held| !held.note.matches(note)),
            NoteEvent::Sustain(is_down) => self.is_sustained = is_down,
            NoteEvent::AllOff => {
                self.held.clear();
                self.is_sustained = false;
            }
        }
        self.held.retain(|held| held.is_down || self.is_sustained);
        self.key = self.held.last().and_then(|held| held.note.key).unwrap_or(self.key);
    }

    /// `None` when nothing is held.
    pub fn velocity(&self) -> Option<f32> {
        self.held.last().map(|held| held.velocity)
    }

    pub fn semitones_from_a4(&self) -> i32 {
        i32::from(self.key.min(127)) - i32::from(A4)
    }
}
