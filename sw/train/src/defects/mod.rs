//! Baird's model of printing and scanning defects, as Ho and Baird state it, and the wear of
//! typewriters on top of it.

mod exposure;
mod master;
mod noise;
mod parameters;

pub use exposure::Placement;
pub use master::Master;
pub use parameters::{DefectModel, Defects, Spread, Wear};
