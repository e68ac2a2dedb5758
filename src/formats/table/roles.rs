//! Settles what lettered headings mean. Papers disagree on whether `a` is the constant or the quadratic term, so the
//! units decide, and where there are none the user does.

use super::heading::{Heading, Meaning, Role};
use crate::formats::{Answers, Reading, TermOrder, ask};

/// A role for each heading that has one.
pub fn settle(headings: &[Option<Heading>], answers: &Answers) -> Reading<Vec<Option<Role>>> {
    let mut table = Roles { headings, roles: headings.iter().map(|heading| heading.and_then(stated_role)).collect() };
    for index in 0..headings.len() {
        table.roles[index] = table.roles[index].or_else(|| table.role_from_unit(index));
    }
    table.settle_triple(['a', 'b', 'c'], false, answers)?;
    table.settle_triple(['a', 'b', 'c'], true, answers)?;
    for letters in [['α', 'β', 'γ'], ['φ', 'ψ', 'ω'], ['d', 'e', 'f']] {
        if letters.iter().all(|&letter| table.find(letter, true).is_some()) || letters[0] == 'α' {
            table.settle_triple(letters, true, answers)?;
        }
    }
    table.settle_pair("de", "fe", [Role::ValveAmplitude, Role::ValveFrequency]);
    table.settle_pair("τξηψζ", "λδζ", [Role::ExpAmplitude, Role::ExpRate]);
    Ok(table.roles)
}

fn stated_role(heading: Heading) -> Option<Role> {
    match heading.meaning {
        // A bare "linear" is taken for cost, unless its unit is a mass.
        Meaning::Stated(Role::Cost(power @ 0..3)) if !heading.of_cost && heading.dimension.mass.is_some() => {
            Some(Role::Emission(power))
        }
        Meaning::Stated(role) => Some(role),
        Meaning::Letter(_) => None,
    }
}

struct Roles<'a> {
    headings: &'a [Option<Heading>],
    roles: Vec<Option<Role>>,
}

impl Roles<'_> {
    fn role_from_unit(&self, index: usize) -> Option<Role> {
        let Heading { meaning: Meaning::Letter(letter), dimension, of_emission, .. } = self.headings[index]? else {
            return None;
        };
        let has_letter = |letter: char| self.find(letter, false).is_some();
        Some(match (dimension.money, dimension.mass.is_some(), dimension.degree) {
            (true, _, 0) if "def".contains(letter) && ['a', 'b', 'c'].into_iter().all(has_letter) => {
                Role::ValveAmplitude
            }
            (true, _, power) => Role::Cost(power),
            (_, true, 0) if "τξηψζ".contains(letter) || self.roles.contains(&Some(Role::Emission(0))) => {
                Role::ExpAmplitude
            }
            (_, true, power @ 0..3) => Role::Emission(power),
            _ if dimension.angle => Role::ValveFrequency,
            (false, false, 1)
                if "ef".contains(letter) && !of_emission && !self.roles.contains(&Some(Role::ValveFrequency)) =>
            {
                Role::ValveFrequency
            }
            (false, false, 1) if "λδζef".contains(letter) => Role::ExpRate,
            _ => return None,
        })
    }

    /// The column with this letter, among those that may belong to emission or among those that may belong to cost.
    fn find(&self, letter: char, of_emission: bool) -> Option<usize> {
        self.headings.iter().position(|heading| {
            heading.is_some_and(|heading| {
                let is_emission = heading.of_emission || heading.dimension.mass.is_some();
                let is_cost = heading.of_cost || heading.dimension.money || (!is_emission && "abc".contains(letter));
                heading.meaning == Meaning::Letter(letter) && if of_emission { !is_cost } else { !is_emission }
            })
        })
    }

    /// Three letters for the three terms of a quadratic, in one order or the other.
    fn settle_triple(&mut self, letters: [char; 3], of_emission: bool, answers: &Answers) -> Reading<()> {
        let role = if of_emission { Role::Emission } else { Role::Cost };
        let columns = letters.map(|letter| self.find(letter, of_emission));
        let known = columns.map(|column| self.roles[column?]);
        let is_open = |position: usize| columns[position].is_some() && known[position].is_none();
        let (option, stated) =
            if of_emission { ("emission-order", answers.emission_order) } else { ("cost-order", answers.cost_order) };
        let order = match (known, stated) {
            _ if !is_open(0) && !is_open(2) => TermOrder::ConstantFirst,
            ([first, _, last], _) if first == Some(role(0)) || last == Some(role(2)) => TermOrder::ConstantFirst,
            ([first, _, last], _) if first == Some(role(2)) || last == Some(role(0)) => TermOrder::QuadraticFirst,
            (_, Some(order)) => order,
            (_, None) => {
                let ([a, b, c], what) = (letters, if of_emission { "emission" } else { "cost" });
                let text = format!(
                    "The headings {a}, {b}, {c} carry no units, and papers use them both ways. Which is the {what}?"
                );
                let forms = [format!("{a} + {b}·P + {c}·P²"), format!("{a}·P² + {b}·P + {c}")];
                return Err(ask(
                    option,
                    text,
                    &[0, 1].map(|order| (TermOrder::OPTIONS[order].0, forms[order].as_str())),
                ));
            }
        };
        let powers = if order == TermOrder::ConstantFirst { [0, 1, 2] } else { [2, 1, 0] };
        for (column, power) in columns.into_iter().zip(powers) {
            if let Some(column) = column {
                self.roles[column].get_or_insert(role(power));
            }
        }
        Ok(())
    }

    /// An amplitude and a rate, each the first of its candidate letters that is still free.
    fn settle_pair(&mut self, amplitudes: &str, rates: &str, roles: [Role; 2]) {
        let locate = |letters: &str, role: Role, except: Option<usize>| {
            let free = |letter: char| {
                self.find(letter, true)
                    .or(self.find(letter, false))
                    .filter(|&column| self.roles[column].is_none() && Some(column) != except)
            };
            self.roles.iter().position(|&other| other == Some(role)).or_else(|| letters.chars().find_map(free))
        };
        let amplitude = locate(amplitudes, roles[0], None);
        if let (Some(amplitude), Some(rate)) = (amplitude, locate(rates, roles[1], amplitude)) {
            (self.roles[amplitude], self.roles[rate]) = (Some(roles[0]), Some(roles[1]));
        }
    }
}
