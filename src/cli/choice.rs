//! Lets clap parse and list the values of a [`Choice`].

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::format::Choice;

pub fn choice<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let value = |&own: &T| {
        let value = PossibleValue::new(own.name()).aliases(&own.spellings()[1..]);
        own.help().into_iter().fold(value, PossibleValue::help)
    };
    PossibleValuesParser::new(T::ALL.iter().map(value)).try_map(|name| T::named(&name))
}
