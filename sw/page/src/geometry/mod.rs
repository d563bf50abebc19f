//! How the print lies in the picture, and how to set it level.

mod flow;
mod homography;
pub(crate) mod perspective;
mod pose;
mod resample;
pub(crate) mod skew;

pub(crate) use flow::Flow;
pub(crate) use homography::Homography;
pub(crate) use pose::Pose;
pub(crate) use resample::{crop, enlarge, turn, warp};
