//! A scratch folder with a typed page in it, and the outside tools.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use glyphwalk_image::load_pages;
use glyphwalk_model::Grey;

use crate::common;

pub const TEXT: &str = "\
The quick brown fox jumps over the dog,
    and then it runs back home again.

Pack my box with five dozen jugs now;
    the judge may quiz the boxers next.
";

/// What would be markup or a formula, if it were not kept as text.
pub const HOSTILE: &str = "\
Do not run </script> or <!-- this & that
=SUM(A1) is \"quoted\" (and unbalanced
";

/// Two columns of a book, one after the other.
pub const PROSE: &str = "\
The mill stood where the river turns to
the west, and in winter the miller could
hear the ice breaking on the weir all night.
His family had ground corn there for more
than a hundred years, though few of them
had made any money by it. In the summer
the water ran so low that the wheel stood
still, and the men were sent to mend roads.
When the railway came, the farmers sold
their grain in the town, and the old house
was let to a maker of musical instruments,
who lived there until the end of his days.
";

pub struct Desk(tempfile::TempDir);

impl Desk {
    /// With `mono.ttf`, and [`TEXT`] as `page.png`.
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        common::write_font(desk.path());
        desk.type_page("page.png", TEXT);
        desk
    }

    /// As [`Desk::new`], with a model of that font as `mono.gwm`, so that clean pages are read without error.
    pub fn with_model() -> Self {
        static MODEL: OnceLock<Vec<u8>> = OnceLock::new();
        let desk = Self::new();
        let model = MODEL.get_or_init(|| {
            desk.shell(
                "$GLYPHWALK train --font mono.ttf --quality office --trees 3 --nodes 1500 -o mono.gwm",
            );
            desk.read("mono.gwm")
        });
        desk.write("mono.gwm", model);
        desk
    }

    /// Runs `glyphwalk read` with that model, expects `status`, and returns its output and its errors.
    pub fn reading(&self, status: i32, args: &[&str]) -> (String, String) {
        common::run_expecting(status, self.path(), &[&["read", "-m", "mono.gwm"], args].concat())
    }

    pub fn printed(&self, args: &[&str]) -> String {
        self.reading(0, args).0
    }

    pub fn json_pages(&self, args: &[&str]) -> Vec<serde_json::Value> {
        let all: serde_json::Value =
            serde_json::from_str(&self.printed(&[args, &["--format", "json"]].concat())).unwrap();
        all["pages"].as_array().unwrap().clone()
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.file(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.file(name).parent().unwrap()).unwrap();
        std::fs::write(self.file(name), bytes).unwrap();
    }

    /// 1301 by 403 pixels, 30 to a column: ten to the inch at 300 dpi.
    pub fn type_page(&self, name: &str, text: &str) {
        let mut convert = Command::new("convert");
        convert.args("-size 1301x403 xc:white -font mono.ttf -pointsize 50".split(' '));
        for (row, line) in text.lines().enumerate().filter(|(_, line)| !line.is_empty()) {
            let indent = line.len() - line.trim_start().len();
            convert.args([
                "-annotate",
                &format!("+{}+{}", 60 + 30 * indent, 90 + 60 * row),
                line.trim_start(),
            ]);
        }
        self.output(convert.args(["-strip", "-depth", "8", "-type", "Grayscale", name]));
    }

    /// [`PROSE`] in proportional type, 60 pixels to a line.
    pub fn type_columns(&self, name: &str) {
        self.write("serif.ttf", dejavu::serif::regular());
        let mut convert = Command::new("convert");
        convert.args("-size 2200x520 xc:white -font serif.ttf -pointsize 42".split(' '));
        for (row, line) in PROSE.lines().enumerate() {
            convert.args(["-annotate", &format!("+{}+{}", 60 + 1080 * (row / 6), 90 + 60 * (row % 6)), line]);
        }
        self.output(convert.args(["-strip", "-depth", "8", "-type", "Grayscale", name]));
    }

    /// Runs a shell command that must succeed, and returns its output.
    pub fn shell(&self, script: &str) -> String {
        let mut bash = Command::new("bash");
        bash.env("GLYPHWALK", env!("CARGO_BIN_EXE_glyphwalk")).args(["-e", "-o", "pipefail", "-c", script]);
        String::from_utf8(self.output(&mut bash)).unwrap()
    }

    pub fn output(&self, command: &mut Command) -> Vec<u8> {
        let output =
            command.current_dir(self.path()).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    pub fn picture(&self, name: &str) -> Grey {
        let mut pages = load_pages(self.file(name)).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(pages.len(), 1, "{name}");
        pages.remove(0)
    }
}

/// The mean difference of two pictures, in grey levels.
pub fn difference(ours: &Grey, theirs: &Grey, name: &str) -> f64 {
    assert_eq!((ours.width(), ours.height()), (theirs.width(), theirs.height()), "{name}");
    let sum: u64 = ours.pixels().iter().zip(theirs.pixels()).map(|(a, b)| u64::from(a.abs_diff(*b))).sum();
    sum as f64 / ours.pixels().len() as f64
}

/// Poppler resamples a scan even at its own resolution, so both are compared by blocks.
pub fn by_blocks(grey: &Grey, width: usize, height: usize) -> Grey {
    const BLOCK: usize = 8;
    Grey::from_fn(width / BLOCK, height / BLOCK, |x, y| {
        let rows = (0..BLOCK).flat_map(|row| &grey.row(y * BLOCK + row)[x * BLOCK..][..BLOCK]);
        (rows.map(|&level| usize::from(level)).sum::<usize>() / (BLOCK * BLOCK)) as u8
    })
}
