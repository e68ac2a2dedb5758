//! What earlier releases stored must keep opening, whole.

use crate::*;

/// The files hold every field in full, so this also fails if a preset that links depend on is changed.
#[test]
fn format_1_links_and_files_give_the_scenarios_that_they_gave() {
    let links = fixture_text("format-1/links.txt");
    for (name, link) in links.lines().map(|line| line.split_once(' ').unwrap()) {
        let stored = Scenario::from_toml(&fixture_text(&format!("format-1/{name}.toml"))).unwrap();
        assert_eq!(Scenario::from_link(link).unwrap(), stored, "{name}");
        stored.validate().unwrap();
    }
    assert!(["#preset=", "#v=1&base=", "#v=1&s="].iter().all(|form| links.contains(form)));
}

#[test]
fn released_presets_and_defaults_never_change() {
    let released: serde_json::Value = serde_json::from_str(&fixture_text("format-1/presets.json")).unwrap();
    for (name, stored) in released.as_object().unwrap() {
        assert_eq!(&preset(name).to_value(), stored, "{name}");
    }
    let bare = Scenario::from_toml("version = 1\n[uncertainty.chance]").unwrap();
    let tuning: Vec<_> = bare.search.tuning.settings().iter().map(|setting| (setting.path, setting.value)).collect();
    let defaults = serde_json::json!({ "scenario": bare.to_value(), "study": bare.study, "tuning": tuning });
    assert_eq!(defaults, serde_json::from_str::<serde_json::Value>(&fixture_text("format-1/defaults.json")).unwrap());
}
