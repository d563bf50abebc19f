use std::path::{Path, PathBuf};

use crate::{Backend, Bundle, Error, Hardware, Model, Progress};

/// What [`generate`] writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// The shape of the core.
    pub hardware: Hardware,
    /// Also writes the model as C, and a driver if the core has registers.
    pub c: bool,
    /// Also writes a VHDL package that declares the core as a component.
    pub vhdl: bool,
    /// Sets or pages, whose samples and verdicts are written beside the C as test vectors for firmware.
    #[cfg(feature = "read")]
    pub samples: Vec<PathBuf>,
    /// A core whose table is in RAM. The model is packed for it, and needs no new synthesis.
    pub for_core: Option<CoreFiles>,
}

/// A core that has been written.
#[derive(Clone, Debug)]
pub struct CoreFiles {
    /// Where its files are.
    pub folder: PathBuf,
    /// Which core, if the folder holds several.
    pub name: Option<String>,
}

impl CoreFiles {
    pub(super) fn read(&self) -> Result<Bundle, Error> {
        Ok(Bundle::read(&self.folder, self.name.as_deref())?)
    }
}

/// Writes a model's core into a folder: Verilog, table, datasheet, testbench and FuseSoC file.
pub fn generate(
    model: &Model,
    folder: impl AsRef<Path>,
    options: &GenerateOptions,
    progress: &dyn Progress,
) -> Result<Bundle, Error> {
    let (folder, mut hardware) = (folder.as_ref(), options.hardware.clone());
    if let Some(core) = &options.for_core {
        hardware = hardware.for_core(&core.read()?, model)?;
    }
    let mut bundle = if options.c { Bundle::with_c } else { Bundle::new }(model, &hardware)?;
    if options.vhdl {
        bundle.add_vhdl()?;
    }
    #[cfg(feature = "read")]
    let bundle = with_vectors(bundle, model, options, progress)?;
    bundle.write(folder)?;

    let names = Vec::from_iter(bundle.files().map(|(name, _)| name));
    progress.note(&format!("wrote into {}: {}", folder.display(), names.join(" ")));
    if let (Backend::Unrolled, beats @ 2..) = (hardware.backend, bundle.interface().beats()) {
        progress
            .note(&format!("a sample takes {beats} clocks on this bus; with --bus-width row it takes one"));
    }
    match hardware.board.map(|board| board.device().check_fit(model, &hardware)) {
        Some(Ok(())) => progress.note("`glyphwalk synth` with the same options packs the bitstream"),
        Some(Err(misfit)) => progress.warn(&misfit.to_string()),
        None => {}
    }
    Ok(bundle)
}

#[cfg(feature = "read")]
fn with_vectors(
    mut bundle: Bundle,
    model: &Model,
    GenerateOptions { samples: paths, c, .. }: &GenerateOptions,
    progress: &dyn Progress,
) -> Result<Bundle, Error> {
    use crate::error::require;

    let Some(first) = paths.first() else { return Ok(bundle) };
    require(*c, "--samples goes with --c")?;
    require(bundle.video().is_none(), "a video core's firmware sends no samples; leave out --samples")?;
    let list_rows = |path: &PathBuf| {
        let set = crate::open_set(path, &Default::default(), Some(model), progress)?;
        // This says why a set does not suit the model.
        set.frames(model)?;
        let rows = set.rows().ok_or_else(|| set.fault("it holds pictures, not rows of numbers"))?;
        Ok(glyphwalk_gen::list_rows(model, &Vec::from_iter(rows.values()))
            .map_err(|error| set.fault(error))?)
    };
    bundle.add_samples(if let crate::Input::Features(_) = model.input() {
        paths.iter().map(list_rows).collect::<Result<_, Error>>()?
    } else {
        let frames = crate::inputs::frames_of(paths, model, progress)?;
        require(!frames.is_empty(), format_args!("there is no glyph of the model's in {}", first.display()))?;
        glyphwalk_gen::list_frames(model, &frames)?
    });
    Ok(bundle)
}
