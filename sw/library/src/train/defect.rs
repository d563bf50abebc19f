use std::str::FromStr;

use glyphwalk_train::defects::{DefectModel, Spread};

type Field = fn(&mut DefectModel) -> &mut Spread;

/// Each with the least and the most that it may be.
const PARAMETERS: [(&str, Field, f32, f32); 11] = [
    ("size", |model| &mut model.size, 2.0, 200.0),
    ("resolution", |model| &mut model.resolution, 50.0, 4800.0),
    ("blur", |model| &mut model.blur, 0.0, 10.0),
    ("threshold", |model| &mut model.threshold, 0.0, 1.0),
    ("sensitivity", |model| &mut model.sensitivity, 0.0, 1.0),
    ("jitter", |model| &mut model.jitter, 0.0, 5.0),
    ("skew", |model| &mut model.skew, -45.0, 45.0),
    ("x-scale", |model| &mut model.x_scale, 0.0, 4.0),
    ("y-scale", |model| &mut model.y_scale, 0.0, 4.0),
    ("x-offset", |model| &mut model.x_offset, -20.0, 20.0),
    ("y-offset", |model| &mut model.y_offset, -1.0, 1.0),
];

/// The distribution of one parameter of the defect model. It is parsed from text: `blur=0.7` fixes it,
/// `blur=0.7,0.3` is normal, and `blur=0.5..1.5` uniform.
#[derive(Clone, Debug)]
pub struct Defect(Field, Spread);

impl FromStr for Defect {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, spread) =
            text.split_once('=').ok_or("give NAME=VALUE, NAME=MEAN,DEVIATION or NAME=FROM..TO")?;
        let names = || PARAMETERS.map(|(name, ..)| name).join(", ");
        let (_, field, least, most) = PARAMETERS
            .into_iter()
            .find(|known| known.0 == name)
            .ok_or_else(|| format!("the defects are {}", names()))?;
        let within = |text: &str, least: f32| {
            let number = text.trim().parse().ok().filter(|number| (least..=most).contains(number));
            number.ok_or_else(|| format!("{text:?} is not a number from {least} to {most}"))
        };
        let spread = match (spread.split_once(".."), spread.split_once(',')) {
            (Some((from, to)), _) => Spread::Uniform(within(from, least)?, within(to, least)?),
            (_, Some((mean, deviation))) => Spread::Normal(within(mean, least)?, within(deviation, 0.0)?),
            _ => Spread::Fixed(within(spread, least)?),
        };
        Ok(Self(field, spread))
    }
}

impl Defect {
    pub(super) fn apply(&self, model: &mut DefectModel) {
        *self.0(model) = self.1;
    }
}
