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

pub use glyphwalk_gen::{Board, Bundle, Device, Error as GenerateError, Hardware, TableKind};
pub use glyphwalk_model::ensemble::{FeatureTests, Packer};
pub use glyphwalk_model::preparation::{Plane, Preparation, Scale};
pub use glyphwalk_model::{
    Candidate, ClassId, Classifier, Engine, EngineError, FileError, Frame, FrameSize, Frames, Grey, Input,
    Model, Registration, SHIFTS, SoftEngine, Stage, Verdict, Walk, Walks,
};
pub use glyphwalk_page::decode::{DecodeError, load_pages};
pub use glyphwalk_read::{Alternative, Glyph, Line, PageText, ReadError, ReadOptions, Reader, Rect};
pub use glyphwalk_sim::{CoreEngine, Error as SimulationError};
pub use glyphwalk_train::import::{ImportError, ImportOptions, Imported, import};
pub use glyphwalk_train::sets::{Ink, LabelColumn, Set, SetError, SetOptions, best_guess};
