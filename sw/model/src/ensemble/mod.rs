//! Trees over numeric features, whose leaves' scores are added.

mod encoding;
mod features;
mod integer;
mod link;
mod missing;
mod packer;
mod scores;

pub use encoding::{Encoding, InputType, Scaling};
pub use features::{Condition, Feature, FeatureTest, FeatureTests, Precision};
pub use integer::{IntegerCondition, IntegerEnsemble, IntegerFeature, IntegerRule, IntegerTest};
pub use link::Link;
pub use packer::Packer;
pub use scores::{Choice, Ensemble, Score, Sum};
