//! What each kind of evidence costs, in bits. `examples/fit_weights.rs` fits them, and writes `weights.json`.

use serde::{Deserialize, Serialize};

/// The weights of the search. Language counts in full, and sets the scale.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Weights {
    // The trees' vote.
    /// For each bit of either part of the doubt that a letter's worth of ink is a character.
    pub(crate) junk: f32,
    pub(crate) scatter: f32,
    /// The second is divided by one plus this times the page's usual doubt.
    pub(crate) per_usual_doubt: f32,
    /// Scatter costs this more in faint ink, which may show through from the back.
    pub(crate) faint_scatter: f32,
    /// For any faint ink, on a page where that mostly reads badly.
    pub(crate) ghostly: f32,
    /// The share of the trees' lead that counts between two letters, between the cases of one, and otherwise.
    pub(crate) lead_of_letters: f32,
    pub(crate) lead_of_cases: f32,
    pub(crate) lead_otherwise: f32,
    /// Leads between letters shrink by this for each bit of the page's usual doubt, and by this factor
    /// where the first stage decided, since fewer leaves then name the rivals.
    pub(crate) lead_per_usual_doubt: f32,
    pub(crate) lead_of_first_stage: f32,
    /// What leads gain on flawless print.
    pub(crate) lead_when_clean: f32,
    /// A lead is divided by one plus this times how often the rival is taken for the leader.
    pub(crate) habit: f32,

    // The page's own glyphs.
    /// For each doubling of a glyph's distance from a candidate's template, and from the nearest template.
    pub(crate) unlike_candidate: f32,
    pub(crate) unlike_any: f32,
    /// The last again, for punctuation.
    pub(crate) unlike_any_small: f32,
    /// Is added to each distance, so that a chance likeness is not worth too much.
    pub(crate) slack: f32,
    /// A class without a template counts as this far off.
    pub(crate) unseen: f32,
    /// The template that is nearest an unclear glyph is a candidate that starts this far behind.
    pub(crate) nearest: f32,

    // Geometry.
    /// Each glyph earns this, which makes up for what language charges for it.
    pub(crate) glyph: f32,
    /// For each height of ink that a cut goes through, and of a gap within a glyph.
    pub(crate) severed: f32,
    pub(crate) hollow: f32,
    /// For each piece that a glyph joins to itself, on a page whose letters are all whole.
    pub(crate) mended: f32,
    /// For each pitch that ink lies off the middle of its cell, and that two cells overlap.
    pub(crate) off_centre: f32,
    pub(crate) crowded: f32,
    /// For a gap within a word of proportional type that is nearly a blank.
    pub(crate) loose: f32,
    /// For punctuation that is fainter than the print.
    pub(crate) small_and_faint: f32,
    /// What a stop earns between two figures, however small and pale it is.
    pub(crate) decimal_point: f32,
    /// For each height by which a letter of proportional type is wider than its class can be.
    pub(crate) too_wide: f32,
    /// For a letter or a digit of a fixed pitch that is a bare stem, and for each height that one is off its line.
    pub(crate) too_narrow: f32,
    pub(crate) misplaced: f32,
    /// For having a gap under a dot that the class lacks, or the other way about, and likewise for each height of a tail.
    pub(crate) odd_parts: f32,
    pub(crate) odd_tail: f32,
    /// How sharply a gap turns from no blank to a blank, with a pitch and without.
    pub(crate) blank_in_grid: f32,
    pub(crate) blank_in_gaps: f32,
    /// For each glyph in another baseline or height, in another pitch, cut off the grid, and cut through a blob.
    pub(crate) other_stance: f32,
    pub(crate) other_pitch: f32,
    pub(crate) off_grid: f32,
    pub(crate) fine: f32,
    /// For going over to another stance or pitch. Within a word it counts twice.
    pub(crate) change: f32,
    /// For a raised or lowered character, and for one that is made bolder or thinner.
    pub(crate) displaced: f32,
    pub(crate) reinked: f32,

    // Dirt.
    /// For any, for each letter's worth of ink, and for standing as a letter does.
    pub(crate) dirt: f32,
    pub(crate) dirt_size: f32,
    pub(crate) dirt_standing: f32,
    /// For what the trees are sure of.
    pub(crate) dirt_when_clear: f32,
    /// On a page with no other dirt.
    pub(crate) dirt_on_clean_page: f32,
    /// Where all the phrase's ink stands in a row as letters do, and the least that one of those then costs.
    pub(crate) dirt_in_row: f32,
    pub(crate) least_in_row: f32,
    /// For dropping what follows print and is like a full stop, and for keeping a small mark that follows dirt.
    pub(crate) dirt_like_stop: f32,
    pub(crate) stop_after_dirt: f32,
    /// For each change between print and dirt of a letter's size.
    pub(crate) dirt_change: f32,
    /// What dirt gets back for being fainter than the print, for being a blot, for lying outside the print's margins
    /// or at the picture's edge, for having no sound word on its line, and for its size being unlike the print's.
    pub(crate) faint: f32,
    pub(crate) blot: f32,
    pub(crate) outside: f32,
    pub(crate) at_edge: f32,
    pub(crate) alone: f32,
    pub(crate) odd_size: f32,
}

impl Default for Weights {
    fn default() -> Self {
        serde_json::from_str(include_str!("weights.json")).expect("the fitted weights are valid")
    }
}
