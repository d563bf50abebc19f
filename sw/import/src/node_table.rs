//! Casey and Nagy's table: a row for each node, with its pixel and its white and black branches.
//! A branch is a row's address, the negative of a class's number, or 0 for a reject.

use std::collections::HashMap;

use glyphwalk_model::ensemble::{Choice, Ensemble, Link, Precision, Score};
use glyphwalk_model::{ClassId, Decision, FrameSize, Input, Leaf, Model, Probability};

use super::ImportOptions;
use super::unfold::{Budget, Step, Unfolded, unfold_shared};
use glyphwalk_data::spreadsheet::{Cell, CsvText, Row};

const NOT_A_TABLE: &str =
    "it is no model of XGBoost, LightGBM or CatBoost, and neither ONNX nor a node table";

struct Entry {
    line: u64,
    address: i64,
    pixel: u32,
    branches: [i64; 2],
}

pub(super) fn read(bytes: &[u8], options: &ImportOptions) -> Result<Model, String> {
    if options.features.is_some() || options.missing.is_some() || !options.categories.is_empty() {
        return Err("a node table tests pixels, so it has no features to name, and no missing values".into());
    }
    let entries = entries(&CsvText::new(bytes).map_err(|cause| format!("{NOT_A_TABLE}: {cause}"))?)?;
    let mut places = HashMap::new();
    for (place, Entry { line, address, .. }) in entries.iter().enumerate() {
        if *address < 1 || places.insert(*address, place).is_some() {
            return Err(format!("line {line}: the address {address} is below 1, or is used twice"));
        }
    }
    let frame = options
        .frame
        .unwrap_or_else(|| FrameSize::new(entries.iter().map(|entry| entry.pixel + 1).max().unwrap_or(1), 1));
    let most_classes = options.classes.as_ref().map_or(Model::MAX_CLASSES, Vec::len);
    for Entry { line, pixel, branches, .. } in &entries {
        if *pixel as usize >= frame.bits() {
            return Err(format!(
                "line {line}: pixel {pixel} is outside a frame of {frame}, whose first is 0"
            ));
        }
        for branch in branches {
            if *branch > 0 && !places.contains_key(branch) {
                return Err(format!("line {line}: a branch leads to node {branch}, which does not exist"));
            } else if *branch < -(most_classes as i64) {
                return Err(format!("line {line}: class {} is beyond the last, {most_classes}", -branch));
            }
        }
    }

    let mut reached = vec![false; entries.len()];
    let root = if places.contains_key(&1) { 1 } else { entries[0].address };
    let step = |branch: i64| {
        let Some(&place) = places.get(&branch) else {
            return Ok(Step::Leaf((branch < 0).then(|| (-branch - 1) as ClassId)));
        };
        reached[place] = true;
        let Entry { pixel, branches: [no, yes], .. } = entries[place];
        Ok(Step::Test { test: pixel, no, yes })
    };
    let Unfolded { mut tree, tests, leaves } = unfold_shared(root, &mut Budget::new(0), |_| 0, step)?;
    if let Some(Entry { line, address, .. }) =
        reached.iter().position(|seen| !seen).map(|place| &entries[place])
    {
        return Err(format!("line {line}: no branch leads to node {address}"));
    }
    tree.nodes.iter_mut().zip(tests).for_each(|(node, pixel)| node.pixel = pixel);
    let leaf = |class: &Option<ClassId>| class.map_or(Leaf::REJECT, |class| Leaf::new(class, Probability(0)));
    tree.leaves = leaves.iter().map(leaf).collect();

    let last = leaves.iter().flatten().max().map_or(1, |class| class + 1);
    let classes =
        options.classes.clone().unwrap_or_else(|| (1..=last).map(|class| class.to_string()).collect());
    let scores = leaves.iter().map(|class| class.iter().map(|&class| Score { class, weight: 1.0 }).collect());
    let base = vec![0.0; classes.len()];
    let ensemble =
        Ensemble::new(vec![scores.collect()], base, Precision::Single, Choice::HighestNamed, Link::Shares);
    let model = Model::new(frame, classes, vec![tree], Input::Bits, Decision::Ensemble(ensemble));
    Ok(model.map_err(|invalid| invalid.to_string())?.with_origin("imported from a node table"))
}

fn entries(csv: &CsvText) -> Result<Vec<Entry>, String> {
    let mut rows: Vec<Row> =
        csv.rows().collect::<Result<_, _>>().map_err(|cause| format!("{NOT_A_TABLE}: {cause}"))?;
    rows.retain(|row| row.filled_len() > 0);
    let is_number = |cell: &str| matches!(csv.cell(cell), Cell::Number(_));
    let has_number = |row: &Row| row.iter().any(is_number);
    let is_title =
        |row: &Row| !has_number(row) || row.iter().filter(|cell| csv.cell(cell) == Cell::Text).count() > 1;
    let first = rows.iter().position(|row| !is_title(row)).ok_or(NOT_A_TABLE)?;
    let body = rows.split_off(first);
    let used: Vec<usize> = (0..body[0].len())
        .filter(|&column| {
            body.iter().any(|row| is_number(row.get(column))) || column < 3 && !body[0].get(column).is_empty()
        })
        .collect();
    if !matches!(used.len(), 3 | 4) {
        let (line, count) = (body[0].line, used.len());
        return Err(format!(
            "{NOT_A_TABLE}: line {line} has {count} cells, not [address,] pixel, white, black"
        ));
    }
    let header = rows.iter().rev().find(|row| row.filled_len() > used[2]);
    let (address, [pixel, white, black]) = columns(&used, header);
    let entry = |(row, place): (&Row, i64)| {
        let line = row.line;
        if row.iter().skip(used[used.len() - 1] + 1).any(is_number) {
            return Err(format!("line {line} has more cells than line {}", body[0].line));
        }
        let number = |column: usize| match csv.cell(row.get(column)) {
            Cell::Number(number) if number.fract() == 0.0 => Ok(i64::from(number as i32)),
            _ => Err(format!(
                "line {line}, column {}: {:?} is not a whole number",
                column + 1,
                row.get(column)
            )),
        };
        let pixel = number(pixel)?;
        Ok(Entry {
            line,
            address: address.map_or(Ok(place), number)?,
            pixel: pixel.try_into().map_err(|_| format!("line {line}: pixel {pixel} is below 0"))?,
            branches: [number(white)?, number(black)?],
        })
    };
    body.iter().zip(1..).map(entry).collect()
}

/// The columns of the address, and of the pixel and the two branches: as the header names them, else in that order.
fn columns(used: &[usize], header: Option<&Row>) -> (Option<usize>, [usize; 3]) {
    let named = |words: [&str; 2]| {
        used.iter().copied().find(|&column| {
            let name = header.map_or("", |row| row.get(column)).to_lowercase();
            name.split(|symbol: char| !symbol.is_alphabetic()).any(|word| words.contains(&word))
        })
    };
    let by_place = [3, 2, 1].map(|from_end| used[used.len() - from_end]);
    let three = match [["pixel", "pel"], ["white", "w"], ["black", "b"]].map(named) {
        [Some(pixel), Some(white), Some(black)] if pixel != white && white != black && black != pixel => {
            [pixel, white, black]
        }
        [None, Some(white), Some(black)] if [black, white] == by_place[1..] => [by_place[0], white, black],
        _ => by_place,
    };
    (used.iter().copied().find(|column| !three.contains(column)), three)
}
