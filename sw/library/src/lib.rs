//! All that the `glyphwalk` command does, and every default. The command and the Python package use this crate
//! alone, and the `glyphwalk` crate shows it to programs.

#![deny(missing_docs)]

#[cfg(feature = "read")]
mod batch;
#[cfg(feature = "sets")]
mod classify;
mod cores;
mod engine;
mod error;
#[cfg(feature = "evaluate")]
mod evaluate;
#[cfg(feature = "evaluate")]
mod evaluate_detector;
#[cfg(feature = "import")]
mod export;
#[cfg(feature = "read")]
mod guard;
#[cfg(feature = "read")]
mod inputs;
mod inspect;
#[cfg(feature = "read")]
mod screen;
#[cfg(feature = "train")]
mod train;

pub use cores::{CoreFiles, GenerateOptions, generate};
pub use engine::{EngineKind, EngineOptions};
pub use error::Error;
pub use glyphwalk_files::{Progress, Silent};
pub use glyphwalk_gen::{
    Backend, Board, Bundle, Bus, Device, Error as GenerateError, Hardware, TableKind, Vote,
};
pub use glyphwalk_infer::{
    Answer, Candidate, Character, Classifier, Engine, EngineError, Predictor, ScreenReader, SoftEngine,
    Stage, Verdict, Walk, Walks,
};
pub use glyphwalk_model::ensemble::{FeatureTests, Packer};
pub use glyphwalk_model::preparation::{Plane, Preparation, Scale};
pub use glyphwalk_model::screen::{Grid, Screen};
pub use glyphwalk_model::{
    ClassId, FileError, Frame, FrameSize, Frames, Grey, Input, Model, Registration, SHIFTS,
};
pub use inspect::{Finding, ModelFacts, TreeFacts, find_arrangement};

/// The seed of all that is random, unless another is given.
pub const DEFAULT_SEED: u64 = 1;

/// A model in its plain form.
pub mod forest {
    pub use glyphwalk_model::ensemble::{
        Choice, Condition, Encoding, Feature, FeatureTest, InputType, Link, Precision, Scaling, Score, Sum,
    };
    pub use glyphwalk_model::{
        Branch, DecisionTree, FirstStage, Forest, Inputs, InvalidModel, Leaf, LeafValue, Probability, Rival,
        Rule, Split, SplitNode, TwoStage,
    };
}

#[cfg(feature = "simulate")]
pub use cores::{Core, Samples, SynthesisOptions, VerifyOptions, assert_verified, synthesize, verify};
#[cfg(feature = "simulate")]
pub use glyphwalk_sim::{
    Check, CoreEngine, Coverage, Error as SimulationError, Estimate as SynthesisReport, Failure, Proof,
    ProofOutcome, Report as VerifyReport, Routed, Speed, has_verilator,
};

#[cfg(feature = "import")]
pub use export::{Part, export};
#[cfg(feature = "import")]
pub use glyphwalk_import::{
    CategoryFeature, ImportError, ImportOptions, Imported, Iterations, import, import_bytes, tree_as_graphviz,
};

/// For the Python package, which folds a pipeline's steps into the trees, and checks what it converts.
#[cfg(feature = "import")]
pub mod pipeline {
    #[cfg(feature = "sets")]
    pub use glyphwalk_data::{ColumnCodes, spreadsheet::Cell};
    pub use glyphwalk_import::encoding::{EncodedColumn, Lookup, fold};
    pub use glyphwalk_import::probe_rows;
    pub use glyphwalk_import::scaling::{Column, Operation, Step};
}

#[cfg(feature = "sets")]
pub use classify::{Prediction, classify, open_set};
#[cfg(feature = "sets")]
pub use glyphwalk_data::{
    CategoryCodes, Detection, Difference, Evaluation, Ink, LabelColumn, Mistake, Regression,
    RegressionErrors, Roc, RocPoint, Set, SetError, SetOptions, Spelling, WorkingPoint, best_guess,
    parse_rate, spell_values,
};

#[cfg(feature = "quantize")]
pub use glyphwalk_quantize::{
    Calibration, ClassRecall, Comparison, FeatureReport, Method, Metric, QuantizeError, QuantizeOptions,
    QuantizeReport, Quantized, Scales, SearchPoint, SearchReport, Size, quantize, quantize_model,
    quantize_with_progress,
};

#[cfg(feature = "read")]
pub use batch::{BatchOptions, read_batch};
#[cfg(feature = "read")]
pub use glyphwalk_image::{DecodeError, Document, load_pages, png_of};
#[cfg(feature = "read")]
pub use glyphwalk_read::batch::{
    BatchError, BatchOutcome, Destination, Inputs as PageFiles, PageRange, Scan, ScanOptions, list_scanners,
    scan,
};
#[cfg(feature = "read")]
pub use glyphwalk_read::output::Format;
#[cfg(feature = "read")]
pub use glyphwalk_read::{
    Alphabet, Alternative, Block, BlockKind, Confusion, Glyph, Line, PageText, ReadError, ReadOptions,
    Reader, Rect, Score as PageScore, Transcripts,
};
#[cfg(feature = "read")]
pub use screen::read_screen;

/// For the command and the Python package, which look after a whole process.
#[cfg(feature = "read")]
pub mod process {
    pub use crate::guard::{Source, guard_outputs};
    pub use glyphwalk_files::{create_folder, remove_unfinished, write_atomically};
    pub use glyphwalk_image::{MAX_PIXELS, MAX_SIDE};
}

#[cfg(feature = "evaluate")]
pub use evaluate::{EvaluateOptions, Evaluated, evaluate, evaluate_set, holds_pages};

#[cfg(feature = "train")]
pub use glyphwalk_quantize::{SizeCurve, SizePoint};
#[cfg(feature = "train")]
pub use glyphwalk_train::print::Quality;
#[cfg(feature = "train")]
pub use glyphwalk_train::sets::Recipe;
#[cfg(feature = "train")]
pub use glyphwalk_train::{Font, FontError};
#[cfg(feature = "train")]
pub use train::{Defect, Design, TrainOptions, TrainingData, adapt, size_curve, train, typed_page};

/// The papers' experiments. Each has its `Settings`, whose default is the full size, and a `run`.
#[cfg(feature = "study")]
pub mod study {
    pub use glyphwalk_data::symbols_of;
    pub use glyphwalk_study::{
        Report, StudyError, Table, accuracy_map, asymptote, bayes_error, bound, preclassifier, typewriters,
    };
}
