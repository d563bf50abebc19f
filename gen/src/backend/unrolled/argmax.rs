//! The number of the highest sum, by a knockout of neighbours.

use glyphwalk_hdl::netlist::Expr;

use super::adders::chain_levels;
use super::pipeline::{Pipeline, Word};

/// Up to this width a comparison is plain logic. At 7 bits that and a carry chain measured the same (Yosys 0.23, ECP5).
/// A LUT of six inputs compares two bits where a chain takes one, and the second number is for those.
const WIDEST_IN_LOGIC: [usize; 2] = [6, 9];

/// The best of a block of neighbouring sums, and its place in the block. A block of one has no place.
type Leader = (Word, Option<Word>);

/// A tie goes to the earlier. There must be two sums or more.
pub(super) fn argmax(pipeline: &mut Pipeline, sums: &[Word], has_wide_luts: bool) -> Word {
    let widest_in_logic = WIDEST_IN_LOGIC[usize::from(has_wide_luts)];
    let mut leaders: Vec<Leader> = sums.iter().map(|&sum| (sum, None)).collect();
    for round in 0.. {
        let play = |(number, pair): (usize, &[Leader])| match *pair {
            [early, late] => {
                let (first, end) = (number << (round + 1), ((number + 1) << (round + 1)).min(sums.len()));
                better(pipeline, &format!("{first}_{}", end - 1), round, [early, late], widest_in_logic)
            }
            _ => pair[0],
        };
        leaders = leaders.chunks(2).enumerate().map(play).collect();
        if let [(_, Some(place))] = leaders[..] {
            return place;
        }
    }
    unreachable!("each round halves the leaders")
}

fn better(
    pipeline: &mut Pipeline,
    block: &str,
    place_bits: usize,
    [early, late]: [Leader; 2],
    widest_in_logic: usize,
) -> Leader {
    let bits = pipeline.bits(early.0).max(pipeline.bits(late.0));
    let levels = if bits <= widest_in_logic { 2 + usize::from(bits > 4) } else { chain_levels(bits) };
    let comment = format!("{} > {}", pipeline.signal(late.0).name, pipeline.signal(early.0).name);
    let wins = pipeline.define((&format!("later_{block}"), &comment), &[early.0, late.0], levels, |stage| {
        let [early, late] = [early.0, late.0].map(|sum| stage.word(sum).resize(bits));
        if bits > widest_in_logic {
            // The borrow. For `>`, Yosys would add a test of equality beside the chain.
            return (&early.resize(bits + 1) - &late).get(bits);
        }
        (0..bits).fold(Expr::bit(false), |lower, place| {
            let (early, late) = (!&early.get(place), late.get(place));
            (&late & &early) | ((late | early) & lower)
        })
    });
    let best = pipeline.define((&format!("best_{block}"), ""), &[wins, early.0, late.0], 1, |stage| {
        // Of a `?:`, Yosys would make the next register's synchronous reset, which is slow to reach.
        let wins = stage.word(wins).repeat(bits);
        (&wins & stage.word(late.0)) | (!&wins & stage.word(early.0))
    });
    let inputs = Vec::from_iter([Some(wins), early.1, late.1].into_iter().flatten());
    let place = pipeline.define((&format!("class_{block}"), ""), &inputs, (place_bits > 0).into(), |stage| {
        let [early, late] =
            [early.1, late.1].map(|place| place.map_or(Expr::zeros(0), |place| stage.word(place)));
        Expr::concat([stage.word(wins).select(&late, &early).resize(place_bits), stage.word(wins)])
    });
    (best, Some(place))
}
