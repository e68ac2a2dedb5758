//! What one heading says: a role in words or a letter, and a unit.

use crate::scenario::EmissionUnit;

/// Terms are numbered by the power of the output that they multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Name,
    Bus,
    Min,
    Max,
    Cost(u8),
    ValveAmplitude,
    ValveFrequency,
    Emission(u8),
    ExpAmplitude,
    ExpRate,
    Zones,
}

impl Role {
    pub fn label(self) -> String {
        let term = |power: u8| ["constant", "linear", "quadratic", "cubic"][usize::from(power.min(3))];
        match self {
            Self::Name => "name".into(),
            Self::Bus => "bus".into(),
            Self::Min => "least output".into(),
            Self::Max => "greatest output".into(),
            Self::Cost(power) => format!("{} cost", term(power)),
            Self::ValveAmplitude => "valve-point amplitude".into(),
            Self::ValveFrequency => "valve-point frequency".into(),
            Self::Emission(power) => format!("{} emission", term(power)),
            Self::ExpAmplitude => "exponential emission's amplitude".into(),
            Self::ExpRate => "exponential emission's rate".into(),
            Self::Zones => "prohibited zones".into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Stated(Role),
    /// A Latin or Greek letter, whose role depends on its unit and its neighbours.
    Letter(char),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PowerUnit {
    Megawatts(f64),
    PerUnit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dimension {
    pub money: bool,
    pub mass: Option<EmissionUnit>,
    pub angle: bool,
    pub power: Option<PowerUnit>,
    /// How many times power appears in it.
    pub degree: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct Heading {
    pub meaning: Meaning,
    pub dimension: Dimension,
    /// The heading has the word "cost", or the word "emission".
    pub of_cost: bool,
    pub of_emission: bool,
}

const GREEK: [(&str, char); 12] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("lambda", 'λ'),
    ("xi", 'ξ'),
    ("tau", 'τ'),
    ("phi", 'φ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
];
/// Words that add nothing to a heading.
const FILLERS: &str =
    "p pg i g of the coefficient coefficients coef coeff term power output limit real active generation curve point";

/// Lower-case runs of letters and of digits, also split where camel case begins a word.
fn words(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = ' ';
    for character in text.chars().take(120) {
        let boundary =
            (previous.is_lowercase() && character.is_uppercase()) || previous.is_numeric() != character.is_numeric();
        if boundary || !character.is_alphanumeric() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| character.is_alphanumeric()) {
            word.extend(character.to_lowercase());
        }
        previous = character;
    }
    words.retain(|word| !word.is_empty());
    words
}

impl Dimension {
    pub fn of(text: &str) -> Self {
        let text = text
            .to_lowercase()
            .replace("p.u.", "pu")
            .replace("p.u", "pu")
            .replace("p. u.", "pu")
            .replace('²', "2")
            .replace('³', "3");
        let words = words(&text);
        let has = |names: &str| words.iter().any(|word| names.split(' ').any(|name| name == word));
        let mentions = |part: &str| words.iter().any(|word| word.trim_start_matches('h').starts_with(part));
        let power = match () {
            () if mentions("pu") || text.contains("per unit") => Some(PowerUnit::PerUnit),
            () => [("mw", 1.0), ("kw", 1e-3), ("gw", 1e3)]
                .into_iter()
                .find(|unit| mentions(unit.0))
                .map(|unit| PowerUnit::Megawatts(unit.1)),
        };
        let masses = [
            ("lb lbs", EmissionUnit::PoundsPerHour),
            ("kg", EmissionUnit::KilogramsPerHour),
            ("t ton tons tonne tonnes", EmissionUnit::TonnesPerHour),
        ];
        Self {
            money: text.contains(['$', '€', '£', '₹', '¥']) || has("usd eur gbp rs inr"),
            mass: masses.into_iter().find(|mass| has(mass.0)).map(|mass| mass.1),
            angle: has("rad"),
            power,
            degree: power.map_or(0, |_| 1 + u8::from(has("2")) + 2 * u8::from(has("3"))),
        }
    }

    pub fn is_stated(&self) -> bool {
        *self != Self::default()
    }
}

impl Heading {
    pub fn of(text: &str) -> Option<Self> {
        let text = text.trim();
        let (label, unit) = text.split_at(text.find(['(', '[', ',', '$', '€', '£', '/']).unwrap_or(text.len()));
        let mut words = words(label);
        let mut dimension = Dimension::of(unit);
        if let Some(last) = words.pop_if(|last| ["mw", "kw", "gw", "pu"].contains(&last.as_str())) {
            dimension = Dimension::of(&last);
        }
        words.retain(|word| !FILLERS.split(' ').any(|filler| filler == word));
        let mut take = |names: &str| {
            let before = words.len();
            words.retain(|word| !names.split(' ').any(|name| name == word));
            words.len() < before
        };
        let (of_cost, of_emission) = (take("cost fuel"), take("em emis emiss emission emissions nox"));
        let meaning = match meaning(&words.concat(), of_cost, of_emission) {
            None if label == "#" => Meaning::Stated(Role::Name),
            // "Cost ($/MWh)" is as clear as "linear cost".
            None if words.is_empty() && of_cost && dimension.money => Meaning::Stated(Role::Cost(dimension.degree)),
            None if words.is_empty() && of_emission && dimension.mass.is_some() => {
                Meaning::Stated(Role::Emission(dimension.degree.min(2)))
            }
            other => other?,
        };
        Some(Self { meaning, dimension, of_cost, of_emission })
    }
}

fn meaning(word: &str, of_cost: bool, of_emission: bool) -> Option<Meaning> {
    let is = |names: &str| names.split(' ').any(|name| name == word);
    let terms = ["const constant fixed noload", "lin linear", "quad quadratic square", "cubic"];
    let power = (0..4_u8).find(|&power| {
        is(terms[usize::from(power)])
            || word == format!("c{power}")
            || ((of_cost || of_emission) && word == power.to_string())
    });
    let role = match power {
        Some(power) if of_emission => Role::Emission(Some(power).filter(|&power| power < 3)?),
        Some(power) => Role::Cost(power),
        None if is(
            "unit units name unitname unitno unitnumber unitid gen genno genid generator generatorno generatorname plant id no",
        ) =>
        {
            Role::Name
        }
        None if is("bus busno busnumber node") => Role::Bus,
        None if is("min minimum pmin pgmin pimin lower") => Role::Min,
        None if is("max maximum pmax pgmax pimax upper capacity") => Role::Max,
        None if is("valveamp valveamplitude") => Role::ValveAmplitude,
        None if is("valvefreq valvefrequency") => Role::ValveFrequency,
        None if is("expamp expamplitude") => Role::ExpAmplitude,
        None if is("exprate") => Role::ExpRate,
        None if is("zones poz prohibited prohibitedzones prohibitedoperatingzones") => Role::Zones,
        None => {
            let named =
                GREEK.iter().find(|(name, _)| word.strip_prefix(name).is_some_and(|rest| matches!(rest, "" | "i")));
            let mut letters =
                word.strip_suffix('i').unwrap_or(word).chars().map(|letter| if letter == 'ϕ' { 'φ' } else { letter });
            let single = letters.next().filter(|letter| {
                letters.next().is_none()
                    && (('a'..='f').contains(letter) || GREEK.iter().any(|greek| greek.1 == *letter))
            });
            return named.map(|greek| greek.1).or(single).map(Meaning::Letter);
        }
    };
    Some(Meaning::Stated(role))
}
