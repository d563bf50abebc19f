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

    /// The glyph, in the pose that decided.
    pub fn glyph(&self) -> Frame<'_> {
        self.posed.get(0)
    }

    /// Each tag's letter, and the column and row where it stands.
    pub fn tags(&self) -> impl Iterator<Item = (char, (usize, usize))> + '_ {
        self.pixels.iter().enumerate().map(|(number, &pixel)| (letter(number), pixel))
    }

    /// The two ends of each relation.
    pub fn relations(&self) -> impl Iterator<Item = [(usize, usize); 2]> + '_ {
        self.arrangement.links().map(|link| [link.from, link.to].map(|tag| self.pixels[usize::from(tag)]))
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
