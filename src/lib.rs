//! glyphwalk turns decision trees into a small, verified FPGA core, and reads fixed-pitch print with it.
//!
//! A [`Model`] holds the trees. An [`Engine`] walks them: [`SoftEngine`] in software, [`CoreEngine`] in the
//! simulated core. All engines give the same leaves, and a [`Classifier`] turns those into labels.
//!
//! Label a [`Set`] of pictures or of rows of numbers:
//!
//! ```no_run
//! use glyphwalk::{Model, Set, SoftEngine};
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let model = Model::load("digits.gwm")?;
//! let set = Set::open_for("t10k-images-idx3-ubyte.gz", &model)?;
//! for verdict in set.classify(&model, &mut SoftEngine::new(&model))? {
//!     println!("{}", model.label(verdict.class));
//! }
//! # Ok(()) }
//! ```
//!
//! Write its Verilog, also from a build script:
//!
//! ```no_run
//! use glyphwalk::{Bundle, Hardware, Model};
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! Bundle::new(&Model::load("digits.gwm")?, &Hardware::default())?.write("rtl")?;
//! # Ok(()) }
//! ```
//!
//! Read a page:
//!
//! ```no_run
//! use glyphwalk::{Model, ReadOptions, Reader, SoftEngine, load_pages};
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let model = Model::builtin();
//! let (reader, mut engine) = (Reader::new(&model, &ReadOptions::default())?, SoftEngine::new(&model));
//! for page in load_pages("listing.tif")? {
//!     print!("{}", reader.read(&page, &mut engine)?.to_text(None));
//! }
//! # Ok(()) }
//! ```

#![deny(missing_docs)]

#[cfg(feature = "sets")]
pub use glyphwalk_data::{
    CategoryCodes, Difference, Ink, LabelColumn, Regression, RegressionErrors, Set, SetError, SetOptions,
    best_guess,
};
pub use glyphwalk_gen::{
    Backend, Board, Bundle, Bus, Device, Error as GenerateError, Hardware, TableKind, Vote,
};
#[cfg(feature = "read")]
pub use glyphwalk_image::{DecodeError, load_pages};
#[cfg(feature = "import")]
pub use glyphwalk_import::{ImportError, ImportOptions, Imported, Iterations, import, import_bytes};
pub use glyphwalk_infer::{
    Answer, Candidate, Classifier, Engine, EngineError, Predictor, SoftEngine, Stage, Verdict, Walk, Walks,
};
pub use glyphwalk_model::ensemble::{FeatureTests, Packer};
pub use glyphwalk_model::preparation::{Plane, Preparation, Scale};
pub use glyphwalk_model::{
    ClassId, FileError, Frame, FrameSize, Frames, Grey, Input, Model, Registration, SHIFTS,
};
#[cfg(feature = "quantize")]
pub use glyphwalk_quantize::*;
#[cfg(feature = "read")]
pub use glyphwalk_read::{
    Alphabet, Alternative, Glyph, Line, PageText, ReadError, ReadOptions, Reader, Rect,
};
#[cfg(feature = "simulate")]
pub use glyphwalk_sim::{CoreEngine, Error as SimulationError};

/// A model in its plain form: build one with [`Model::from_forest`], and walk one from [`Model::to_forest`].
///
/// ```
/// use glyphwalk::forest::*;
/// use glyphwalk::Model;
/// # fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let leaf = |class| LeafValue::Scores(vec![Score { class, weight: 1.0 }]);
/// let tree = DecisionTree {
///     root: Branch::Node(0),
///     nodes: vec![SplitNode { split: Split::above(0, 37.5, false), no: Branch::Leaf(0), yes: Branch::Leaf(1) }],
///     leaves: vec![leaf(0), leaf(1)],
/// };
/// let inputs = Inputs::Features(vec![Feature::named("temperature")], Precision::Double);
/// let rule = Rule::Sum(Sum::new(vec![0.0; 2], Choice::Highest, Link::Shares));
/// let model = Model::from_forest(Forest::new(inputs, vec!["well".into(), "fever".into()], vec![tree], rule))?;
/// assert_eq!(model.to_forest().map(|forest| forest.trees[0].nodes.len()), Some(1));
/// # Ok(()) }
/// ```
pub mod forest {
    pub use glyphwalk_model::ensemble::{
        Choice, Condition, Encoding, Feature, FeatureTest, InputType, Link, Precision, Scaling, Score, Sum,
    };
    pub use glyphwalk_model::{
        Branch, DecisionTree, FirstStage, Forest, Inputs, InvalidModel, Leaf, LeafValue, Probability, Rival,
        Rule, Split, SplitNode, TwoStage,
    };
}
