//! Tables for spreadsheets and reports.

use super::numbers::significant;
use crate::dispatch::explain::Explanation;
use crate::dispatch::point::Point;
use crate::scenario::{Objective, Scenario};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Entry {
    Text(String),
    /// One that is not finite is shown as missing.
    Number(f64),
}

impl From<f64> for Entry {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<String> for Entry {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Entry {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl Entry {
    /// For reading: six significant digits, and whole numbers whole.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(value) if value.fract() == 0.0 && value.abs() < 1e12 => (value + 0.0).to_string(),
            Self::Number(value) => significant(*value, 6),
        }
    }

    /// Spreadsheets run text that begins like a formula, unless an apostrophe comes first.
    fn for_spreadsheet(&self) -> String {
        match self {
            Self::Text(text)
                if text.starts_with(['\t', '\r', '\n'])
                    || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) =>
            {
                format!("'{text}")
            }
            Self::Text(text) => text.clone(),
            Self::Number(value) if value.is_finite() => value.to_string(),
            Self::Number(_) => String::new(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Entry>>,
}

impl Table {
    pub fn new(headings: &[&str]) -> Self {
        Self { headings: headings.iter().map(|&heading| heading.into()).collect(), rows: Vec::new() }
    }

    fn lines(&self) -> impl Iterator<Item = Vec<Entry>> {
        [self.headings.iter().map(|heading| heading.as_str().into()).collect()]
            .into_iter()
            .chain(self.rows.iter().cloned())
    }

    /// All text is quoted, so that a spreadsheet set to another separator cannot split a name and find a formula in it.
    pub fn to_csv(&self) -> String {
        let mut writer =
            csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).flexible(true).from_writer(Vec::new());
        self.lines().for_each(|line| _ = writer.write_record(line.iter().map(Entry::for_spreadsheet)));
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    pub fn to_latex(&self, caption: &str) -> String {
        let is_number = |column: usize| self.rows.iter().any(|row| matches!(row.get(column), Some(Entry::Number(_))));
        let alignment: String =
            (0..self.headings.len()).map(|column| if is_number(column) { 'r' } else { 'l' }).collect();
        let mut lines = self
            .lines()
            .map(|line| line.iter().map(|entry| latex(&entry.shown())).collect::<Vec<_>>().join(" & ") + " \\\\\n");
        let (headings, rows) = (lines.next().unwrap_or_default(), lines.collect::<String>());
        format!(
            "\\begin{{table}}\n\\centering\n\\caption{{{}}}\n\\begin{{tabular}}{{{alignment}}}\n\\hline\n{headings}\\hline\n{rows}\\hline\n\\end{{tabular}}\n\\end{{table}}\n",
            latex(caption)
        )
    }

    /// In aligned columns, for a terminal.
    pub fn to_text(&self) -> String {
        let shown = |entry: &Entry| entry.shown().replace(char::is_control, " ");
        let lines: Vec<Vec<String>> = self.lines().map(|line| line.iter().map(shown).collect()).collect();
        let cell = |line: &[String], column: usize| {
            let width =
                lines.iter().filter_map(|line| line.get(column)).map(|text| text.chars().count()).max().unwrap_or(0);
            let is_number = self.rows.iter().any(|row| matches!(row.get(column), Some(Entry::Number(_))));
            if is_number { format!("{:>width$}", line[column]) } else { format!("{:<width$}", line[column]) }
        };
        lines
            .iter()
            .map(|line| {
                (0..line.len()).map(|column| cell(line, column)).collect::<Vec<_>>().join("  ").trim_end().to_owned()
                    + "\n"
            })
            .collect()
    }
}

fn latex(text: &str) -> String {
    let escape = |character: char| match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' | '>' => format!("${character}$"),
        '–' => "--".into(),
        _ if character.is_control() => " ".into(),
        _ => character.into(),
    };
    text.chars().map(escape).collect()
}

/// A row a point.
pub fn front_table(scenario: &Scenario, points: &[Point]) -> Table {
    let mut headings: Vec<String> = Objective::ALL.iter().map(|&objective| scenario.heading(objective)).collect();
    headings.push("Feasible".into());
    headings.extend(scenario.uncertainty.chance.iter().map(|_| "Reliability".into()));
    for quantity in ["P (MW)", "V (p.u.)", "Q (MVAr)"].iter().take(if scenario.is_ac() { 3 } else { 1 }) {
        headings.extend((0..scenario.units.len()).map(|unit| format!("{} {quantity}", scenario.unit_name(unit))));
    }
    let row = |point: &Point| {
        let totals = Objective::ALL.iter().map(|&objective| point.total(objective).into());
        let rest = point
            .chance
            .iter()
            .map(|chance| &chance.reliability)
            .chain(&point.p_mw)
            .chain(&point.v_pu)
            .chain(&point.q_mvar);
        totals
            .chain([if point.feasible { "yes" } else { "no" }.into()])
            .chain(rest.map(|&value| value.into()))
            .collect()
    };
    Table { headings, rows: points.iter().map(row).collect() }
}

/// A row a unit, with only the columns that the scenario has a use for.
pub fn dispatch_table(scenario: &Scenario, explanation: &Explanation) -> Table {
    let (point, shares) = (&explanation.point, &explanation.units);
    let any_renewable_cost = shares.iter().any(|share| share.renewable.total() != 0.0);
    let emission = format!("Emission ({})", scenario.emission_unit.name());
    let columns: [(&str, bool, &dyn Fn(usize) -> f64); 8] = [
        ("Output (MW)", true, &|unit| point.p_mw[unit]),
        ("Voltage (p.u.)", scenario.is_ac(), &|unit| point.v_pu[unit]),
        ("Reactive (MVAr)", scenario.is_ac(), &|unit| point.q_mvar[unit]),
        ("Fuel ($/h)", point.cost.is_some(), &|unit| shares[unit].fuel),
        ("Direct ($/h)", any_renewable_cost, &|unit| shares[unit].renewable.direct),
        ("Reserve ($/h)", any_renewable_cost, &|unit| shares[unit].renewable.reserve),
        ("Penalty ($/h)", any_renewable_cost, &|unit| shares[unit].renewable.penalty),
        (&emission, point.emission.is_some(), &|unit| shares[unit].emission),
    ];
    let used = || columns.iter().filter(|column| column.1);
    let row = |unit: usize| {
        let names = [scenario.unit_name(unit).into(), scenario.units[unit].kind().into()];
        names.into_iter().chain(used().map(|column| column.2(unit).into())).collect()
    };
    let headings: Vec<&str> = ["Unit", "Kind"].into_iter().chain(used().map(|column| column.0)).collect();
    Table { rows: (0..shares.len()).map(row).collect(), ..Table::new(&headings) }
}
