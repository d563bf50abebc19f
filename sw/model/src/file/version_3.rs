//! Version 3 of a model file's body. It adds models of screens.
//! The order and types of these fields and variants are the format: never change them.

use super::stored::{Stored, frozen_enum, frozen_struct};
use super::version_1::{FrameSize, Preparation, Registration, Tree};
use super::version_2::{Decision, FeatureTests};
use crate::screen;

frozen_struct!(Body for crate::model::Parts {
    origin: String,
    frame: FrameSize,
    classes: Vec<String>,
    input: Input,
    decision: Decision,
    trees: Vec<Tree>,
});

frozen_enum!(Input for crate::Input {
    Print(registration: Registration),
    Image(preparation: Preparation),
    Features(tests: FeatureTests),
    Bits,
    Screen(screen: Screen),
});
frozen_struct!(Screen for screen::Screen { shapes: Vec<Shape>, proposals: Vec<Vec<u16>> });
frozen_struct!(Shape for screen::Shape { class: u16, ink: Vec<u32>, sure: Vec<u32>, most_faults: u16, most_distance: u16, most_faint_distance: u16 });
