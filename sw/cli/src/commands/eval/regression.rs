use glyphwalk_library::{Regression, RegressionErrors};

pub fn as_text(samples: usize, errors: Option<usize>, outputs: &[String], regression: &Regression) -> String {
    let mut text = format!("{:<17} {samples:>12}\n", "samples");
    text.extend(errors.map(|errors| format!("{:<17} {errors:>12}\n", "with a wrong label")));
    text += &figures(&regression.all);
    if outputs.len() > 1 {
        let each = outputs.iter().zip(&regression.outputs);
        text.extend(each.map(|(name, own)| format!("\noutput {name}\n{}", figures(own))));
    }
    text
}

fn figures(errors: &RegressionErrors) -> String {
    let figures = [("RMSE", errors.rmse), ("MAE", errors.mae), ("largest error", errors.max_error)];
    let line = |(name, figure): (&str, f64)| match figure == 0.0 || (1e-3..1e6).contains(&figure.abs()) {
        true => format!("{name:<17} {figure:>12.6}\n"),
        false => format!("{name:<17} {figure:>12.4e}\n"),
    };
    figures.into_iter().chain(errors.r2.map(|r2| ("R²", r2))).map(line).collect()
}
