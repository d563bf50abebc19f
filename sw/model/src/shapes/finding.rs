use std::fmt;

use super::{Arrangement, Search};
use crate::{Decision, Frame, Frames, Model, Rival};

/// The arrangement that one tree found in a glyph. It displays as the glyph with a letter on each tag
/// of one instance, and then the relations between them.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The one glyph, in the pose that decided.
    posed: Frames,
    arrangement: Arrangement,
    /// For each of the arrangement's tags.
    pixels: Vec<(usize, usize)>,
    leaf: Vec<Rival>,
}

impl Finding {
    /// `None` unless the model is a shape forest that has such a tree and takes such a frame.
    pub fn new(model: &Model, tree: usize, frame: Frame<'_>) -> Option<Self> {
        let Decision::Shapes(forest) = model.decision() else { return None };
        let tree = forest.trees.get(tree).filter(|_| frame.size() == model.frame())?;
        let (pose, _) = forest.best_poses(&[frame]).pop()?;
        let mut posed = Frames::new(frame.size());
        pose.push(frame, &mut posed);
        let mut search = Search::default();
        let mut leaf = tree.leaves[tree.leaf_of(&forest.tags.map(posed.get(0)), &mut search)].clone();
        leaf.sort_by_key(|share| std::cmp::Reverse(share.share));
        let cells = search.pending.instance(&mut search.domains);
        let pixel = |(&tag, cell)| forest.tags.pixel_of(posed.get(0), tag, cell);
        let pixels = search.pending.tags().iter().zip(cells).map(pixel).collect::<Option<_>>()?;
        Some(Self { posed, arrangement: search.pending, pixels, leaf })
    }

    /// The classes at the leaf that the glyph reached, the likeliest first.
    pub fn leaf(&self) -> &[Rival] {
        &self.leaf
    }

    /// The glyph, with a line for each relation.
    pub fn to_svg(&self) -> String {
        let (frame, size) = (self.posed.get(0), self.posed.size());
        let (width, height) = (size.width as usize, size.height as usize);
        let ink: String =
            frame.bits().iter_ones().map(|at| format!("M{} {}h1v1h-1z", at % width, at / width)).collect();
        let line = |link: super::Link| {
            let [from, to] = [link.from, link.to].map(|number| self.pixels[usize::from(number)]);
            format!("M{} {}L{} {}", from.0, from.1, to.0, to.1)
        };
        let lines: String = self.arrangement.links().map(line).collect();
        let mark = |(number, (x, y)): (usize, &(usize, usize))| {
            let letter = letter(number);
            format!(
                "<circle cx='{x}' cy='{y}' r='.9' fill='#0072b2'/><text x='{x}' y='{y}' dy='.45'>{letter}</text>\n"
            )
        };
        let marks: String = self.pixels.iter().enumerate().map(mark).collect();
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='-1 -1 {across} {down}' width='{}' height='{}'>\n\
             <rect x='-1' y='-1' width='{across}' height='{down}' fill='white'/>\n\
             <path d='{ink}' fill='#ccc'/>\n\
             <path d='{lines}' stroke='#d55e00' stroke-width='.25'/>\n\
             <g font-family='sans-serif' font-size='1.3' text-anchor='middle' fill='white'>\n{marks}</g>\n</svg>\n",
            12 * (width + 2),
            12 * (height + 2),
            across = width + 2,
            down = height + 2,
        )
    }
}

fn letter(number: usize) -> char {
    char::from(b'A' + number as u8)
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (frame, size) = (self.posed.get(0), self.posed.size());
        for y in 0..size.height as usize {
            // Two characters to a pixel keep the glyph's proportions, and let two tags share one.
            for x in 0..size.width as usize {
                let colour = if frame.is_black_at(x as i32, y as i32) { '#' } else { '.' };
                let mut letters =
                    (0..self.pixels.len()).filter(|&number| self.pixels[number] == (x, y)).map(letter);
                write!(f, "{}{}", letters.next().unwrap_or(colour), letters.next().unwrap_or(colour))?;
            }
            writeln!(f)?;
        }
        if self.pixels.is_empty() {
            writeln!(f, "The glyph has none of the arrangements that the tree asked for.")?;
        }
        for link in self.arrangement.links() {
            let [from, to] = [link.from, link.to].map(|number| {
                format!("{} (tag {})", letter(number.into()), self.arrangement.tags()[usize::from(number)])
            });
            writeln!(f, "{to} lies {} of {from}", link.relation)?;
        }
        Ok(())
    }
}
