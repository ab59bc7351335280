//! Durations and sizes in words.
