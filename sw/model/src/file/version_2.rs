//! Version 2 of a model file's body. It adds regressors, categories in words and quantized models.
//! The order and types of these fields and variants are the format: never change them.

use serde::{Deserialize, Serialize};

use super::stored::{Stored, frozen_enum, frozen_struct};
use super::version_1::{
    FeatureTest, FrameSize, Precision, Preclassifier, Preparation, Registration, Score, ShapeForest, Tree,
    TwoStage,
};
use crate::ensemble;

frozen_struct!(Body for crate::model::Parts {
    origin: String,
    frame: FrameSize,
    classes: Vec<String>,
    input: Input,
    decision: Decision,
    trees: Vec<Tree>,
});

frozen_enum!(Input for crate::Input {
    Print(registration: Registration),
    Image(preparation: Preparation),
    Features(tests: FeatureTests),
    Bits,
});
frozen_struct!(Feature for ensemble::Feature {
    name: String,
    categories: Vec<String>,
    encoding: Option<Encoding>,
    missing: Vec<[f64; 2]>,
});
frozen_struct!(Encoding for ensemble::Encoding { input_type: InputType, scaling: Option<Scaling> });
frozen_enum!(InputType for ensemble::InputType {
    Unsigned(bits: u8),
    Signed(bits: u8),
    Fixed { signed: bool, bits: u8, fraction: u8 },
    Float,
});
frozen_struct!(Scaling for ensemble::Scaling { step: f64, offset: f64 });

frozen_enum!(Decision for crate::Decision {
    TwoStage(rule: TwoStage),
    Ensemble(ensemble: Ensemble),
    Preclassifier(preclassifier: Preclassifier),
    Shapes(forest: ShapeForest),
});
frozen_struct!(Ensemble for ensemble::Ensemble { leaves: Vec<Vec<Vec<Score>>>, sum: Sum });
frozen_struct!(Sum for ensemble::Sum {
    base: Vec<f64>,
    divisor: u32,
    precision: Precision,
    choice: Choice,
    link: Link,
    unit: f64,
});
frozen_enum!(Choice for ensemble::Choice { Highest, HighestNamed, SecondAbove(limit: f64), Values });
frozen_enum!(Link for ensemble::Link {
    Shares,
    LogOdds,
    Identity,
    Logistic,
    Exp,
    Softplus,
    SignedSquare,
    Sorted,
    MultiLabel,
    Isolation,
});

#[derive(Serialize, Deserialize)]
pub(super) struct FeatureTests {
    features: Vec<Feature>,
    precision: Precision,
    tests: Vec<FeatureTest>,
}

impl Stored<ensemble::FeatureTests> for FeatureTests {
    fn store(value: &ensemble::FeatureTests) -> Option<Self> {
        Some(Self {
            features: Stored::store(&value.describe())?,
            precision: Stored::store(&value.precision())?,
            tests: value.tests().iter().map(Stored::store).collect::<Option<_>>()?,
        })
    }

    fn restore(self) -> ensemble::FeatureTests {
        let (features, precision): (Vec<ensemble::Feature>, _) =
            (self.features.restore(), self.precision.restore());
        ensemble::FeatureTests::sorted(features.len() as u32, Vec::new(), precision, self.tests.restore())
            .describing(&features)
    }
}
