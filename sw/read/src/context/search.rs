//! Finds a word's likeliest spelling, as text or as a code, and the chance of each candidate.

use super::codes::Code;
use super::expectations::Expectations;
use super::symbol::{History, Symbols};
use super::{BIT, CLOSE, close_candidates, odds};
use crate::sheet::Mark;

/// Spellings of a word that are kept while it is read from left to right. Two doubtful glyphs seldom have more.
const BEAM: usize = 8;
/// A spelling that falls this far behind is dropped. Ten bits took longer, and read no better.
const BEAM_WIDTH: u32 = 7 * BIT;

/// One way to read a whole word.
struct Reading {
    cost: u32,
    /// For each mark, an index into its candidates.
    choices: Vec<usize>,
}

/// The start of a word's spelling.
#[derive(Clone, Copy)]
struct Prefix {
    cost: u32,
    history: History,
    /// The last mark's candidate, and the prefix before it.
    choice: usize,
    before: usize,
}

pub(super) fn decide(word: &mut [Mark], expectations: &Expectations, symbols: &Symbols) {
    let as_text = spellings(word, expectations);
    let as_codes = Code::ALL.map(|code| (code, as_code(word, code, symbols)));
    let readings = || as_text.iter().chain(as_codes.iter().map(|(_, reading)| reading));
    let best = readings().min_by_key(|reading| reading.cost).expect("there are readings");
    let chance = |reading: &Reading| odds(reading.cost - best.cost);
    let total: f32 = readings().map(chance).sum();

    for (place, mark) in word.iter_mut().enumerate() {
        let close = close_candidates(mark).len();
        let close = &mut mark.candidates[..close];
        let at_stake = close.iter().map(|candidate| candidate.confidence).sum::<f32>() / total;
        close.iter_mut().for_each(|candidate| candidate.confidence = 0.0);
        for reading in &as_text {
            close[reading.choices[place]].confidence += at_stake * chance(reading);
        }
        for (code, reading) in as_codes.iter().filter(|(_, reading)| reading.cost < best.cost + CLOSE) {
            let own_odds = |behind, class| odds(behind + code.cost(symbols.get(class).character));
            let all_odds: f32 = close.iter().map(|one| own_odds(one.behind, one.class)).sum();
            for one in close.iter_mut() {
                one.confidence += at_stake * chance(reading) * own_odds(one.behind, one.class) / all_odds;
            }
        }
        mark.candidates.swap(0, best.choices[place]);
        mark.candidates[1..].sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
    }
}

fn as_code(word: &[Mark], code: Code, symbols: &Symbols) -> Reading {
    let mut cost = code.entry_cost();
    let mut choose = |mark: &Mark| {
        let costs =
            close_candidates(mark).iter().map(|one| one.behind + code.cost(symbols.get(one.class).character));
        let (least, choice) = costs.zip(0..).min().unwrap_or_default();
        cost += least;
        choice
    };
    let choices = word.iter().map(&mut choose).collect();
    Reading { cost, choices }
}

/// The likeliest spellings as text, by a beam search. Never empty.
fn spellings(word: &[Mark], expectations: &Expectations) -> Vec<Reading> {
    let mut beams = vec![vec![Prefix { cost: 0, history: History::START, choice: 0, before: 0 }]];
    for mark in word {
        let (mut next, mut worst) = (Vec::new(), u32::MAX);
        for (before, prefix) in beams[beams.len() - 1].iter().enumerate() {
            if prefix.cost >= worst {
                break;
            }
            let cost_of = expectations.costs_after(prefix.history);
            for (choice, candidate) in close_candidates(mark).iter().enumerate() {
                if prefix.cost + candidate.behind >= worst {
                    break;
                }
                let class = Some(candidate.class);
                let cost = prefix.cost + candidate.behind + cost_of(class);
                if cost < worst {
                    worst = worst.min(cost + BEAM_WIDTH);
                    next.push(Prefix {
                        cost,
                        history: expectations.after(prefix.history, class),
                        choice,
                        before,
                    });
                }
            }
        }
        next.sort_by_key(|prefix| prefix.cost);
        next.truncate(next.partition_point(|prefix| prefix.cost < worst).min(BEAM));
        beams.push(next);
    }

    let finish = |(mut at, end): (usize, &Prefix)| {
        let mut choices = vec![0; word.len()];
        for (choice, beam) in choices.iter_mut().zip(&beams[1..]).rev() {
            (*choice, at) = (beam[at].choice, beam[at].before);
        }
        Reading { cost: end.cost + expectations.costs_after(end.history)(None), choices }
    };
    beams[word.len()].iter().enumerate().map(finish).collect()
}
