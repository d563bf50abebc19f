//! Baird's model of printing and scanning defects, as Ho and Baird state it, and the wear of
//! typewriters on top of it.

mod master;
mod noise;
mod parameters;
mod press;

pub use master::Master;
pub use parameters::{DefectModel, Defects, Spread, Wear};
pub use press::Placement;
