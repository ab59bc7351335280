//! A document as files. `html` holds figures written by `svg`, and `latex` holds those of `tikz`.
//! Both of the latter write their words through `tex`.

pub mod html;
pub mod latex;
pub mod svg;
mod tex;
mod tikz;
