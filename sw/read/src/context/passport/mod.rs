//! The machine-readable zone of passports, identity cards and visas, as ICAO Doc 9303 lays it out.
//!
//! Each place holds only some kinds of character, and check digits guard the numbers. Together they
//! settle what shapes cannot, such as `O` against `0`.

mod layout;

use glyphwalk_infer::Candidate;

use super::symbol::Symbols;
use crate::mark::{BIT, Mark};
use crate::sheet::Letter;
use layout::{Check, Layout};

/// A check digit passes one wrong guess in ten, so only so many glyphs are changed to satisfy it...
const MOST_CHANGES: usize = 3;
/// ...at this cost in all. A zone that clearly says something else is reported, never mended.
const MOST_COST: u32 = 8 * BIT;
/// The cheapest changes that are tried, which keeps the search under a thousand tries.
const TRIED: usize = 16;
/// Shapes that stand for one another where a place does not allow the first, and the cost of that.
const LOOK_ALIKES: [(char, char); 14] = [
    ('O', '0'),
    ('0', 'O'),
    ('I', '1'),
    ('1', 'I'),
    ('l', '1'),
    ('l', 'I'),
    ('Q', '0'),
    ('D', '0'),
    ('Z', '2'),
    ('2', 'Z'),
    ('S', '5'),
    ('5', 'S'),
    ('B', '8'),
    ('8', 'B'),
];
const LOOK_ALIKE: u32 = 12 * BIT;
/// `O`, `D` and `0` differ so little that any may always be another.
const ROUND: u32 = 4 * BIT;

/// Decides the characters of each zone on the page again, and returns a warning for each that fails its checks.
pub(crate) fn check(lines: &mut [Vec<Letter>], symbols: &Symbols) -> Vec<String> {
    let mut rows = Vec::from_iter(lines.iter_mut().filter_map(|line| {
        let words = line.chunk_by_mut(|_, next| !next.after_blank);
        let marks = words.map(|word| {
            Vec::from_iter(word.iter_mut().filter(|one| !one.is_dirt).filter_map(|one| one.mark.as_mut()))
        });
        marks.max_by_key(Vec::len).filter(|row| !row.is_empty())
    }));
    let mut warnings = Vec::new();
    let mut rest = &mut rows[..];
    while let Some(width) = rest.first().map(|row| row.len()) {
        let text = |row: &Vec<&mut Mark>| text_of(row.iter().map(|mark| &**mark), symbols);
        let layout = Layout::rows_for(width)
            .filter(|&rows| rest.iter().take(rows).filter(|row| row.len() == width).count() == rows)
            .and_then(|rows| Layout::of(&rest[..rows].iter().flat_map(text).collect::<Vec<_>>()));
        let zone;
        (zone, rest) = rest.split_at_mut(layout.as_ref().map_or(1, |layout| layout.places.len() / width));
        if let Some(layout) = layout {
            let mut marks = Vec::from_iter(zone.iter_mut().flatten().map(|mark| &mut **mark));
            warnings.extend(decide(&mut marks, &layout, symbols));
        }
    }
    warnings
}

fn text_of<'m>(marks: impl Iterator<Item = &'m Mark>, symbols: &Symbols) -> Vec<char> {
    marks.map(|mark| symbols.get(mark.class()).character).collect()
}

fn decide(marks: &mut [&mut Mark], layout: &Layout, symbols: &Symbols) -> Option<String> {
    for (place, mark) in marks.iter_mut().enumerate() {
        keep_to(|symbol| layout.allows(place, symbol), mark, symbols);
    }
    let mut text = text_of(marks.iter().map(|mark| &**mark), symbols);
    let mut changes = Vec::new();
    for (place, mark) in marks.iter().enumerate() {
        let change = |rival: &Candidate| (rival.behind, place, symbols.get(rival.class).character);
        changes.extend(mark.candidates[1..].iter().map(change));
    }
    changes.sort_unstable();
    changes.truncate(TRIED);

    let Some((_, mended)) = cheapest_mending(&mut text, &changes, &layout.checks, MOST_CHANGES, MOST_COST)
    else {
        let failed: Vec<&Check> = layout.checks.iter().filter(|check| !check.holds(&text)).collect();
        // The fault lies in a field of its own, unless only the check over all fields failed.
        let fields =
            if failed.len() > 1 { failed.iter().filter(|check| !check.is_overall()).count() } else { 1 };
        failed
            .iter()
            .take(fields)
            .flat_map(|check| check.places())
            .for_each(|place| marks[place].rejected |= marks[place].lead() < 2 * MOST_COST);
        let names: Vec<&str> = failed.iter().map(|check| check.name).collect();
        return Some(format!(
            "a check digit of the machine-readable zone fails for {}: compare the zone with the document",
            names.join(" and ")
        ));
    };
    for (place, symbol) in mended {
        let candidates = &mut marks[place].candidates;
        let chosen = candidates.iter().position(|one| symbols.get(one.class).character == symbol)?;
        (candidates[0].class, candidates[chosen].class) = (candidates[chosen].class, candidates[0].class);
    }
    None
}

/// Leaves the mark only the candidates that its place allows, if it has any such or a look-alike of one.
fn keep_to(allows: impl Fn(char) -> bool, mark: &mut Mark, symbols: &Symbols) {
    let before = mark.candidates.clone();
    for candidate in &before {
        let symbol = symbols.get(candidate.class).character;
        let alike = LOOK_ALIKES.iter().filter(|(from, _)| *from == symbol).map(|&(_, to)| to);
        for other in alike.chain([symbol.to_ascii_uppercase()]).filter(|&other| other != symbol) {
            let cost = if "O0D".contains(symbol) { ROUND } else { LOOK_ALIKE };
            symbols.class_of(other).into_iter().for_each(|class| mark.offer(class, candidate.behind + cost));
        }
    }
    mark.candidates.retain(|candidate| allows(symbols.get(candidate.class).character));
    if mark.candidates.is_empty() {
        mark.candidates = before;
        return;
    }
    mark.rank_again();
    let odds = |candidate: &Candidate| (candidate.behind as f32 / -(BIT as f32)).exp2();
    let share =
        before.iter().map(|one| one.confidence).sum::<f32>() / mark.candidates.iter().map(odds).sum::<f32>();
    mark.candidates.iter_mut().for_each(|candidate| candidate.confidence = share * odds(candidate));
}

/// The cheapest few of `changes`, each a cost, a place and a symbol, that make every check hold.
fn cheapest_mending(
    text: &mut [char],
    changes: &[(u32, usize, char)],
    checks: &[Check],
    most: usize,
    budget: u32,
) -> Option<(u32, Vec<(usize, char)>)> {
    if checks.iter().all(|check| check.holds(text)) {
        return Some((0, Vec::new()));
    }
    let affordable = changes.iter().enumerate().take_while(|(_, (cost, ..))| most > 0 && *cost <= budget);
    let try_change = |(index, &(cost, place, symbol)): (usize, &(u32, usize, char))| {
        let before = std::mem::replace(&mut text[place], symbol);
        let others = Vec::from_iter(changes[index + 1..].iter().copied().filter(|other| other.1 != place));
        let rest = cheapest_mending(text, &others, checks, most - 1, budget - cost);
        text[place] = before;
        rest.map(|(more, made)| (cost + more, [made, vec![(place, symbol)]].concat()))
    };
    affordable.filter_map(try_change).min()
}
