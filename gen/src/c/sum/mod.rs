//! An ensemble in C: the leaves' scores are added, and the totals choose a class.

mod scores;
mod trees;

use glyphwalk_infer::{Classifier, SoftEngine};
use glyphwalk_model::ensemble::{Choice, Ensemble, Precision, Sum};
use glyphwalk_model::{Decision, Frames, Model};

use super::splits::Splits;
use super::text::{Rule, Source};
use crate::Error;
use crate::layout::{Layout, integer_type};
use scores::{Number, Scores};
use trees::Trees;

pub(super) fn write(
    model: &Model,
    name: &str,
    layout: &Layout,
    ensemble: &Ensemble,
    serves_driver: bool,
) -> Result<Rule, Error> {
    let (sum, splits, scores) = (&ensemble.sum, Splits::new(model, layout)?, Scores::new(model, ensemble));
    let (number, is_whole) = (scores.number, model.is_quantized());
    let totals = scores.start.len() >> usize::from(scores.counts_names);
    let by_sign = is_whole && matches!(sum.choice, Choice::SecondAbove(_));

    let mut header = Source::piece(name);
    let meaning =
        if by_sign { "the second class wins if it is above 0" } else { "one for each class or output" };
    header.defines(&[("GLYPHWALK_TOTALS", &totals, meaning)]);
    if is_whole {
        header.defines(&[("GLYPHWALK_UNIT", &format_args!("{:?}", sum.unit), "what a total of 1 is worth")]);
    }
    header.template(&format!("typedef {} glyphwalk_total;", number.name()));
    header.template(
        "/* Gives the totals, before any sigmoid or softmax, and returns the verdict. */\n\
         uint32_t glyphwalk_totals(const glyphwalk_feature *features, glyphwalk_total *totals);",
    );

    let mut source = Source::piece(name);
    source.defines(&[("SUMS", &scores.start.len(), if scores.counts_names { NAME_COUNTS } else { "" })]);
    source.push(&splits.helpers());
    source.push(&Trees::new(model, &splits, &scores, by_sign).write(layout.element));
    let literals = |values: &[f64]| Vec::from_iter(values.iter().map(|&value| number.literal(value)));
    source.table(
        "What each total starts from.",
        &format!("{} starts[SUMS]", number.name()),
        literals(&scores.start),
    );
    let mut finish = String::new();
    if !is_whole {
        let declaration = format!("{} bases[{totals}]", number.name());
        source.table("What is added to each total at the end.", &declaration, literals(&sum.base));
        let mean = if sum.divisor > 1 {
            format!(" / {}", number.literal(sum.divisor.into()))
        } else {
            String::new()
        };
        finish = format!(
            "    for (int32_t i = 0; i < GLYPHWALK_TOTALS; i++) totals[i] = totals[i]{mean} + bases[i];\n"
        );
    }
    source.template(&format!(
        "/* Completes the totals, and gives the verdict. */\n\
         static inline uint32_t choose(glyphwalk_total *totals) {{\n{finish}{}}}",
        choice(sum, &scores, by_sign)?
    ));
    source.template(include_str!("sum.c"));
    if sum.choice == Choice::Values && number == Number::Int32 && totals == 1 {
        header.template("/* This regressor has one output, and glyphwalk_predict returns its total. */");
        source.template(
            "int32_t glyphwalk_predict(const glyphwalk_feature *features) {\n    int32_t total;\n    \
             glyphwalk_totals(features, &total);\n    return total;\n}",
        );
    } else {
        source.template(
            "int32_t glyphwalk_predict(const glyphwalk_feature *features) {\n    \
             const uint32_t verdict = glyphwalk_verdict(features);\n    \
             return verdict & GLYPHWALK_REJECTED ? -1 : GLYPHWALK_CLASS(verdict);\n}",
        );
    }
    if serves_driver && !is_whole {
        for_driver(&splits, &scores, &mut header, &mut source);
    }
    Ok(Rule { declarations: header.finish(), definitions: source.finish() })
}

/// The totals that software finds for each frame, as words in a little-endian CPU's memory. A classifier has none.
pub(super) fn regressor_words(model: &Model, frames: &Frames) -> Result<Vec<u32>, Error> {
    let (Decision::Ensemble(ensemble), true) = (model.decision(), model.is_regressor()) else {
        return Ok(Vec::new());
    };
    let mut forest = model.to_forest().expect("an ensemble has a plain form");
    if let glyphwalk_model::Rule::Sum(sum) = &mut forest.rule {
        sum.unit = 1.0;
    }
    let invalid = |error: &dyn ToString| Error::Invalid(error.to_string());
    let unscaled = Model::from_forest(forest).map_err(|error| invalid(&error))?;
    let totals = Classifier::new(&unscaled).totals(&mut SoftEngine::new(&unscaled), frames);
    let number = Scores::new(model, ensemble).number;
    Ok(totals.map_err(|error| invalid(&error))?.into_iter().flat_map(|total| number.words(total)).collect())
}

const NAME_COUNTS: &str = "the totals, then the number of leaves that name each class";

/// The statements that return the verdict.
fn choice(sum: &Sum, scores: &Scores, by_sign: bool) -> Result<String, Error> {
    Ok(match sum.choice {
        Choice::Values => "    (void)totals;\n    return 0;\n".into(),
        Choice::SecondAbove(_) if by_sign => "    return totals[0] > 0;\n".into(),
        Choice::SecondAbove(limit) => {
            // A float is above the limit just if it is above the greatest float that is not.
            let is_rounded_up =
                scores.number == Number::Float(Precision::Single) && f64::from(limit as f32) > limit;
            let limit = if is_rounded_up { (limit as f32).next_down().into() } else { limit };
            format!("    return totals[1] > {};\n", scores.number.literal(limit))
        }
        Choice::HighestNamed if scores.counts_names => [HIGHEST, NAMED].concat(),
        Choice::Highest | Choice::HighestNamed => [HIGHEST, "    return best;\n"].concat(),
        other => return Err(Error::Invalid(format!("the rule {other:?} has no form in C"))),
    })
}

const HIGHEST: &str = "    uint32_t best = 0;
    for (uint32_t i = 1; i < GLYPHWALK_TOTALS; i++) {
        if (totals[i] > totals[best]) best = i;
    }
";

const NAMED: &str = "    if (totals[best] > 0) return best;
    /* With no total above 0, only a class that some leaf names can win. */
    best = GLYPHWALK_REJECTED;
    for (uint32_t i = 0; i < GLYPHWALK_TOTALS; i++) {
        if (totals[GLYPHWALK_TOTALS + i] > 0 && (best == GLYPHWALK_REJECTED || totals[i] > totals[best])) best = i;
    }
    return best;
";

/// The core of a model that is not quantized takes a bit for each test, and gives leaves.
fn for_driver(splits: &Splits<'_>, scores: &Scores, header: &mut Source<'_>, source: &mut Source<'_>) {
    if let Some(count) = splits.count() {
        header.template(
            "/* For the driver: the frame that the core takes, with a bit for each test. */\n\
             void glyphwalk_pack(const glyphwalk_feature *x, uint32_t *frame);",
        );
        let tests = Vec::from_iter((0..count as u32).map(|test| (test, 0)));
        let locals = splits.locals(&tests);
        let mut body = splits.declare(&locals) + "    (void)x;\n";
        for word in 0..count.div_ceil(32).max(1) {
            body += &format!("    frame[{word}] = 0");
            for test in 32 * word..count.min(32 * word + 32) {
                body += &format!(
                    "\n        | (uint32_t)({}) << {}",
                    splits.test(test as u32, &locals),
                    test % 32
                );
            }
            body += ";\n";
        }
        source.template(&format!(
            "void glyphwalk_pack(const glyphwalk_feature *x, uint32_t *frame) {{\n{body}}}"
        ));
    }
    header.template(
        "/* For the driver: as glyphwalk_totals, from a leaf of each tree. */\n\
         uint32_t glyphwalk_add_leaves(const uint32_t *leaves, glyphwalk_total *totals);",
    );
    let leaves = || scores.leaves.iter().flatten();
    let ends = leaves().scan(0, |end, own| {
        *end += own.len();
        Some(*end)
    });
    let total_type = integer_type(0, scores.start.len() as i64).0;
    source.defines(&[("TREES", &scores.leaves.len(), "")]);
    source.table("Where each leaf's scores start.", "uint32_t first_scores[]", [0].into_iter().chain(ends));
    let all = || leaves().flatten();
    source.table("The total of each score.", &format!("{total_type} targets[]"), all().map(|score| score.0));
    let weights = all().map(|score| scores.number.literal(score.1));
    source.table("What each score adds.", &format!("{} weights[]", scores.number.name()), weights);
    source.template(include_str!("leaves.c"));
}
