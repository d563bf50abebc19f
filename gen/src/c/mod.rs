//! A model as C99, and a driver for its core. Neither needs a heap or a C library.

mod branches;
mod driver;
mod header;
mod listing;
mod preclassifier;
mod splits;
mod sum;
mod text;
mod video;
mod vote;

use glyphwalk_model::{Decision, Model};

use crate::design::Design;
use crate::layout::Layout;
use crate::{Error, Hardware};
pub use listing::{list_frames, list_rows};
use text::{File, Source};

/// GCC takes minutes and gigabytes for this many branches.
const MAX_NODES: usize = 1 << 21;
/// Copies of a frame stand on the stack. This is four times the largest frame of print.
const MAX_PIXELS: usize = 1 << 18;

/// The suffix and the text of each file: the model's two, and the driver's two if the core has registers.
/// A video core has only a header.
pub(crate) fn files(model: &Model, hardware: &Hardware, design: &Design) -> Result<Vec<File>, Error> {
    if let Some(video) = design.video {
        return Ok(vec![video::header(model, &hardware.name, video)]);
    }
    let wrapper = crate::bus::wrapper(model, hardware, design);
    let mut files = Vec::from(model_files(model, &hardware.name, wrapper.is_some())?);
    if let Some(wrapper) = &wrapper {
        files.extend(driver::files(model, design, wrapper)?);
    }
    Ok(files)
}

/// The name and the text of `NAME_model.h` and `NAME_model.c`, without any core.
pub fn model_in_c(model: &Model, name: &str) -> Result<[(String, String); 2], Error> {
    crate::name::check(name)?;
    Ok(model_files(model, name, false)?.map(|(suffix, text)| (format!("{name}{suffix}"), text)))
}

/// With `serves_driver`, the model can also finish what a core that only walks has begun.
fn model_files(model: &Model, name: &str, serves_driver: bool) -> Result<[File; 2], Error> {
    check_size(model)?;
    let layout = Layout::of(model);
    let rule = match model.decision() {
        Decision::TwoStage(rule) => vote::write(model, name, rule)?,
        Decision::Ensemble(ensemble) => sum::write(model, name, &layout, ensemble, serves_driver)?,
        Decision::Preclassifier(rule) => preclassifier::write(model, name, rule),
        Decision::Shapes(_) => return Err(Error::SoftwareOnly),
    };
    let mut source = Source::new(name, model);
    source.template(include_str!("model.c"));
    source.push(&header::names(model, name));
    source.push(&rule.definitions);
    let header = header::write(model, name, &layout, &rule.declarations);
    Ok([("_model.h", header), ("_model.c", source.finish())])
}

fn check_size(model: &Model) -> Result<(), Error> {
    let (nodes, pixels) = (model.node_count(), model.frame().bits());
    if nodes > MAX_NODES {
        Err(Error::DoesNotFit(format!("the model has {nodes} nodes, and its C may have {MAX_NODES}")))
    } else if pixels > MAX_PIXELS && !matches!(model.decision(), Decision::Ensemble(_)) {
        Err(Error::DoesNotFit(format!("a frame has {pixels} pixels, and in C it may have {MAX_PIXELS}")))
    } else {
        Ok(())
    }
}
