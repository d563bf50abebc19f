//! ONNX tree classifiers. Where the standard leaves a choice, labels follow ONNX Runtime on one thread.

mod classifier;
mod graph;
mod proto;
mod split;
mod successor;

use glyphwalk_model::ensemble::{Choice, Ensemble, FeatureTest, FeatureTests, Link, Score};
use glyphwalk_model::{Decision, Input, Leaf, Model, Probability};
use prost::Message;
use prost::bytes::Bytes;

use super::unfold::Unfolded;
use super::{ImportOptions, Imported};
use graph::Feed;

/// What either operator holds.
struct Forest {
    trees: Vec<Unfolded<FeatureTest, Vec<Score>>>,
    classes: Vec<String>,
    base: Vec<f64>,
    averaged: bool,
    choice: Choice,
    link: Link,
    warnings: Vec<String>,
}

pub(super) fn read(bytes: Vec<u8>, options: &ImportOptions) -> Result<Imported, String> {
    if options.frame.is_some() {
        return Err("an ONNX model's frame has a bit for each test, so its size cannot be given".into());
    }
    let file = proto::Model::decode(Bytes::from(bytes))
        .map_err(|error| format!("it is not ONNX, or is damaged: {error}"))?;
    let graph = file.graph.as_ref().ok_or("it is not ONNX, or is cut short: it has no graph")?;
    let node = graph.trees()?;
    let mut feed = graph.feed(node)?;
    if let Some(names) = &options.features {
        if let Some(count) = feed.features.filter(|&count| count != names.len()) {
            return Err(format!("it has {count} features, and {} were named", names.len()));
        }
        (feed.features, feed.names) = (Some(names.len()), names.clone());
    }
    let read = if node.operator == "TreeEnsemble" { successor::read } else { classifier::read };
    let mut forest = read(graph, node, feed.trees)?;
    if let Some(classes) = &options.classes {
        if classes.len() != forest.classes.len() {
            return Err(format!("it has {} classes, and {} were named", forest.classes.len(), classes.len()));
        }
        forest.classes.clone_from(classes);
    }
    let warnings = std::mem::take(&mut forest.warnings);
    let origin =
        format!("imported from {} by {} {}", node.operator, file.producer_name, file.producer_version);
    Ok(Imported {
        model: forest.into_model(feed)?.with_origin(origin.trim_end().trim_end_matches(" by")),
        warnings,
    })
}

impl Forest {
    fn new(classes: Vec<String>, link: Link) -> Self {
        let base = vec![0.0; classes.len()];
        Self {
            trees: Vec::new(),
            classes,
            base,
            averaged: false,
            choice: Choice::Highest,
            link,
            warnings: Vec::new(),
        }
    }

    fn scores_mut(&mut self) -> impl Iterator<Item = &mut Vec<Score>> {
        self.trees.iter_mut().flat_map(|tree| &mut tree.leaves)
    }

    fn into_model(mut self, feed: Feed) -> Result<Model, String> {
        if let Some(class) = self.classes.iter().find(|class| class.contains(['\n', '\r'])) {
            return Err(format!("the label {class:?} has a line break, which is not supported"));
        }
        self.tidy_scores()?;
        let all_tests: Vec<FeatureTest> = self.trees.iter().flat_map(|tree| tree.tests.clone()).collect();
        let read = all_tests.iter().map(|test| test.feature as usize + 1).max().unwrap_or(1);
        let features = feed.features.unwrap_or(read);
        if read > features {
            return Err(format!("a node reads feature {}, and the input has {features}", read - 1));
        }
        let tests =
            FeatureTests::new(features.try_into().unwrap_or(u32::MAX), feed.names, feed.values, all_tests);
        let favourites =
            |tree: &Unfolded<_, Vec<_>>| tree.leaves.iter().map(|own| self.favourite(own)).collect();
        let favourites: Vec<Vec<Leaf>> = self.trees.iter().map(favourites).collect();
        let (mut trees, mut scores) = (Vec::new(), Vec::new());
        for (Unfolded { mut tree, tests: own, leaves }, favourites) in self.trees.into_iter().zip(favourites)
        {
            for (node, test) in tree.nodes.iter_mut().zip(&own) {
                node.pixel = tests.bit_of(test).expect("every test has a bit");
            }
            tree.leaves = favourites;
            trees.push(tree);
            scores.push(leaves);
        }
        let ensemble = Ensemble::new(scores, self.base, feed.trees, self.choice, self.link);
        let decision = Decision::Ensemble(if self.averaged { ensemble.averaged() } else { ensemble });
        Model::new(tests.frame(), self.classes, trees, Input::Features(tests), decision)
            .map_err(|invalid| invalid.to_string())
    }

    /// Sorts each leaf's scores, and drops those of 0 where that cannot change a label.
    fn tidy_scores(&mut self) -> Result<(), String> {
        let is_share = |scores: &mut Vec<Score>| {
            scores.iter().all(|score| score.weight >= 0.0) && scores.iter().any(|score| score.weight > 0.0)
        };
        if self.choice == Choice::HighestNamed && self.scores_mut().all(is_share) {
            self.choice = Choice::Highest;
        }
        let keeps_zeros = self.choice == Choice::HighestNamed;
        for scores in self.scores_mut() {
            scores.retain(|score| keeps_zeros || score.weight != 0.0);
            scores.sort_by_key(|score| score.class);
            if scores.windows(2).any(|pair| pair[0].class == pair[1].class) {
                return Err("a leaf that scores one class twice is not supported".into());
            }
        }
        Ok(())
    }

    /// The class that a leaf speaks for. Only the scores decide a label; this is for people, and for a node table.
    fn favourite(&self, scores: &[Score]) -> Leaf {
        let best = scores.iter().rev().max_by(|a, b| a.weight.total_cmp(&b.weight));
        let class = match self.choice {
            Choice::SecondAbove(_) if self.link == Link::LogOdds => {
                Some(best.is_some_and(|own| own.weight > 0.0).into())
            }
            Choice::SecondAbove(limit) => {
                Some(best.is_some_and(|own| own.weight * self.trees.len() as f64 > limit).into())
            }
            _ => best.filter(|own| own.weight > 0.0).map(|own| own.class),
        };
        class.map_or(Leaf::REJECT, |class| Leaf::new(class, Probability::CERTAIN))
    }
}

fn same_lengths(prefix: &str, lengths: impl IntoIterator<Item = usize>) -> Result<(), String> {
    let lengths = Vec::from_iter(lengths);
    if lengths.iter().all(|&length| length == lengths[0]) {
        Ok(())
    } else {
        Err(format!("its {prefix}_* attributes differ in length: {lengths:?}"))
    }
}
