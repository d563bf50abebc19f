//! Pages from a scanner, through SANE's `scanimage`.

use std::ffi::OsString;
use std::fs;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek};
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use glyphwalk_files::{Progress, Scratch, create_folder};

use super::inputs::Input;
use super::{BatchError, Inputs};

/// What to ask of a scanner.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ScanOptions {
    /// SANE's name for it. The default is SANE's own.
    pub device: Option<String>,
    /// The resolution, in pixels an inch. The default is [`ScanOptions::DPI`].
    pub dpi: Option<NonZeroU32>,
    /// Whether to scan until the feeder is empty.
    pub feeder: bool,
    /// The scanner's name for where the paper is. With `feeder`, the default is its first feeder.
    pub source: Option<String>,
    /// The most pages to take from the feeder.
    pub most_pages: Option<NonZeroU32>,
    /// Where to keep the scans. Without it, they are deleted with the [`Scan`].
    pub keep: Option<PathBuf>,
    /// A folder of earlier outputs. The scans are numbered on from those in it and in `keep`.
    pub number_after: Option<PathBuf>,
    /// Given to `scanimage` as they are.
    pub more_arguments: Vec<OsString>,
}

impl ScanOptions {
    /// Enough for typewriters and line printers, and what most archives ask for.
    pub const DPI: NonZeroU32 = NonZeroU32::new(300).unwrap();
}

/// The pages that were scanned. If the scanner then failed, its fault is the last input.
pub struct Scan {
    inputs: Inputs,
    _scratch: Scratch,
}

impl Scan {
    /// The scans, as the inputs of a batch.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }
}

/// Why `scanimage` did not succeed.
struct Failure {
    error: BatchError,
    is_out_of_paper: bool,
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self { error: error.into(), is_out_of_paper: false }
    }
}

impl From<Failure> for BatchError {
    fn from(failure: Failure) -> Self {
        failure.error
    }
}

/// A line for each scanner: its name, a tab, and what it is.
pub fn list_scanners() -> Result<String, BatchError> {
    let mut list = String::new();
    let command = &mut Command::new("scanimage");
    run(command.args(["--formatted-device-list", "%d\t%v %m (%t)%n"]), |line| list += &format!("{line}\n"))?;
    Ok(list)
}

/// Scans pages with SANE's `scanimage`, which must be installed.
pub fn scan(options: &ScanOptions, progress: &dyn Progress) -> Result<Scan, BatchError> {
    let scratch = Scratch::new()?;
    let folder = options.keep.as_deref().unwrap_or(scratch.path());
    create_folder(folder)?;
    let mut command = scanimage(options);
    // The folder is not put in the pattern, where a `%` in its name would count.
    command.current_dir(folder).args(["--format=tiff", "--batch=scan-%04d.tif", "--batch-print"]);
    let last = last_number(folder).max(options.number_after.as_deref().map_or(0, last_number));
    command.arg(format!("--batch-start={}", last + 1));
    let most_pages = options.most_pages.map(u32::from).or((!options.feeder).then_some(1));
    command.args(most_pages.map(|count| format!("--batch-count={count}")));
    command.args(settings(options)?).args(&options.more_arguments);

    progress.begin("scanning", most_pages.unwrap_or(0).into());
    let mut inputs = Vec::new();
    let outcome = run(&mut command, |name| {
        let mut input = Input::new(&folder.join(name), Path::new(name));
        if options.keep.is_none() {
            input.name = name.to_owned();
        }
        inputs.push(input);
        progress.advance(1);
    });
    let mut shortfall = None;
    match outcome {
        Err(failure) if inputs.is_empty() => return Err(failure.into()),
        Err(failure) if !failure.is_out_of_paper => {
            inputs.push(Input::faulty(Path::new(&format!("sheet {}", inputs.len() + 1)), failure.error));
        }
        Ok(()) if inputs.is_empty() => return Err(BatchError::Refused("the scanner gave no page".into())),
        _ => shortfall = most_pages.filter(|&asked| inputs.len() < asked as usize),
    }
    shortfall.inspect(|asked| {
        progress.note(&format!("the feeder was empty after {} of {asked} pages", inputs.len()))
    });
    Ok(Scan { inputs: Inputs(inputs), _scratch: scratch })
}

fn scanimage(options: &ScanOptions) -> Command {
    let mut command = Command::new("scanimage");
    command.args(options.device.as_ref().map(|device| format!("--device-name={device}")));
    command
}

/// Each driver has its own words for grey and for its feeder, so it is asked for them.
fn settings(options: &ScanOptions) -> Result<Vec<String>, BatchError> {
    let mut offered = Vec::new();
    run(scanimage(options).arg("--all-options"), |line| offered.push(line.to_owned()))?;
    let source = options
        .source
        .as_deref()
        .or_else(|| choice(&offered, "source", &["adf", "feeder"]).filter(|_| options.feeder));
    if options.feeder && source.is_none() && options.most_pages.is_none() {
        // A flatbed is never empty.
        return Err(BatchError::Refused("the scanner names no feeder; give --source or --count".into()));
    }
    // The source comes first, as it may change what else is allowed.
    let settings = [
        source.map(|source| format!("--source={source}")),
        choice(&offered, "mode", &["true gray", "gray", "grey"]).map(|mode| format!("--mode={mode}")),
        Some(format!("--resolution={}", options.dpi.unwrap_or(ScanOptions::DPI))),
    ];
    Ok(settings.into_iter().flatten().collect())
}

/// From a line such as `--mode Lineart|Gray|Color [Color]`, the choice that holds the earliest of `words`.
fn choice<'a>(offered: &'a [String], option: &str, words: &[&str]) -> Option<&'a str> {
    let prefix = format!("--{option} ");
    let line = offered.iter().find_map(|line| line.trim().strip_prefix(&prefix))?;
    let choices = line.split(" [").next().filter(|_| !line.ends_with("[inactive]"))?;
    words.iter().find_map(|word| choices.split('|').find(|choice| choice.to_lowercase().contains(word)))
}

/// So that earlier scans, and what was read from them, are not written over.
fn last_number(folder: &Path) -> u64 {
    let number = |name: &str| name.strip_prefix("scan-")?.split('.').next()?.parse::<u32>().ok();
    let numbers = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .filter_map(|entry| number(entry.ok()?.file_name().to_str()?));
    numbers.max().unwrap_or(0).into()
}

/// Gives each line of the output to `take`, as it comes.
fn run(command: &mut Command, mut take: impl FnMut(&str)) -> Result<(), Failure> {
    // It exits with the SANE status of what stopped it.
    const SANE_STATUS_NO_DOCS: i32 = 7;
    let mut log = tempfile::tempfile()?;
    let started = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(log.try_clone()?).spawn();
    let mut child = started.map_err(|error| {
        let cause = match error.kind() {
            ErrorKind::NotFound => {
                "scanimage is not installed; it comes with SANE (Debian: sane-utils)".into()
            }
            _ => format!("cannot run scanimage: {error}"),
        };
        Failure { error: BatchError::Refused(cause), is_out_of_paper: false }
    })?;
    for line in BufReader::new(child.stdout.take().expect("it was piped")).split(b'\n') {
        take(&String::from_utf8_lossy(&line?));
    }
    let status = child.wait()?;
    if status.success() {
        return Ok(());
    }
    let mut said = Vec::new();
    log.rewind().and_then(|()| log.read_to_end(&mut said))?;
    let said = String::from_utf8_lossy(&said);
    // The call to the driver that failed is the cause, whatever is said while the scanner closes.
    let complaint = ["scanimage: sane_", "scanimage:", ""]
        .iter()
        .find_map(|start| said.lines().rfind(|line| line.starts_with(start)));
    let error = BatchError::Refused(complaint.map_or(format!("scanimage failed: {status}"), str::to_owned));
    Err(Failure { error, is_out_of_paper: status.code() == Some(SANE_STATUS_NO_DOCS) })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_driver_s_own_words_are_found() {
        let offered = [
            "    --mode Black & White|Gray[Error Diffusion]|True Gray|24bit Color [24bit Color]",
            "    --source Flatbed|ADF Front|ADF Duplex [inactive]",
        ]
        .map(String::from);
        assert_eq!(super::choice(&offered, "mode", &["true gray", "gray"]), Some("True Gray"));
        assert_eq!(super::choice(&offered, "source", &["adf"]), None);
    }
}
