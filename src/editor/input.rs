//! The effect's input, which the audio thread hands over only while something here wants it.

use super::Host;
use crate::tap::{BusFormat, Listener, Stretch};

#[derive(Default)]
pub struct Input(Option<Listener>);

impl Input {
    pub fn drain(
        &mut self,
        host: &dyn Host,
        is_wanted: bool,
        mut take: impl FnMut(&Stretch, BusFormat),
    ) {
        self.0.take_if(|_| !is_wanted);
        if is_wanted {
            let listener = self.0.get_or_insert_with(|| host.listen_to_input());
            let format = listener.format();
            listener.drain(|stretch| take(stretch, format));
        }
    }
}
