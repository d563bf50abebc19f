//! Which of a table's columns hold the values, and which the labels.

use std::collections::HashSet;

use glyphwalk_model::{Input, Model};

use crate::pictures::square;
use crate::spreadsheet::{Cell, Row, Sheet};
use crate::{LabelColumn, SetOptions};

const LABEL_NAMES: [&str; 9] =
    ["label", "labels", "class", "target", "digit", "category", "species", "character", "y"];
const INDEX_NAMES: [&str; 4] = ["", "id", "index", "unnamed: 0"];
/// Distinct cells are counted up to this many in a column.
const MOST_DISTINCT: usize = 300;

pub(super) fn is_label_name(name: &str) -> bool {
    LABEL_NAMES.iter().any(|known| name.eq_ignore_ascii_case(known))
}

pub(super) struct Columns {
    pub(super) values: Vec<usize>,
    pub(super) label: Option<usize>,
    pub(super) warnings: Vec<String>,
}

/// What one column holds.
#[derive(Clone, Default)]
struct Survey {
    words: usize,
    numbers: usize,
    has_fractions: bool,
    distinct: HashSet<String>,
}

struct Table<'a> {
    sheet: &'a Sheet,
    names: &'a [String],
    surveys: Vec<Survey>,
    options: &'a SetOptions,
    model: Option<&'a Model>,
}

impl Columns {
    pub(super) fn find(
        sheet: &Sheet,
        names: &[String],
        rows: impl Iterator<Item = Row>,
        options: &SetOptions,
        model: Option<&Model>,
    ) -> Result<Self, String> {
        let table = Table { sheet, names, surveys: survey(sheet, names, rows)?, options, model };
        let mut values = table.columns_in_use();
        let by_name = table.features_by_name()?;
        let label = match (&options.label_column, &by_name) {
            (Some(asked), _) => table.stated_label(asked, &values)?,
            (None, _) if options.labels.is_some() && table.fits(values.len()) => None,
            (None, Some(features)) => {
                values.retain(|column| !features.contains(column));
                table.named_label(&values).or(values.first().copied().filter(|_| values.len() == 1))
            }
            (None, None) => table.likely_label(&values)?,
        };
        values.retain(|&column| Some(column) != label);
        let mut warnings = Vec::new();
        let values = by_name.unwrap_or_else(|| table.in_given_order(values, &mut warnings));
        if values.is_empty() {
            return Err("it has no columns of values".into());
        }
        Ok(Self { values, label, warnings })
    }
}

fn survey(sheet: &Sheet, names: &[String], rows: impl Iterator<Item = Row>) -> Result<Vec<Survey>, String> {
    let mut surveys =
        vec![Survey::default(); names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1)];
    let mut shortest = (usize::MAX, 0);
    let mut longest = (surveys.len(), "the header".to_owned());
    for row in rows {
        shortest = shortest.min((row.len(), row.line));
        if row.filled_len() > longest.0 {
            longest = (row.filled_len(), format!("line {}", row.line));
        }
        surveys.resize_with(surveys.len().max(row.len()), Survey::default);
        let last = row.filled_len() - 1;
        for (column, (survey, text)) in surveys.iter_mut().zip(row.iter()).enumerate() {
            match sheet.cell(text) {
                Cell::Missing => continue,
                Cell::Text => survey.words += 1,
                Cell::Number(number) => {
                    survey.numbers += 1;
                    survey.has_fractions |= number.fract() != 0.0;
                }
            }
            let may_be_label = column < 2 || column == last;
            if may_be_label && survey.distinct.len() < MOST_DISTINCT && !survey.distinct.contains(text) {
                survey.distinct.insert(text.to_owned());
            }
        }
    }
    if shortest.0 < longest.0 {
        return Err(format!(
            "line {} has {} cells, and {} has {}",
            shortest.1, shortest.0, longest.1, longest.0
        ));
    }
    surveys.truncate(shortest.0);
    Ok(surveys)
}

impl Table<'_> {
    fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// The values that a sample must have, if only one number will do.
    fn wanted(&self) -> Option<usize> {
        self.options.shape.map(|shape| shape.bits()).or(self.model.and_then(|model| match model.input() {
            Input::Features(tests) => Some(tests.features()),
            Input::Image(_) | Input::Print(_) => None,
            _ => Some(model.frame().bits()),
        }))
    }

    /// Whether a sample can have so many values.
    fn fits(&self, values: usize) -> bool {
        let own_size = self.model.map(|model| match model.input() {
            Input::Image(preparation) => preparation.size.bits(),
            _ => model.frame().bits(),
        });
        self.wanted().map_or(square(values).is_some() || own_size == Some(values), |wanted| values == wanted)
    }

    /// All but empty margins and a column of row numbers.
    fn columns_in_use(&self) -> Vec<usize> {
        let is_margin = |column: usize| {
            self.surveys[column].words + self.surveys[column].numbers == 0 && self.name(column).is_empty()
        };
        let mut columns = Vec::from_iter(0..self.surveys.len());
        let can_spare = |columns: &[usize]| columns.len() > self.wanted().unwrap_or(1);
        while can_spare(&columns) && is_margin(columns[columns.len() - 1]) {
            columns.pop();
        }
        while can_spare(&columns) && is_margin(columns[0]) {
            columns.remove(0);
        }
        let is_index = |name: &str| INDEX_NAMES.iter().any(|known| name.eq_ignore_ascii_case(known));
        if can_spare(&columns) && !self.names.is_empty() && is_index(self.name(columns[0])) {
            columns.remove(0);
        }
        columns
    }

    /// The column of each of the model's features, if both have names.
    fn features_by_name(&self) -> Result<Option<Vec<usize>>, String> {
        let Some(Input::Features(tests)) = self.model.map(Model::input) else { return Ok(None) };
        // Exporters respell names: `petal width (cm)` becomes `petal_width__cm_`.
        let key = |name: &str| name.to_lowercase().replace(|symbol: char| !symbol.is_alphanumeric(), "");
        let keys: Vec<String> = self.names.iter().map(|name| key(name)).collect();
        let column_of = |name: &String| {
            let respelled = || keys.iter().position(|own| *own == key(name));
            self.names.iter().position(|own| own == name).or_else(respelled)
        };
        let found: Vec<Option<usize>> = tests.names().iter().map(column_of).collect();
        match found.iter().position(Option::is_none) {
            _ if found.iter().all(Option::is_none) => Ok(None),
            Some(absent) => {
                Err(format!("it has no column {:?}, which the model needs", tests.names()[absent]))
            }
            None if HashSet::<_>::from_iter(&found).len() < found.len() => Ok(None),
            None => Ok(found.into_iter().collect()),
        }
    }

    /// The columns as they stand, less those of words alone if they are too many.
    fn in_given_order(&self, mut columns: Vec<usize>, warnings: &mut Vec<String>) -> Vec<usize> {
        let is_remark = |&column: &usize| self.surveys[column].numbers == 0 && self.surveys[column].words > 0;
        while self.wanted().is_none_or(|wanted| columns.len() > wanted)
            && let Some(place) = columns.iter().position(is_remark)
        {
            warnings
                .push(format!("passed over column {}, which holds no numbers", columns.remove(place) + 1));
        }
        let numbered = |&column: &usize| {
            let stem = self.name(column).trim_end_matches(|symbol: char| symbol.is_ascii_digit());
            Some((stem, self.name(column)[stem.len()..].parse::<u32>().ok()?))
        };
        if let Some(names) = columns.iter().map(numbered).collect::<Option<Vec<_>>>()
            && names.iter().all(|name| name.0 == names[0].0)
            && !names.is_sorted()
        {
            warnings.push(
                "its columns are not in the order of their numbers, and are taken as they stand".into(),
            );
        }
        columns
    }

    fn stated_label(&self, asked: &LabelColumn, columns: &[usize]) -> Result<Option<usize>, String> {
        match asked {
            LabelColumn::None => Ok(None),
            LabelColumn::Last => Ok(columns.last().copied()),
            LabelColumn::Number(number) if (1..=self.surveys.len()).contains(number) => Ok(Some(number - 1)),
            LabelColumn::Number(number) => {
                Err(format!("it has no column {number}: they are 1 to {}", self.surveys.len()))
            }
            LabelColumn::Named(name) => self
                .names
                .iter()
                .position(|own| own == name)
                .map(Some)
                .ok_or(format!("it has no column {name:?}")),
        }
    }

    fn named_label(&self, columns: &[usize]) -> Option<usize> {
        // Beside an `x`, a `y` is a coordinate.
        let has_x = self.names.iter().any(|name| name.eq_ignore_ascii_case("x"));
        let known = LABEL_NAMES.iter().filter(|&&name| !(name == "y" && has_x));
        known
            .into_iter()
            .find_map(|known| columns.iter().copied().find(|&own| self.name(own).eq_ignore_ascii_case(known)))
    }

    fn likely_label(&self, columns: &[usize]) -> Result<Option<usize>, String> {
        let count = columns.len();
        if self.wanted() == Some(count) && self.named_label(columns).is_none() {
            return Ok(None);
        }
        let worded = columns.iter().copied().find(|&own| self.surveys[own].words > self.surveys[own].numbers);
        if let Some(column) = self.named_label(columns).or(worded) {
            return Ok(Some(column));
        }
        if self.model.is_some() && !self.fits(count - 1)
            || self.fits(count) && (self.model.is_some() || count > 25)
        {
            return Ok(None);
        }
        let (first, last) = (columns[0], columns[count - 1]);
        match self.likeness(first).cmp(&self.likeness(last)) {
            std::cmp::Ordering::Greater => Ok(Some(first)),
            std::cmp::Ordering::Less => Ok(Some(last)),
            std::cmp::Ordering::Equal => {
                Err("cannot tell which column holds the labels: give --label-column first, last or none"
                    .into())
            }
        }
    }

    /// How much a column looks like labels. The corner pixel of a picture is mostly the same throughout.
    fn likeness(&self, column: usize) -> [bool; 4] {
        let Survey { distinct, has_fractions, words, .. } = &self.surveys[column];
        let is_class = |cell: &String| {
            let same = |class: &String| {
                class == cell
                    || matches!(self.sheet.cell(cell), own @ Cell::Number(_) if own == self.sheet.cell(class))
            };
            self.model.is_none_or(|model| model.classes().iter().any(same))
        };
        let is_blank = distinct.iter().all(|cell| self.sheet.cell(cell) == Cell::Number(0.0));
        [!has_fractions && !is_blank, distinct.iter().all(is_class), *words > 0, distinct.len() > 1]
    }
}
