//! Matches a page's cells with its transcript, which has no boxes and may have slips.

/// What the reader made of a cell that holds ink.
#[derive(Clone, Debug)]
pub struct Reading {
    /// Whether a blank or the start of a line comes before it.
    pub after_blank: bool,
    /// The likely symbols, best first. A blank means a speck.
    pub guesses: Vec<char>,
}

// The numbers below were set by hand, on transcripts with real slips.
/// Costs of the edit. Gaps are dear to open and cheap to widen, so a missing line is one gap.
const SECOND_GUESS: u32 = 3;
const OTHER_SYMBOL: u32 = 8;
const BLANKS_DIFFER: u32 = 4;
const OPEN_GAP: u32 = 9;
const WIDEN_GAP: u32 = 3;
const SKIP_SPECK: u32 = 1;
/// A pair is trusted if this share of the pairs around it agree with the reader or on a word's start.
const AGREEMENT: f32 = 0.4;
const AROUND: usize = 8;
/// A page has lower case if more than this share of it reads so. Misread capitals stay below that.
const LOWER_CASE: f32 = 0.04;
/// So many marks of one kind in a row are a rule, which transcripts often leave out.
const RULE: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Pair,
    SkipCell,
    SkipSymbol,
}

/// For each cell, the transcript's symbol: a blank for a speck, and `None` where the match is in doubt.
/// Time and memory grow with the product of the two lengths.
///
/// A transcript in capitals only says nothing about case, so there the reader's case stands.
pub fn align(cells: &[Reading], transcript: &str) -> Vec<Option<char>> {
    let is_lower = |cell: &&Reading| cell.guesses.first().is_some_and(|guess| guess.is_lowercase());
    let has_lower_case = cells.iter().filter(is_lower).count() as f32 > LOWER_CASE * cells.len() as f32;
    if !has_lower_case || transcript.chars().any(char::is_lowercase) {
        return align_exactly(cells, transcript);
    }
    let capital = |symbol: char| symbol.to_uppercase().next().unwrap_or(symbol);
    let in_capitals =
        |cell: &Reading| Reading { guesses: cell.guesses.iter().copied().map(capital).collect(), ..*cell };
    let labels = align_exactly(&Vec::from_iter(cells.iter().map(in_capitals)), transcript);
    let with_case = |(cell, label): (&Reading, Option<char>)| match label? {
        letter if letter.is_uppercase() => {
            cell.guesses.iter().copied().find(|&guess| capital(guess) == letter)
        }
        other => Some(other),
    };
    cells.iter().zip(labels).map(with_case).collect()
}

fn align_exactly(cells: &[Reading], transcript: &str) -> Vec<Option<char>> {
    let starts = transcript.split_whitespace().flat_map(|word| word.chars().enumerate());
    let symbols: Vec<(char, bool)> = starts.map(|(place, symbol)| (symbol, place == 0)).collect();
    let path = cheapest_path(cells, &symbols);

    let is_speck = |cell: usize| cells[cell].guesses.first().is_none_or(|guess| !guess.is_alphanumeric());
    let agrees = |&(step, cell, symbol): &(Step, usize, usize)| {
        step == Step::Pair && cells[cell].guesses.contains(&symbols[symbol].0)
    };
    let is_gap = |&(step, cell, _): &(Step, usize, usize)| {
        step == Step::SkipSymbol || step == Step::SkipCell && !is_speck(cell)
    };
    let is_ruled = |cell: usize| {
        let near = &cells[cell.saturating_sub(RULE - 1)..cells.len().min(cell + RULE)];
        let own = cells[cell].guesses.first();
        own != Some(&' ') && near.iter().filter(|other| other.guesses.first() == own).count() >= RULE
    };
    let mut labels = vec![None; cells.len()];
    for (place, entry) in path.iter().enumerate() {
        let around = |reach: usize| &path[place.saturating_sub(reach)..path.len().min(place + reach + 1)];
        let agreement =
            around(AROUND).iter().filter(|entry| agrees(entry)).count() as f32 / around(AROUND).len() as f32;
        match *entry {
            _ if agreement < AGREEMENT => {}
            // Beside a gap, a pair that the reader disputes may well be off by one.
            (Step::Pair, cell, symbol) if agrees(entry) || !around(2).iter().any(is_gap) => {
                labels[cell] = Some(symbols[symbol].0)
            }
            (Step::SkipCell, cell, _)
                if is_speck(cell) && !is_ruled(cell) && !around(2).iter().any(is_gap) =>
            {
                labels[cell] = Some(' ')
            }
            _ => {}
        }
    }
    labels
}

/// Gotoh's edit distance with affine gaps. Each step comes with the cell and the symbol that it starts from.
fn cheapest_path(cells: &[Reading], symbols: &[(char, bool)]) -> Vec<(Step, usize, usize)> {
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
                best[0] = cheapest(above[last], [pair_cost(cell, symbols[last]); 3]);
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

fn pair_cost(cell: &Reading, (symbol, starts_word): (char, bool)) -> u32 {
    let shape = match cell.guesses.iter().position(|&guess| guess == symbol) {
        Some(0) => 0,
        Some(_) => SECOND_GUESS,
        None => OTHER_SYMBOL,
    };
    shape + if cell.after_blank == starts_word { 0 } else { BLANKS_DIFFER }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Aligns a page that read as `read`, in which `·` is a speck, and shows doubt as `?`.
    fn labels(read: &str, transcript: &str) -> String {
        let cells = read.split(' ').flat_map(|word| word.chars().enumerate());
        let reading = |(place, guess)| Reading {
            after_blank: place == 0,
            guesses: vec![if guess == '·' { ' ' } else { guess }],
        };
        align(&cells.map(reading).collect::<Vec<_>>(), transcript)
            .iter()
            .map(|label| label.unwrap_or('?'))
            .collect()
    }

    #[test]
    fn misread_cells_take_the_transcripts_symbols() {
        assert_eq!(labels("tho qu1ck brovn fox", "the quick\nbrown fox"), "thequickbrownfox");
    }

    #[test]
    fn a_speck_is_labelled_blank() {
        assert_eq!(labels("the quick · brown fox", "the quick brown fox"), "thequick brownfox");
    }

    #[test]
    fn a_line_that_the_transcript_lacks_gets_no_labels() {
        let got = labels(
            "first line of text 0123456789 third line of text",
            "first line of text\nthird line of text",
        );
        assert_eq!(got, "firstlineoftext??????????thirdlineoftext");
    }

    #[test]
    fn a_line_that_the_page_lacks_is_passed_over() {
        assert_eq!(
            labels("first line here third line here", "first line here\n0123456789\nthird line here"),
            "firstlineherethirdlinehere"
        );
    }

    #[test]
    fn another_pages_transcript_labels_nothing() {
        assert_eq!(labels("the quick brown fox jumps", "1234 567 890123 45 67890"), "?".repeat(21));
    }

    #[test]
    fn a_transcript_in_capitals_teaches_no_case() {
        assert_eq!(labels("Thank yov, come AGAIN", "THANK YOU, COME AGAIN"), "Thankyo?,comeAGAIN");
        assert_eq!(labels("THANK YOV, COME AGAIN", "THANK YOU, COME AGAIN"), "THANKYOU,COMEAGAIN");
    }

    #[test]
    fn a_rule_that_the_transcript_lacks_is_not_learnt_as_specks() {
        assert_eq!(
            labels("first line here ---- third line", "first line here third line"),
            "firstlinehere????thirdline"
        );
    }

    #[test]
    fn empty_sides_align() {
        assert_eq!(labels("", "text"), "");
        assert_eq!(labels("text", ""), "????");
    }
}
