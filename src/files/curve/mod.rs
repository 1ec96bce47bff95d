//! Curves, as measuring programs, equalisers and spreadsheets save them.
