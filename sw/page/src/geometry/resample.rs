//! Cropping, turning, enlarging and warping a picture.

use glyphwalk_model::Grey;

use super::Pose;

/// The part of a box that lies in the picture, and the pixel at its top left corner.
pub(crate) fn crop(page: &Grey, [left, top, right, bottom]: [f32; 4]) -> (Grey, (usize, usize)) {
    let span = |from: f32, to: f32, size: usize| (from as usize).min(size)..(to.max(from) as usize).min(size);
    let (across, down) = (span(left, right, page.width()), span(top, bottom, page.height()));
    let rows: Vec<&[u8]> = down.clone().map(|y| &page.row(y)[across.clone()]).collect();
    (Grey::new(across.len(), down.len(), rows.concat()), (across.start, down.start))
}

/// The picture turned clockwise.
pub(crate) fn turn(page: &Grey, quarter_turns: u8) -> Grey {
    let (width, height) = (page.width(), page.height());
    match quarter_turns {
        1 => Grey::from_fn(height, width, |x, y| page.at(y, height - 1 - x)),
        2 => Grey::new(width, height, page.pixels().iter().rev().copied().collect()),
        3 => Grey::from_fn(height, width, |x, y| page.at(width - 1 - y, x)),
        _ => page.clone(),
    }
}

/// By Catmull and Rom's cubic, which keeps the gaps of small type open where a linear blend fills them.
pub(crate) fn enlarge(page: &Grey, times: usize) -> Grey {
    let taps = |length: usize| -> Vec<[(usize, i32); 4]> {
        let taps_of = |index: usize| {
            let place = (index as f32 + 0.5) / times as f32 - 0.5;
            [-1.0, 0.0, 1.0, 2.0].map(|step| {
                let source = place.floor() + step;
                let d = (source - place).abs();
                let weight = if d < 1.0 {
                    (1.5 * d - 2.5) * d * d + 1.0
                } else {
                    ((2.5 - 0.5 * d) * d - 4.0) * d + 2.0
                };
                ((source as usize).min(length - 1), (1024.0 * weight).round() as i32)
            })
        };
        (0..length * times).map(taps_of).collect()
    };
    // A ring that is lighter than the paper would make the paper look like faint ink.
    let blend = |taps: [(u8, i32); 4]| {
        let sum: i32 = taps.iter().map(|&(level, weight)| weight * i32::from(level)).sum();
        ((sum + 512) >> 10).clamp(0, taps[1].0.max(taps[2].0).into()) as u8
    };
    let across = taps(page.width());
    let wide = Grey::from_fn(across.len(), page.height(), |x, y| {
        blend(across[x].map(|(x, weight)| (page.at(x, y), weight)))
    });
    let mut large = Grey::filled(wide.width(), page.height() * times, 0);
    for (y, taps) in taps(page.height()).into_iter().enumerate() {
        let rows = taps.map(|(y, weight)| (wide.row(y), weight));
        for (x, out) in large.row_mut(y).iter_mut().enumerate() {
            *out = blend(rows.map(|(row, weight)| (row[x], weight)));
        }
    }
    large
}

/// The pose's level picture, from the enlarged one, whose edges are drawn out to fill the corners.
pub(crate) fn warp(source: &Grey, pose: &Pose) -> Grey {
    /// Over so few pixels a perspective is as good as linear.
    const SPAN: usize = 32;
    const ONE: f32 = 65536.0;
    let last = |length: usize| (((length as i64 - 1) << 16) - 1).max(0);
    let (last_x, last_y) = (last(source.width()), last(source.height()));
    let (right, down) = (usize::from(source.width() > 1), usize::from(source.height() > 1) * source.width());
    let (pixels, mut level) = (source.pixels(), Grey::filled(pose.level_size.0, pose.level_size.1, 0));
    for y in 0..level.height() {
        let place = |x: usize| {
            let (u, v) = pose.unwarp.apply((x as f32 + 0.5, y as f32 + 0.5));
            let fixed = |place: f32| ((place - 0.5).clamp(-1e9, 1e9) * ONE) as i64;
            (fixed(u), fixed(v))
        };
        let mut end = place(0);
        for (index, span) in level.row_mut(y).chunks_mut(SPAN).enumerate() {
            let (mut u, mut v) = std::mem::replace(&mut end, place((index + 1) * SPAN));
            let step = ((end.0 - u) / SPAN as i64, (end.1 - v) / SPAN as i64);
            for out in span {
                let (x, y) = (u.clamp(0, last_x), v.clamp(0, last_y));
                let at = (y >> 16) as usize * source.width() + (x >> 16) as usize;
                let blend = |a: i64, b: i64, place: i64| (a << 8) + (b - a) * (place >> 8 & 255);
                let row = |at: usize| blend(pixels[at].into(), pixels[at + right].into(), x);
                *out = ((blend(row(at), row(at + down), y) + (1 << 15)) >> 16) as u8;
                (u, v) = (u + step.0, v + step.1);
            }
        }
    }
    level
}
