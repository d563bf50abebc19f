use glyphwalk_page::Layout;

/// Single spacing is near this many pitches...
const SINGLE_SPACING: f32 = 1.8;
/// ...so lines that are never closer than this have blank lines between.
const DOUBLE_SPACING: f32 = 3.15;

/// The least distance that lines at these levels commonly keep.
pub(crate) fn line_spacing(levels: &[f32], layout: &Layout) -> f32 {
    let pitch = layout.gauge().pitch.max(0.9 * layout.gauge().height);
    let mut gaps: Vec<f32> =
        levels.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 1.15 * pitch).collect();
    gaps.sort_by(f32::total_cmp);
    let Some(&small) = gaps.get(gaps.len() / 10) else { return SINGLE_SPACING * pitch };
    let like = &gaps[..gaps.partition_point(|&gap| gap < 1.2 * small)];
    let spacing = like[like.len() / 2];
    if spacing > DOUBLE_SPACING * pitch {
        spacing / (spacing / (SINGLE_SPACING * pitch)).round()
    } else {
        spacing
    }
}
