//! The cheapest edit that turns a page's cells into the symbols of its transcript.

/// What the reader made of a cell that holds ink.
#[derive(Clone, Debug)]
pub struct Reading {
    /// Whether a blank or the start of a line comes before it.
    pub after_blank: bool,
    /// The likely symbols, best first. A blank means a speck.
    pub guesses: Vec<char>,
}

// The costs were set by hand, on transcripts with real slips.
/// Gaps are dear to open and cheap to widen, so a missing line is one gap.
const SECOND_GUESS: u32 = 3;
const BLANKS_DIFFER: u32 = 4;
const OPEN_GAP: u32 = 9;
const WIDEN_GAP: u32 = 3;
const SKIP_SPECK: u32 = 1;

/// What it costs that a cell is a symbol that the reader did not guess.
#[derive(Clone, Copy)]
pub enum Misreading {
    /// More than leaving both out, so that unlike lines are not paired.
    Dear = 8,
    /// Less than that, for ink that can stand for nothing else.
    Cheap = 5,
}

/// One step of the edit.
#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    /// The cell is the symbol.
    Pair,
    /// The transcript lacks the cell.
    SkipCell,
    /// The reading lacks the symbol.
    SkipSymbol,
}

/// Gotoh's edit distance with affine gaps. Each step comes with the cell and the symbol that it starts from.
///
/// A symbol is true if it starts a word. Time and memory grow with the product of the two lengths.
pub fn cheapest_path(
    cells: &[Reading],
    symbols: &[(char, bool)],
    misreading: Misreading,
) -> Vec<(Step, usize, usize)> {
    const STEPS: [Step; 3] = [Step::Pair, Step::SkipCell, Step::SkipSymbol];
    const NEVER: u32 = u32::MAX / 2;
    let width = symbols.len() + 1;
    // Two bits for each kind of last step: the kind of the step before it.
    let mut before = vec![0u8; (cells.len() + 1) * width];
    let (mut above, mut row) = (vec![[NEVER; 3]; width], vec![[NEVER; 3]; width]);
    let cheapest = |costs: [u32; 3], extra: [u32; 3]| {
        (0..3).map(|kind| (costs[kind] + extra[kind], kind as u8)).min().unwrap_or_default()
    };
    for done in 0..=cells.len() {
        let cell = done.checked_sub(1).map(|last| &cells[last]);
        let skip_cell = match cell.and_then(|cell| cell.guesses.first()) {
            Some(' ') => [SKIP_SPECK; 3],
            _ => [OPEN_GAP, WIDEN_GAP, OPEN_GAP],
        };
        for used in 0..width {
            let mut best = [(if done + used == 0 { 0 } else { NEVER }, 0), (NEVER, 0), (NEVER, 0)];
            if let (Some(cell), Some(last)) = (cell, used.checked_sub(1)) {
                best[0] = cheapest(above[last], [pair_cost(cell, symbols[last], misreading); 3]);
            }
            if cell.is_some() {
                best[1] = cheapest(above[used], skip_cell);
            }
            if used > 0 {
                best[2] = cheapest(row[used - 1], [OPEN_GAP, OPEN_GAP, WIDEN_GAP]);
            }
            row[used] = best.map(|(cost, _)| cost.min(NEVER));
            before[done * width + used] = best[0].1 | best[1].1 << 2 | best[2].1 << 4;
        }
        std::mem::swap(&mut above, &mut row);
    }

    let (mut done, mut used, mut kind) = (cells.len(), symbols.len(), cheapest(above[width - 1], [0; 3]).1);
    let mut path = Vec::new();
    while done + used > 0 {
        let step = STEPS[usize::from(kind)];
        kind = before[done * width + used] >> (2 * kind) & 3;
        done -= usize::from(step != Step::SkipSymbol);
        used -= usize::from(step != Step::SkipCell);
        path.push((step, done, used));
    }
    path.reverse();
    path
}

fn pair_cost(cell: &Reading, (symbol, starts_word): (char, bool), misreading: Misreading) -> u32 {
    let shape = match cell.guesses.iter().position(|&guess| guess == symbol) {
        Some(0) => 0,
        Some(_) => SECOND_GUESS,
        None => misreading as u32,
    };
    shape + if cell.after_blank == starts_word { 0 } else { BLANKS_DIFFER }
}
