use std::f32::consts::TAU;

use crate::lines::Line;
use crate::statistics::{best_by, nearness};

/// The pitch lies between these multiples of the letters' height, from condensed print to wide Courier.
const NARROWEST: f32 = 0.4;
const WIDEST: f32 = 1.42;
/// For a lone character.
const USUAL: f32 = 0.95;

/// The pitch in pixels, from the distances between letters: near ones first, then ever further ones.
pub(crate) fn estimate_pitch(lines: &[Line<'_>], height: f32) -> f32 {
    // Where most letters touch, the blobs' left edges are all there is to go by.
    let all = lines.iter().flat_map(|line| &line.letters);
    let mostly_touch = 2 * all.clone().filter(|blob| blob.width() > 1.4 * height).count() > all.count();
    let places_in = |line: &Line<'_>| -> Vec<f32> {
        let single = line.letters.iter().filter(|blob| mostly_touch || blob.width() < 1.4 * height);
        single.map(|blob| if mostly_touch { blob.left as f32 } else { blob.x() }).collect()
    };
    let places: Vec<Vec<f32>> = lines.iter().map(places_in).collect();
    let distances = |lag: usize| {
        places.iter().flat_map(move |line| line.windows(lag + 1).map(move |pair| pair[lag] - pair[0]))
    };

    let mut counts = vec![0u32; (2.0 * height * if mostly_touch { 12.0 } else { 4.5 }) as usize];
    for distance in distances(1).chain(distances(2)).filter(|&distance| distance > 0.35 * height) {
        if let Some(count) = counts.get_mut((2.0 * distance) as usize) {
            *count += 1;
        }
    }
    let counts: Vec<(f32, f32)> = (0..)
        .zip(counts)
        .filter(|(_, count)| *count > 0)
        .map(|(half, count)| (half as f32 / 2.0, count as f32))
        .collect();
    // Half the pitch fits as well as the whole, so the wider is favoured.
    let fit = |pitch: f32| {
        counts.iter().map(|(distance, count)| count * (TAU * distance / pitch).cos()).sum::<f32>()
            * pitch.sqrt()
    };
    let candidates = std::iter::successors(Some(NARROWEST * height), |pitch| Some(pitch * 1.008));
    let mut pitch = match best_by(candidates.take_while(|&pitch| pitch < WIDEST * height), fit) {
        Some(pitch) if !counts.is_empty() => pitch,
        _ => return USUAL * height,
    };
    for lag in [2, 4, 8, 16, 32] {
        // Least squares, in which the estimate so far counts as one observation.
        let (mut sum, mut total) = (f64::from(pitch), 1.0);
        for distance in distances(lag) {
            let cells = (distance / pitch).round();
            let weight =
                if cells <= 4.0 * lag as f32 { nearness(distance / pitch - cells, 0.4) * cells } else { 0.0 };
            (sum, total) = (sum + f64::from(weight * distance), total + f64::from(weight * cells));
        }
        pitch = (sum / total) as f32;
    }
    pitch
}
