//! What the rest of a page says of a glyph: its language, its alphabet, its machine's habits and its other glyphs.

mod accents;
mod alphabet;
mod codes;
mod confidence;
mod counts;
mod expectations;
mod habits;
mod language;
mod mixture;
mod passport;
mod symbol;
mod templates;
mod twins;

pub(crate) use accents::offer_relatives;
pub use alphabet::Alphabet;
pub(crate) use alphabet::Alphabets;
pub(crate) use codes::Code;
pub(crate) use confidence::{calibrate, temper};
pub(crate) use expectations::Expectations;
pub(crate) use habits::Habits;
pub(crate) use passport::check as check_passports;
pub(crate) use symbol::{History, Symbols};
pub(crate) use templates::{Picture, Templates};
pub(crate) use twins::Twins;
