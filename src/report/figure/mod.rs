//! What to draw. `points` gathers the rows of a property, `layout` sorts the points into series and
//! panels, and `fractions` makes figures of those. `distribution` does all of that for distributions.
//! `plot` turns any of them into shapes, on the axes of `scale` and in the colours of `style`.

pub mod distribution;
pub mod fractions;
mod layout;
mod plot;
pub mod points;
mod scale;
mod style;
