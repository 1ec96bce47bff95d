//! Reads recordings a block at a time, whatever their format.
