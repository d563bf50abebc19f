use glyphwalk_gen::{Backend, Bundle, Hardware};
use glyphwalk_quantize::quantize;
use rand::SeedableRng;

use crate::{Random, classes, differing, labelled, noisy_rows, options, smooth};

/// The limit that a refusal ends with.
fn nearest(refusal: impl ToString) -> Option<usize> {
    refusal.to_string().rsplit(' ').next()?.parse().ok()
}

#[test]
fn more_luts_buy_accuracy_and_too_few_are_refused_with_enough() {
    let (float, mut random) = (smooth(), Random::seed_from_u64(1));
    let (rows, (new_rows, _)) =
        (labelled(&noisy_rows(&float, 400, &mut random)), noisy_rows(&float, 5000, &mut random));
    let within = |luts, lut_inputs| {
        let mut options = options("u8");
        (options.max_luts, options.lut_inputs) = (luts, lut_inputs);
        quantize(&float, &options, Some(&rows))
    };
    let errors = [(60, 4), (200, 4), (200, 6)].map(|(luts, inputs)| {
        let small = within(Some(luts), inputs).unwrap();
        assert!((2 * luts / 3..luts).contains(&(small.report.estimated_luts as usize)), "{}", small.report);
        differing(&classes(&small.model, &new_rows), &classes(&float, &new_rows))
    });
    assert!(errors[0] > errors[1].max(errors[2]) && errors[1].max(errors[2]) < 8.0, "{errors:?}");
    let enough = nearest(within(Some(12), 4).unwrap_err());
    assert!(enough < Some(60) && within(enough, 4).unwrap().report.search.is_some(), "{enough:?}");
    assert_eq!(within(Some(100_000), 4).unwrap().model, within(None, 4).unwrap().model);
}

#[test]
fn the_nearest_latency_is_the_cores_own() {
    let float = smooth();
    let rows = labelled(&noisy_rows(&float, 400, &mut Random::seed_from_u64(2)));
    let mut options = options("u8");
    options.max_latency = Some(1);
    options.max_latency = nearest(quantize(&float, &options, Some(&rows)).unwrap_err());
    let mut hardware = Hardware::default();
    (hardware.backend, hardware.whole_row) = (Backend::Unrolled, true);
    let core = Bundle::core_only(&quantize(&float, &options, Some(&rows)).unwrap().model, &hardware).unwrap();
    assert_eq!(core.interface().latency, options.max_latency);
}
