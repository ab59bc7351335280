//! Writing a file whole, and setting one aside.
