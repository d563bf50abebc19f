//! glyphwalk turns decision trees into a small, verified FPGA core, and reads print with it.
//!
//! A [`Model`] holds the trees. An [`Engine`] walks them: [`SoftEngine`] in software, [`CoreEngine`] in the
//! simulated core. All engines give the same leaves, and a [`Classifier`] turns those into labels.
//! Each of the command's jobs is a function here, such as [`train`], [`generate`], [`verify`], [`synthesize`] and
//! [`read_batch`]. It takes options whose default is the command's, and a [`Progress`] that hears its warnings.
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
//! Fail a test of your own when that Verilog and the model differ:
//!
//! ```no_run
//! let model = glyphwalk::Model::load("digits.gwm").unwrap();
//! glyphwalk::assert_verified(&model, "rtl");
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

#[cfg(feature = "study")]
pub use glyphwalk_library::study;
#[cfg(feature = "read")]
pub use glyphwalk_library::{
    Alphabet, Alternative, BatchError, BatchOptions, BatchOutcome, Block, BlockKind, Confusion, DecodeError,
    Destination, Format, Glyph, Line, PageFiles, PageRange, PageScore, PageText, ReadError, ReadOptions,
    Reader, Rect, Scan, ScanOptions, Transcripts, list_scanners, load_pages, read_batch, read_screen, scan,
};
pub use glyphwalk_library::{
    Answer, Backend, Board, Bundle, Bus, Candidate, Character, ClassId, Classifier, CoreFiles, DEFAULT_SEED,
    Device, Engine, EngineError, EngineKind, EngineOptions, Error, FeatureTests, FileError, Finding, Frame,
    FrameSize, Frames, GenerateError, GenerateOptions, Grey, Grid, Hardware, Input, Model, ModelFacts,
    Packer, Plane, Predictor, Preparation, Progress, Registration, SHIFTS, Scale, Screen, ScreenReader,
    Silent, SoftEngine, Stage, TableKind, TreeFacts, Verdict, Vote, Walk, Walks, find_arrangement, generate,
};
#[cfg(feature = "quantize")]
pub use glyphwalk_library::{
    Calibration, ClassRecall, Comparison, FeatureReport, Method, Metric, QuantizeError, QuantizeOptions,
    QuantizeReport, Quantized, Scales, SearchPoint, SearchReport, Size, quantize, quantize_model,
    quantize_with_progress,
};
#[cfg(feature = "sets")]
pub use glyphwalk_library::{
    CategoryCodes, Detection, Difference, Evaluation, Ink, LabelColumn, Mistake, Prediction, Regression,
    RegressionErrors, Roc, RocPoint, Set, SetError, SetOptions, Spelling, WorkingPoint, best_guess, classify,
    open_set,
};
#[cfg(feature = "import")]
pub use glyphwalk_library::{
    CategoryFeature, ImportError, ImportOptions, Imported, Iterations, Part, export, import, import_bytes,
    tree_as_graphviz,
};
#[cfg(feature = "simulate")]
pub use glyphwalk_library::{
    Check, Core, CoreEngine, Coverage, Failure, Proof, ProofOutcome, Routed, Samples, SimulationError, Speed,
    SynthesisOptions, SynthesisReport, VerifyOptions, VerifyReport, assert_verified, synthesize, verify,
};
#[cfg(feature = "train")]
pub use glyphwalk_library::{
    Defect, Design, Font, FontError, Quality, Recipe, SizeCurve, SizePoint, TrainOptions, TrainingData,
    adapt, size_curve, train,
};
#[cfg(feature = "evaluate")]
pub use glyphwalk_library::{EvaluateOptions, Evaluated, evaluate, evaluate_set};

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
pub use glyphwalk_library::forest;
