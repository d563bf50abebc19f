//! Small synthetic sets of pictures, and the forms that they are saved in.

use std::io::Write;

use rand::Rng;

use crate::WorkDir;

pub const SIDE: usize = 16;
/// A ring, a small ring, a plus and a cross. Only size tells the first two apart.
pub const CLASSES: usize = 4;

/// Each picture's class, and its levels with ink high.
pub struct Drawings(pub Vec<(u8, Vec<u8>)>);

impl Drawings {
    pub fn new(per_class: usize, seed: u64) -> Self {
        let mut random = glyphwalk_train::stream(seed, &[]);
        let draw = |place: usize| {
            let class = place / per_class;
            let [left, top, size] =
                [6.5..8.5, 6.5..8.5, 4.6..5.4].map(|range| random.random_range::<f32, _>(range));
            let level = |pixel: usize| {
                let (x, y) = (((pixel % SIDE) as f32 - left).abs(), ((pixel / SIDE) as f32 - top).abs());
                let beyond = x.max(y) - size;
                let distance = match class {
                    0 => (x.hypot(y) - size).abs(),
                    1 => (x.hypot(y) - size / 2.0).abs(),
                    2 => x.min(y).max(beyond),
                    _ => ((x - y).abs() * 0.7).max(beyond),
                };
                (255.0 * (1.4 - distance)) as u8
            };
            (class as u8, (0..SIDE * SIDE).map(level).collect())
        };
        Self((0..CLASSES * per_class).map(draw).collect())
    }

    pub fn labels(&self) -> String {
        self.0.iter().map(|(class, _)| format!("{class}\n")).collect()
    }

    /// Writes `NAME-images-idx3-ubyte` and its labels, each with `ending` after its name.
    pub fn save_idx(&self, dir: &WorkDir, name: &str, ending: &str) {
        let (count, side) = (self.0.len() as u32, SIDE as u32);
        let save = |kind: &str, header: &[u32], body: Vec<u8>| {
            let mut bytes = Vec::from_iter(header.iter().flat_map(|field| field.to_be_bytes()).chain(body));
            if ending == ".gz" {
                let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
                packer.write_all(&bytes).unwrap();
                bytes = packer.finish().unwrap();
            }
            dir.write(&format!("{name}-{kind}-ubyte{ending}"), bytes);
        };
        save(
            "images-idx3",
            &[0x803, count, side, side],
            self.0.iter().flat_map(|(_, levels)| levels.clone()).collect(),
        );
        save("labels-idx1", &[0x801, count], self.0.iter().map(|(class, _)| *class).collect());
    }

    /// A row for each picture, from its label and its levels with commas between them.
    pub fn csv(&self, level: impl Fn(u8) -> String, row: impl Fn(u8, String) -> String) -> String {
        let cells = |levels: &[u8]| Vec::from_iter(levels.iter().copied().map(&level)).join(",");
        self.0.iter().map(|(class, levels)| row(*class, cells(levels)) + "\n").collect()
    }

    pub fn save_folders(&self, dir: &WorkDir, name: &str, zoom: u32, level: impl Fn(u8) -> u8) {
        for (place, (class, levels)) in self.0.iter().enumerate() {
            let pixel =
                |x: u32, y: u32| [level(levels[(y / zoom) as usize * SIDE + (x / zoom) as usize])].into();
            let picture = image::GrayImage::from_fn(zoom * SIDE as u32, zoom * SIDE as u32, pixel);
            picture.save(dir.path(&format!("{name}/{class}/{place:03}.png"))).unwrap();
        }
    }
}
