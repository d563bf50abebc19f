//! Trees over numeric features, whose leaves' scores are added.

#[cfg(target_arch = "x86_64")]
mod byte_packer;
mod features;
mod packer;
mod scores;
mod tally;

pub use features::{Condition, FeatureTest, FeatureTests, Precision};
pub use packer::Packer;
pub use scores::{Choice, Ensemble, Link, Score};
