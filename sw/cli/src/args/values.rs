//! Parsers of options' values.

use clap::builder::RangedU64ValueParser;
use glyphwalk_model::FrameSize;

/// Overrides a setting, if its option was given.
pub fn set<T>(setting: &mut T, given: Option<T>) {
    if let Some(value) = given {
        *setting = value;
    }
}

pub fn number_within(least: f64, most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| format!("give a number from {least} to {most}"))
    }
}

pub fn count_up_to(most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most as u64)
}

pub fn frame_size(text: &str) -> Result<FrameSize, &'static str> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
    let size = sides.map(|(width, height)| FrameSize::new(width, height)).filter(|size| size.bits() > 0);
    size.ok_or("give a width and a height, such as 28x28")
}
