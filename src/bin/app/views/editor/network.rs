//! Editing the network: loss coefficients, or buses and branches.

use super::Wanted;
use super::grid::{Changes, Grid, columns, row_number};
use crate::state::document::Document;
use crate::views::field::{Kind, NUMBER, fault_at, field, fields};
use crate::views::widgets::{button, fold, group, keyed, prose, when};
use leptos::prelude::*;
use wattfront::internal::scenario::{Branch, Bus, BusKind, NetworkLimits, NetworkModel, Scenario, Voltages};

pub fn view(document: Document, wanted: Wanted) -> AnyView {
    let general = [
        (
            "model",
            Kind::Choice(NetworkModel::OPTIONS),
            "Model",
            "Lossless ignores the network, Kron's formula estimates its loss from the outputs, and AC solves every voltage and flow.",
        ),
        ("base_mva", NUMBER, "Base (MVA)", "The power that counts as 1 p.u."),
    ];
    let own = keyed(
        move || document.scenario.read().network.model,
        move |model| match model {
            NetworkModel::Lossless => ().into_any(),
            NetworkModel::Kron => kron(document, wanted),
            NetworkModel::Ac => ac(document, wanted),
        },
    );
    vec![fields(document, "network.", &general), own].into_any()
}

/// Pads with zeros or cuts, to one row and column a unit.
pub fn fit_losses(scenario: &mut Scenario) {
    let (network, units) = (&mut scenario.network, scenario.units.len());
    network.b.resize(units, Vec::new());
    network.b.iter_mut().for_each(|row| row.resize(units, 0.0));
    network.b0.resize(if network.b0.is_empty() { 0 } else { units }, 0.0);
}

fn kron(document: Document, wanted: Wanted) -> AnyView {
    let misfit = move || document.faults.read().iter().any(|fault| fault.0 == "network.b" || fault.0 == "network.b0");
    let matrix = keyed(
        move || document.scenario.read().network.b.first().map_or(0, Vec::len),
        move |size| {
            let columns =
                (1..=size).map(|column| (format!("[{column}]"), NUMBER, format!("Unit {column} (p.u.)"))).collect();
            Grid { list: "network.b", name: "B matrix", columns, row_label: Scenario::unit_name, changes: None }
                .view(document, wanted)
        },
    );
    vec![
        prose("Loss = P·B·P + B0·P + B00, with outputs and loss in p.u. A whole matrix can be pasted under Import."),
        matrix,
        fault_at(document, "network.b".into()),
        when(misfit, move || {
            group(
                "row",
                vec![button("Fit the matrix to the units, filling with zeros", move || document.edit(fit_losses))],
            )
        }),
        field(document, "network.b0", Kind::List, "B0 (p.u.)", "One number a unit, separated by semicolons, or none."),
        group(
            "fields",
            vec![field(document, "network.b00", NUMBER, "B00 (p.u.)", "The loss with every output at zero.")],
        ),
    ]
    .into_any()
}

fn add_bus(scenario: &mut Scenario) {
    let buses = &mut scenario.network.buses;
    let bus = Bus::new(buses.iter().map(|bus| bus.id).max().unwrap_or(0).saturating_add(1));
    buses.push(if buses.is_empty() { Bus { kind: BusKind::Reference, ..bus } } else { bus });
}

fn add_branch(scenario: &mut Scenario) {
    let id = |bus: Option<&Bus>| bus.map_or(1, |bus| bus.id);
    let network = &mut scenario.network;
    network.branches.push(Branch::new(id(network.buses.first()), id(network.buses.last()), 0.0, 0.0));
}

fn ac(document: Document, wanted: Wanted) -> AnyView {
    let options = [
        (
            "voltages",
            Kind::Choice(Voltages::OPTIONS),
            "Generator voltages",
            "Whether the search chooses each generator bus's voltage.",
        ),
        (
            "limits",
            Kind::Choice(NetworkLimits::OPTIONS),
            "Limits enforced",
            "All adds reactive limits, bus voltages and branch ratings to the units' output limits.",
        ),
    ];
    let buses = columns(&[
        ("id", Kind::Count, "Bus"),
        ("name", Kind::Text, "Name"),
        ("kind", Kind::Choice(BusKind::OPTIONS), "Kind"),
        ("load_mw", NUMBER, "Load (MW)"),
        ("load_mvar", NUMBER, "Load (MVAr)"),
        ("shunt_mw", NUMBER, "Shunt (MW)"),
        ("shunt_mvar", NUMBER, "Shunt (MVAr)"),
        ("min_pu", NUMBER, "Lowest (p.u.)"),
        ("max_pu", NUMBER, "Highest (p.u.)"),
        ("angle_deg", NUMBER, "Starting angle (°)"),
    ]);
    let branches = columns(&[
        ("from", Kind::Count, "From bus"),
        ("to", Kind::Count, "To bus"),
        ("in_service", Kind::Flag(true), "In service"),
        ("r_pu", NUMBER, "Resistance (p.u.)"),
        ("x_pu", NUMBER, "Reactance (p.u.)"),
        ("charging_pu", NUMBER, "Total charging (p.u.)"),
        ("rating_mva", Kind::OptionalNumber, "Rating (MVA)"),
        ("tap", Kind::Number(1.0), "Tap (p.u.)"),
        ("shift_deg", NUMBER, "Phase shift (°)"),
    ]);
    let bus_changes =
        Changes { item: "bus", add: add_bus, remove: |scenario, row| _ = scenario.network.buses.remove(row) };
    let branch_changes =
        Changes { item: "branch", add: add_branch, remove: |scenario, row| _ = scenario.network.branches.remove(row) };
    let grid = |list, name, columns, changes| {
        Grid { list, name, columns, row_label: row_number, changes: Some(changes) }.view(document, wanted)
    };
    vec![
        fields(document, "network.", &options),
        fold(
            "Buses",
            true,
            vec![grid("network.buses", "buses", buses, bus_changes), fault_at(document, "network.buses".into())],
        ),
        fold("Branches", true, vec![grid("network.branches", "branches", branches, branch_changes)]),
    ]
    .into_any()
}
