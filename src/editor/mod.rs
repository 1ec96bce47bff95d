//! The editor: draws, and sends parameter gestures.
