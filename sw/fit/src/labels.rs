//! Labels a page's cells from its transcript, which has no boxes and may have slips.

use glyphwalk_read::alignment::{Misreading, Reading, Step, cheapest_path};

// The numbers below were set by hand, on transcripts with real slips.
/// A pair is trusted if this share of the pairs around it agree with the reader or on a word's start.
const AGREEMENT: f32 = 0.4;
const AROUND: usize = 8;
/// A page has lower case if more than this share of it reads so. Misread capitals stay below that.
const LOWER_CASE: f32 = 0.04;
/// So many marks of one kind in a row are a rule, which transcripts often leave out.
const RULE: usize = 3;

/// For each cell, the transcript's symbol: a blank for a speck, and `None` where the match is in doubt.
///
/// A transcript in capitals only says nothing about case, so there the reader's case stands.
pub fn labels_of(cells: &[Reading], transcript: &str) -> Vec<Option<char>> {
    let is_lower = |cell: &&Reading| cell.guesses.first().is_some_and(|guess| guess.is_lowercase());
    let has_lower_case = cells.iter().filter(is_lower).count() as f32 > LOWER_CASE * cells.len() as f32;
    if !has_lower_case || transcript.chars().any(char::is_lowercase) {
        return labels_in_case(cells, transcript);
    }
    let capital = |symbol: char| symbol.to_uppercase().next().unwrap_or(symbol);
    let in_capitals =
        |cell: &Reading| Reading { guesses: cell.guesses.iter().copied().map(capital).collect(), ..*cell };
    let labels = labels_in_case(&Vec::from_iter(cells.iter().map(in_capitals)), transcript);
    let with_case = |(cell, label): (&Reading, Option<char>)| match label? {
        letter if letter.is_uppercase() => {
            cell.guesses.iter().copied().find(|&guess| capital(guess) == letter)
        }
        other => Some(other),
    };
    cells.iter().zip(labels).map(with_case).collect()
}

fn labels_in_case(cells: &[Reading], transcript: &str) -> Vec<Option<char>> {
    let starts = transcript.split_whitespace().flat_map(|word| word.chars().enumerate());
    let symbols: Vec<(char, bool)> = starts.map(|(place, symbol)| (symbol, place == 0)).collect();
    let path = cheapest_path(cells, &symbols, Misreading::Dear);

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
        labels_of(&cells.map(reading).collect::<Vec<_>>(), transcript)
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
