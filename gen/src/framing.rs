//! The framing rule: how a glyph must stand in its frame. A model reads nothing else well.

use glyphwalk_model::preparation::{Plane, Preparation, Scale};
use glyphwalk_model::{FrameSize, Input, Model, Registration};
use serde::Serialize;

/// What the datasheet, the manifest and the C header say of it.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Framing {
    pub frame: FrameSize,
    /// For print.
    #[serde(flatten)]
    pub registration: Option<Registration>,
    /// In sentences.
    pub rule: Vec<String>,
}

impl Framing {
    /// There is none for rows of features, nor for frames that the model knows nothing of.
    pub fn of(model: &Model) -> Option<Self> {
        let frame = model.frame();
        let (registration, rule) = match model.input() {
            &Input::Print(registration) => (Some(registration), of_print(frame, registration)),
            Input::Image(preparation) => (None, of_pictures(preparation)),
            Input::Screen(_) => (None, of_screen(frame)),
            _ => return None,
        };
        Some(Self { frame, registration, rule })
    }
}

fn of_print(frame: FrameSize, Registration { pitch, baseline, letter_height }: Registration) -> Vec<String> {
    let left = (frame.width as f32 - f32::from(pitch)) / 2.0;
    vec![
        format!("Scale the print across so that its pitch, from one character to the next, is {pitch} pixels."),
        format!("Scale it down the page so that capitals and ascenders are {letter_height} pixels tall."),
        format!("Put the character's cell, not its ink, in the middle of the {frame} frame: the cell starts {left} pixels from the left."),
        format!("Put the line's baseline under row {}, counted from 0, so that capitals start in row {}.", baseline - 1, baseline - letter_height),
        "A pixel is black if ink covers half of it or more. Leave out the ink of the neighbouring characters.".into(),
        "The model allows about one pixel of error each way. At three, many glyphs are wrong and yet accepted.".into(),
    ]
}

fn of_pictures(preparation: &Preparation) -> Vec<String> {
    let size = preparation.size;
    let levels = preparation.planes.iter().map(|plane| match plane {
        Plane::Threshold(level) => level.to_string(),
        other => format!("{other:?}"),
    });
    let rule = [
        Some("Stretch the picture's levels so that its paper is 0 and its strongest ink is 255.".into()),
        preparation.deslant.then(|| "Shear the glyph upright, by the second moments of its ink.".into()),
        Some(match preparation.scale {
            Scale::Ink => {
                format!("Scale the ink to fill {size} pixels, widening a narrow glyph part of the way.")
            }
            _ => format!("Scale the whole picture to fit {size} pixels, in its own proportions."),
        }),
        preparation.centre.then(|| "Put the ink's centre of mass in the middle.".into()),
        Some(format!(
            "The frame holds a plane of that size for each of these levels, one below the other: {}. A pixel is black at its plane's level or above.",
            Vec::from_iter(levels).join(", ")
        )),
        Some("`Preparation::push` in the glyphwalk crate is the exact definition.".into()),
    ];
    rule.into_iter().flatten().collect()
}

fn of_screen(frame: FrameSize) -> Vec<String> {
    vec![
        format!("A frame is the upper left {frame} pixels of one cell of the screen's grid, unscaled. It may be one pixel off each way."),
        "Black is the ink, whatever its colour: the pixels that lie more than 7/16 of the way from the cell's paper to its strongest ink.".into(),
        "`gen --video` makes a core that does this itself, and that also rejects shapes which the model does not know.".into(),
    ]
}
