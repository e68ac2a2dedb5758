//! The address bar, which always holds a link to the scenario and the view.

use super::App;
use super::run::Status;
use crate::views::lessons;
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use wattfront::internal::scenario::{Scenario, link};

/// Browsers refuse addresses of a megabyte or two.
const LONGEST_ADDRESS: usize = 900_000;

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Front,
    Study,
    Sweep,
    Published,
    Edit,
    Import,
    Lessons,
}

/// With their names in links and their labels.
pub const VIEWS: [(View, &str, &str); 7] = [
    (View::Front, "front", "Front"),
    (View::Study, "study", "Study"),
    (View::Sweep, "sweep", "Sweep"),
    (View::Published, "published", "Published results"),
    (View::Edit, "edit", "Edit"),
    (View::Import, "import", "Import"),
    (View::Lessons, "lessons", "Lessons"),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Panel {
    Dispatch,
    Network,
    Limits,
    Renewables,
    Reserve,
    Reliability,
    TryIt,
}

pub const PANELS: [(Panel, &str, &str); 7] = [
    (Panel::Dispatch, "dispatch", "Outputs and costs"),
    (Panel::Network, "network", "Network"),
    (Panel::Limits, "limits", "Limits"),
    (Panel::Renewables, "renewables", "Renewables"),
    (Panel::Reserve, "reserve", "Reserve"),
    (Panel::Reliability, "reliability", "Reliability"),
    (Panel::TryIt, "try", "Try it yourself"),
];

#[derive(Clone, Copy)]
pub struct Route {
    pub view: RwSignal<View>,
    pub panel: RwSignal<Panel>,
    /// A lesson and its step, counted from 0.
    pub lesson: RwSignal<Option<(usize, usize)>>,
}

impl Route {
    pub fn new() -> Self {
        Self { view: RwSignal::new(View::Front), panel: RwSignal::new(Panel::Dispatch), lesson: RwSignal::new(None) }
    }

    pub fn go(self, view: View) {
        if self.view.get_untracked() != view {
            remember_place();
            self.view.set(view);
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    }
}

/// What follows the scenario in a link.
pub fn suffix(view: View, panel: Panel, lesson: Option<(usize, usize)>) -> String {
    let mut suffix = String::new();
    if view != View::Front {
        suffix += &format!("&view={}", VIEWS[view as usize].1);
    } else if panel != Panel::Dispatch {
        suffix += &format!("&panel={}", PANELS[panel as usize].1);
    }
    if let Some((lesson, step)) = lesson {
        suffix += &format!("&lesson={}&step={}", lesson + 1, step + 1);
    }
    suffix
}

/// Lets the Back button return to what is on show now.
pub fn remember_place() {
    let _ = window().history().map(|history| history.push_state(&JsValue::NULL, ""));
}

/// Opens the present address, and ties the two together from then on. Returns whether the address could be read.
pub fn connect(app: App) -> bool {
    let sound = open_address(app);
    app.document.forget_history();
    window_event_listener(leptos::ev::hashchange, move |_| _ = open_address(app));
    let scenario_link = Memo::new(move |_| app.document.scenario.read().to_link());
    Effect::new(move |written: Option<()>| {
        let link = scenario_link.get() + &suffix(app.route.view.get(), app.route.panel.get(), app.route.lesson.get());
        // A damaged link stays in the bar until something changes, so that it can be mended.
        if !sound && written.is_none() {
            return;
        }
        if link.len() > LONGEST_ADDRESS {
            app.notices.offer_file("This scenario is too large for the address bar. Save it as a file.");
        }
        let link = if link.len() > LONGEST_ADDRESS { "#" } else { &link };
        let _ = window().history().map(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(link)));
    });
    sound
}

fn open_address(app: App) -> bool {
    let fragment = window().location().hash().unwrap_or_default();
    let number = |key: &str| link::parameter(&fragment, key)?.parse::<usize>().ok()?.checked_sub(1);
    let place = number("lesson").map(|lesson| (lesson, number("step").unwrap_or(0)));
    let step = place.and_then(lessons::step);
    let scenario = if link::names_a_scenario(&fragment) {
        Some(Scenario::from_link(&fragment))
    } else {
        step.map(|step| Ok(step.scenario()))
    };
    match scenario {
        Some(Ok(scenario)) => app.document.open(scenario),
        Some(Err(error)) => {
            app.notices.warn(format!("This link could not be opened: {error}. Your settings are unchanged."));
            app.run.stop();
            app.run.status.set(Status::Failed(String::new()));
            return false;
        }
        None => {}
    }
    app.notices.0.set(None);
    if matches!(app.run.status.get_untracked(), Status::Failed(_)) {
        app.run.restart.notify();
    }
    let named = |key: &str, name: &str| link::parameter(&fragment, key) == Some(name);
    let view = VIEWS.iter().find(|view| named("view", view.1)).map(|view| view.0).or(step.map(|step| step.view));
    let panel =
        PANELS.iter().find(|panel| named("panel", panel.1)).map(|panel| panel.0).or(step.map(|step| step.panel));
    app.route.view.set(view.unwrap_or(View::Front));
    app.route.panel.set(panel.unwrap_or(Panel::Dispatch));
    app.route.lesson.set(step.and(place));
    if let Some(step) = step {
        app.selection.choice.set(step.choice);
        app.selection.shows_printed.set(step.shows_printed);
        window().scroll_to_with_x_and_y(0.0, 0.0);
    }
    match view {
        Some(View::Study) => app.study.start_if_short(&app.document.now()),
        Some(View::Sweep) => app.sweep.start_if_short(&app.document.now()),
        _ => {}
    }
    true
}
