//! Tests of features against constants.
//!
//! A comparison is written as ANDs and ORs of bits, since synthesis makes `>=` a carry chain of twice the size.
//! It is built from parts of one LUT each, and comparisons share the parts that they have in common.

use std::collections::HashMap;

use glyphwalk_hdl::netlist::Expr;
use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerEnsemble, IntegerFeature, IntegerTest};

use super::pipeline::{LUT_INPUTS, Pipeline, Word};

/// Wider comparisons take their top byte apart. Thresholds mostly agree in it (it is a float's exponent),
/// and that cuts the chain of LUTs from eleven to seven.
const LONGEST_CHAIN: usize = 16;

/// Some bits of a word, as an unsigned number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Field {
    word: Word,
    low: usize,
    bits: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    AtLeast(u64),
    /// Whether these bits are all set.
    Covers(u64),
    Equals(u64),
}

/// The parts that have been built.
#[derive(Default)]
pub(super) struct Comparators(HashMap<(Field, Question), Word>);

impl Comparators {
    /// Whether a word is at least `least`, which must be above 0 and fit the word.
    pub fn word_at_least(&mut self, pipeline: &mut Pipeline, word: Word, least: u64) -> Word {
        let answer = self.at_least(pipeline, Field { word, low: 0, bits: pipeline.bits(word) }, least);
        pipeline.describe(answer, &format!("{} >= {least}", pipeline.signal(word).name));
        answer
    }

    fn at_least(&mut self, pipeline: &mut Pipeline, field: Field, least: u64) -> Word {
        let zeros = least.trailing_zeros() as usize;
        let field = Field { low: field.low + zeros, bits: field.bits - zeros, ..field };
        self.ask(pipeline, field, Question::AtLeast(least >> zeros))
    }

    fn ask(&mut self, pipeline: &mut Pipeline, field: Field, question: Question) -> Word {
        if let Some(&known) = self.0.get(&(field, question)) {
            return known;
        }
        let Field { word, low, bits } = field;
        let (verb, number) = match question {
            Question::AtLeast(number) => ("ge", number),
            Question::Covers(number) => ("has", number),
            Question::Equals(number) => ("is", number),
        };
        let name = format!("{}_{}_{low}_{verb}_{number}", pipeline.signal(word).name, low + bits - 1);
        let names = (&*name, "");
        let answer = match question {
            Question::Equals(_) => pipeline.define(names, &[word], levels_for(bits), |stage| {
                stage.word(word).slice(low, bits).equals(&Expr::number(number, bits))
            }),
            Question::Covers(_) => pipeline.define(names, &[word], levels_for(bits), |stage| {
                let set = (0..bits).filter(|bit| number >> bit & 1 == 1);
                Expr::all_of(set.map(|bit| stage.bit(word.bit(low + bit))))
            }),
            Question::AtLeast(_) if bits > LONGEST_CHAIN => {
                let (top, rest) =
                    (Field { word, low: low + bits - 8, bits: 8 }, Field { bits: bits - 8, ..field });
                let high = number >> rest.bits;
                // A byte that has all the bits of `high` is at least `high`, which is all that is needed of equality.
                let above = (high < 255).then(|| self.at_least(pipeline, top, high + 1));
                let level = (high > 0).then(|| self.ask(pipeline, top, Question::Covers(high)));
                let rest = self.at_least(pipeline, rest, number - (high << rest.bits));
                let inputs = Vec::from_iter([above, level, Some(rest)].into_iter().flatten());
                pipeline.define(names, &inputs, 1, |stage| {
                    let [above, level] = [above, level].map(|part| part.map(|part| stage.word(part)));
                    above.unwrap_or(Expr::bit(false)) | (level.unwrap_or(Expr::bit(true)) & stage.word(rest))
                })
            }
            Question::AtLeast(_) => {
                let first = if bits <= LUT_INPUTS { 0 } else { bits - (LUT_INPUTS - 1) };
                let rest = (first > 0).then(|| {
                    self.at_least(pipeline, Field { bits: first, ..field }, number & ((1 << first) - 1))
                });
                let inputs = Vec::from_iter(rest.into_iter().chain([word]));
                pipeline.define(names, &inputs, (bits > 1).into(), |stage| {
                    (first..bits).fold(
                        rest.map_or(Expr::bit(true), |rest| stage.word(rest)),
                        |lower, place| {
                            let bit = stage.bit(word.bit(low + place));
                            if number >> place & 1 == 1 { bit & lower } else { bit | lower }
                        },
                    )
                })
            }
        };
        self.0.insert((field, question), answer);
        answer
    }

    /// A test that can go either way. `feature` is from [`feature_word`].
    pub fn test(
        &mut self,
        pipeline: &mut Pipeline,
        name: &str,
        test: &IntegerTest,
        (feature, input_type): (Word, InputType),
    ) -> Word {
        let (whole, least) =
            (Field { word: feature, low: 0, bits: pipeline.bits(feature) }, *input_type.codes().start());
        let magnitude = Field { bits: 31, ..whole };
        let is_float = input_type == InputType::Float;
        // For a float that is at least `key`: the least magnitude if it is positive, else the least that fails.
        let limit = |key: i64| if key > 0 { key } else { 1 - key } as u64;
        let part = match &test.condition {
            IntegerCondition::AtLeast(key) if is_float => self.at_least(pipeline, magnitude, limit(*key)),
            IntegerCondition::AtLeast(key) => self.at_least(pipeline, whole, (key - least) as u64),
            IntegerCondition::OneOf(keys) => {
                let mut equals = |&key: &i64| match key {
                    0 if is_float => self.ask(pipeline, magnitude, Question::Equals(0)),
                    _ => {
                        self.ask(pipeline, whole, Question::Equals((input_type.code_of(key) - least) as u64))
                    }
                };
                let members = keys.iter().map(&mut equals).collect();
                any_of(pipeline, name, members)
            }
        };
        if !is_float {
            return part;
        }
        let nan = self.at_least(pipeline, magnitude, u64::from(f32::INFINITY.to_bits()) + 1);
        pipeline.define((name, ""), &[feature, part, nan], 1, |stage| {
            let (positive, part, nan) = (!&stage.bit(feature.bit(31)), stage.word(part), stage.word(nan));
            let holds = match test.condition {
                IntegerCondition::AtLeast(1..) => positive & part,
                IntegerCondition::AtLeast(_) => positive | !&part,
                IntegerCondition::OneOf(_) => part,
            };
            if test.if_missing { nan | holds } else { !&nan & holds }
        })
    }
}

/// A test as the model has it, such as `width >= 2.45, code 49`.
pub(super) fn in_words(model: &IntegerEnsemble, test: &IntegerTest) -> String {
    let IntegerFeature { name, encoding, .. } = &model.features[test.feature];
    let (relation, keys) = match &test.condition {
        IntegerCondition::AtLeast(key) => (">=", std::slice::from_ref(key)),
        IntegerCondition::OneOf(keys) => ("is one of", &keys[..]),
    };
    let list = |show: &dyn Fn(i64) -> String| Vec::from_iter(keys.iter().map(|&key| show(key))).join(", ");
    let is_float = encoding.input_type == InputType::Float;
    // Seven digits are all that a float holds, and enough to tell where a scaled code lies.
    let value = |key| encoding.decode(encoding.input_type.code_of(key));
    let (codes, values) = (list(&|key| key.to_string()), list(&|key| (value(key) as f32).to_string()));
    let name = if name.is_empty() { format!("feature {}", test.feature) } else { name.clone() };
    match is_float {
        true => format!("{name} {relation} {values}{}", if test.if_missing { ", or is missing" } else { "" }),
        false if keys.iter().all(|&key| value(key) == key as f64) => format!("{name} {relation} {codes}"),
        false => format!("{name} {relation} code {codes}, which stands for {values}"),
    }
}

/// A feature's bits. A signed one has its top bit inverted, so that it compares as an unsigned number.
pub(super) fn feature_word(
    pipeline: &mut Pipeline,
    model: &IntegerEnsemble,
    number: usize,
    row: Word,
) -> Word {
    let feature = &model.features[number];
    let input_type = feature.encoding.input_type;
    let bits = input_type.bits() as usize;
    let mut comment = format!("Feature {number}, {input_type}");
    if input_type.is_signed() {
        comment += &format!(" plus {}", 1u64 << (bits - 1));
    }
    comment += &if feature.name.is_empty() { ".".into() } else { format!(": {}", feature.name) };
    pipeline.define((&format!("x{number}"), &comment), &[row], 0, |stage| {
        let code = stage.word(row).slice(feature.first_bit, bits);
        if input_type.is_signed() {
            Expr::concat([code.slice(0, bits - 1), !&code.get(bits - 1)])
        } else {
            code
        }
    })
}

fn any_of(pipeline: &mut Pipeline, name: &str, mut words: Vec<Word>) -> Word {
    let mut count = 0;
    let mut join = |words: &[Word]| {
        count += 1;
        pipeline.define((&format!("{name}_any{count}"), ""), words, 1, |stage| {
            Expr::any_of(words.iter().map(|&word| stage.word(word)))
        })
    };
    while words.len() > LUT_INPUTS {
        words = words.chunks(LUT_INPUTS).map(&mut join).collect();
    }
    if let [word] = words[..] { word } else { join(&words) }
}

/// The levels of LUTs in an AND of so many bits.
fn levels_for(bits: usize) -> usize {
    (bits.max(2) - 1).ilog(LUT_INPUTS) as usize + 1
}
