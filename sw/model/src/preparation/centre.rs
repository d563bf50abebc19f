/// The share of a glyph's ink that is ignored at each side.
const FRINGE: f32 = 0.08;

/// The column that a glyph is centred on, given the ink in each column. Training and reading share
/// this rule. It is the middle of the ink less a fringe, so that neither a speck nor a faint side moves it much.
pub fn ink_centre(columns: &[u32]) -> f32 {
    let total = columns.iter().sum::<u32>() as f32;
    let place_of = |share: f32| {
        let mut wanted = share * total;
        for (x, &ink) in columns.iter().enumerate() {
            if ink as f32 > wanted {
                return x as f32 - 0.5 + wanted / ink as f32;
            }
            wanted -= ink as f32;
        }
        (columns.len() as f32 - 1.0) / 2.0
    };
    (place_of(FRINGE) + place_of(1.0 - FRINGE)) / 2.0
}
