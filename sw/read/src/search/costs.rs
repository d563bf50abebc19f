//! What an edge costs as a glyph and as dirt, whatever character it is.

use glyphwalk_model::ClassId;
use glyphwalk_page::boxes::Bounds;
use glyphwalk_page::{Edge, Framing, Layout};

use super::{Page, Weights};
use crate::context::Symbols;
use crate::lattice::{Guess, Lattice};
use crate::mark::BIT;

/// A usual letter's ink, as a share of pitch times height.
pub(super) const LETTER_INK: f32 = 0.14;

/// From 0 for ink that has this contrast or more, to 1 for none.
fn faintness(edge: &Edge, contrast: f32) -> f32 {
    (1.0 - edge.contrast / contrast).max(0.0)
}

/// From 0 to 1: how likely ink is to show through from the back. Faded print is as faint, but it reads well.
fn ghostliness(edge: &Edge, page: &Page) -> f32 {
    (1.6 * faintness(edge, 0.55 * page.contrast)).min(1.0) * (page.faint_doubt / 0.35).min(1.0).powi(2)
}

/// Of letters in order, so many on either side of an edge.
fn around<'g>(letters: &'g [&'g Guess], edge: &Edge, reach: usize) -> &'g [&'g Guess] {
    let at = letters.partition_point(|letter| letter.edge.span.start < edge.span.start);
    &letters[at.saturating_sub(reach)..letters.len().min(at + reach)]
}

/// Whether an edge has a gap to itself between two figures, as a decimal point has.
fn is_between_figures(edge: &Edge, letters: &[&Guess], symbols: &Symbols) -> bool {
    let is_figure = |guess: &Guess| {
        let close =
            guess.mark.iter().flat_map(|mark| &mark.candidates).take_while(|one| one.behind < 3 * BIT);
        close.map(|one| symbols.character(one.class)).any(|character| character.is_ascii_digit())
    };
    let near = around(letters, edge, 3);
    let before = near.iter().rfind(|letter| letter.edge.span.end <= edge.span.start);
    let after = near.iter().find(|letter| letter.edge.span.start >= edge.span.end);
    let Some((before, after)) = before.zip(after) else { return false };
    let gaps = [edge.bounds[0] - before.edge.bounds[2], after.edge.bounds[0] - edge.bounds[2]];
    let widest = edge.pitch.unwrap_or(0.5 * edge.height);
    gaps.iter().all(|gap| (-0.1 * edge.height..widest).contains(gap)) && is_figure(before) && is_figure(after)
}

/// Each of the lattice's edges as dirt. Only those of the first setting may be, for one way to drop ink is enough.
pub(super) fn as_dirt(lattice: &Lattice, page: &Page, layout: &Layout, weights: &Weights) -> Vec<f32> {
    let (phrase, letters) = (lattice.phrase, lattice.first_letters());
    let [_, top, _, level] = phrase.band;
    // Letters that touch are as dear as letters apart.
    let count = |edge: &Edge| {
        if edge.stands_as_letter() { (edge.bounds.width() / edge.height).max(1.0) } else { 1.0 }
    };
    let edges = letters.iter().map(|letter| &letter.edge);
    let standing: f32 = edges.clone().filter(|edge| edge.stands_as_letter()).map(count).sum();
    let order = (standing / (edges.map(count).sum::<f32>() + 2.0)).powi(2);
    let of_phrase = weights.alone * (f32::from(page.is_alone[lattice.line]) + f32::from(page.is_blank))
        + weights.odd_size * ((level - top) / layout.gauge.height).log2().abs().min(1.0);
    let cost = |guess @ Guess { edge, .. }: &Guess| {
        let (size, stands) = ((edge.ink / LETTER_INK).min(1.0), f32::from(edge.stands_as_letter()));
        let ghost = ghostliness(edge, page);
        let x = layout.squared_x(edge.middle, level);
        let outside =
            page.margins.map_or(0.0, |(left, right)| (left - x).max(x - right) / layout.gauge.height);
        let dearer = weights.dirt
            + size * (weights.dirt_size + weights.dirt_in_row * order)
            + weights.dirt_standing * stands
            + weights.dirt_when_clear
                * (1.0 - guess.doubt() / 0.4).max(0.0)
                * (edge.ink / 0.05).min(1.0).powi(2)
                * (1.0 - ghost)
            + weights.dirt_on_clean_page * page.cleanness * (4.0 * size).min(1.0) * (1.0 - ghost);
        let cheaper = of_phrase
            + weights.faint * ghost
            + weights.blot * f32::from(edge.is_blot())
            + weights.outside * (outside / 3.0 - 0.5).clamp(0.0, 1.5)
            + weights.at_edge * f32::from(layout.is_at_edge(edge.bounds));
        let is_tall = (0.6..1.45).contains(&(edge.bounds.height() / edge.height));
        let held =
            if lattice.is_in_step() && is_tall && edge.ink > 0.04 { 1.0 } else { size * order * stands };
        let least = size + weights.least_in_row * held * (1.0 - ghost).powi(2) * f32::from(!page.is_blank);
        // Both letters of a page's number must not go for the price of one. A bar code may.
        let is_pair = edge.joins > 0.0 && letters.len() < 10;
        (count(edge) + page.cleanness * stands * f32::from(is_pair))
            * least.max(if layout.is_screen { dearer } else { dearer - cheaper })
    };
    let of_guess = |guess: &Guess| match lattice.is_first(guess) {
        true if guess.edge.is_dust() => 0.0,
        true => cost(guess),
        false => f32::INFINITY,
    };
    lattice.guesses.iter().map(of_guess).collect()
}

/// Each of the lattice's edges as a glyph.
pub(super) fn as_glyphs(lattice: &Lattice, page: &Page, symbols: &Symbols, weights: &Weights) -> Vec<f32> {
    let (first, letters) = (lattice.setting, lattice.first_letters());
    let cost = |guess @ Guess { edge, setting, .. }: &Guess| {
        let Some(mark) = &guess.mark else { return f32::INFINITY };
        let scatter = weights.scatter * mark.scatter / (1.0 + weights.per_usual_doubt * page.doubt);
        let assumed = weights.other_stance * f32::from(setting.stance != first.stance)
            + weights.other_pitch * f32::from(setting.pitch != first.pitch)
            + f32::from(setting.is_fine) * setting.pitch.map_or(weights.fine, |_| weights.off_grid);
        let framed = match guess.framing {
            // It refers to a footnote.
            Some(Framing::OnItsFoot)
                if edge.height < 0.9 * lattice.phrase.band.height()
                    && symbols.character(mark.class()).is_ascii_digit() =>
            {
                weights.reinked
            }
            Some(Framing::OnItsFoot) => weights.displaced * (1.0 - page.wobble).powi(2),
            Some(_) => weights.reinked,
            None => 0.0,
        };
        let near = around(&letters, edge, 2).iter().map(|near| near.edge.contrast).reduce(f32::max);
        let stop = guess.likeness_to_stop();
        let is_word = edge.pitch.is_none() && edge.is_letter_sized();
        guess.size * (weights.junk * mark.junk + scatter) + guess.size.max(1.0) * assumed + framed
            - weights.glyph
            - if stop > 0.0 && is_between_figures(edge, &letters, symbols) {
                weights.decimal_point * stop
            } else {
                0.0
            }
            + weights.small_and_faint
                * guess.smallness()
                * faintness(edge, 0.9 * near.unwrap_or(1.0).min(page.contrast))
            + weights.faint_scatter * mark.scatter.min(3.0) * faintness(edge, 0.6 * page.contrast)
            + weights.ghostly * ghostliness(edge, page)
            + weights.misplaced * edge.displacement().min(0.3) * f32::from(!guess.is_plain_symbol(symbols))
            + weights.too_wide * (edge.bounds.width() / edge.height - 1.8).max(0.0) * f32::from(is_word)
            + weights.severed * edge.severed
            + weights.mended * page.wholeness.powi(2) * guess.mends(symbols)
            + weights.hollow * edge.hollow
            + weights.off_centre * (edge.off_centre().abs() - 0.2).max(0.0) * (edge.ink / 0.1).min(1.0)
    };
    lattice.guesses.iter().map(cost).collect()
}

/// The cost of an edge being a class, by what single pixels of a frame show badly.
pub(super) fn odd_shape(
    edge: &Edge,
    class: ClassId,
    symbols: &Symbols,
    weights: &Weights,
    wobble: f32,
) -> f32 {
    let (character, width) = (symbols.character(class), edge.bounds.width());
    let of_width = match edge.pitch {
        Some(_) if symbols.joined(class).is_some() => 4.0 * weights.too_narrow,
        // A bare stem is an `l` without serifs, but not in a fixed pitch.
        Some(pitch) => weights.too_narrow * f32::from(width < 0.3 * pitch && character.is_alphanumeric()),
        // Wide ink is squeezed into its frame.
        None => weights.too_wide * (width / edge.height - symbols.widest(class)).max(0.0),
    };
    let has_odd_parts = match character {
        '!' | '?' | ':' | ';' | 'i' | 'j' | '=' => !edge.is_parted,
        '|' | 'l' | 'I' | '1' | '/' | 'ı' => edge.is_parted,
        _ => false,
    };
    let least_tail = 0.04 + 0.1 * wobble;
    // A printer with seven pins has no descenders, so its comma only leans. The limits were set by hand, on such a listing.
    let tail =
        || (edge.drop / least_tail - 1.0).clamp(-1.0, 1.0).max((10.0 * (edge.lean_of_foot() - 0.2)).min(2.5));
    let odd_tail = match character {
        '.' | ':' => tail().max(0.0),
        ',' | ';' => (-tail()).max(0.0),
        _ => 0.0,
    };
    of_width + weights.odd_parts * f32::from(has_odd_parts) + weights.odd_tail * odd_tail
}
