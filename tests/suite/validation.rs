//! Faults name their field, and come all at once.

use crate::*;
use serde_json::json;

fn places(scenario: &Scenario) -> Vec<String> {
    Model::new(scenario)
        .and_then(|model| model.check_demand())
        .err()
        .unwrap()
        .faults
        .into_iter()
        .map(|fault| fault.place)
        .collect()
}

#[test]
fn each_fault_names_its_field() {
    for (name, path, value) in [
        ("six-unit-kron", "network.b", json!([[0.1, 0.0], [0.0, 0.1]])),
        ("ieee14-kron", "network.b0", json!([0.1])),
        ("chance-s1", "uncertainty.chance.correlation", json!(1.2)),
        ("chance-s2", "uncertainty.chance.correlation", json!(-0.1)),
        ("chance-s3", "uncertainty.chance.samples", json!(1_000_000)),
        ("chance-s1", "search.algorithm", json!("refined")),
        ("six-unit-lossless", "objectives", json!(["cost", "loss"])),
        ("six-unit-lossless", "demand_mw", json!(491)),
        ("six-unit-lossless", "demand_mw", json!(29)),
        ("six-unit-lossless", "units[2].emission", json!(null)),
        ("wind-solar-hydro", "search.population", json!(5001)),
        ("wind-solar-hydro", "uncertainty.samples", json!(1_000_001)),
        ("wind-solar-hydro", "units[2].prohibited_mw", json!([[30, 50], [45, 60]])),
        ("wind-solar-hydro", "units[3].wind.rated_m_s", json!(2)),
        ("wind-solar-hydro", "network.branches[4].to", json!(99)),
        ("wind-solar-hydro", "search.tuning.moead.crossover", json!(2)),
    ] {
        assert_eq!(places(&changed(preset(name), &[(path, value)])), [path]);
    }
    let too_wide = json!({ "rated_mw": 60, "mean": 0.7, "deviation": 0.5 });
    assert_eq!(
        places(&changed(preset("reserve-wind-pv"), &[("units[2].beta_pv", too_wide)])),
        ["units[2].beta_pv.deviation"]
    );
}

#[test]
fn faults_come_all_at_once() {
    let fields = [
        ("demand_mw", json!(-1)),
        ("units[4].max_mw", json!(1)),
        ("units[5].solar.sigma", json!(0)),
        ("network.branches[2].tap", json!(0)),
    ];
    assert_eq!(places(&changed(preset("wind-solar-hydro"), &fields)), fields.map(|field| field.0));
}

#[test]
fn a_scenario_file_is_refused_at_its_line() {
    let message = |text: &str| Scenario::from_toml(text).unwrap_err().to_string();
    assert_mentions(&message("version = 1\n\n[[units]]\nmax_mw = 5\nmin_wm = 1\n"), &["line 5", "min_wm"]);
    assert_mentions(&message("version = 1\ndemand_mw = \"many\"\n"), &["line 2", "demand_mw"]);
    assert_mentions(&message("version = 2\nnovelty = true\n"), &["newer wattfront"]);
    assert_mentions(&message("name = \"x\"\n"), &["version = 1"]);
    assert_mentions(&message(&format!("version = 1\nname = {}{}", "[".repeat(500), "]".repeat(500))), &["64 levels"]);
    assert_mentions(&message(&format!("version = 1\n{}", "[[units]]\nmax_mw = 1\n".repeat(1001))), &["limit of 1000"]);
    assert_mentions(&message(&" ".repeat(10_000_001)), &["10 MB"]);
}

#[test]
fn a_damaged_link_says_what_is_wrong() {
    use base64::Engine;
    let packed = |json: &[u8]| {
        format!(
            "#v=1&s={}",
            base64::engine::general_purpose::URL_SAFE_NO_PAD
                .encode(miniz_oxide::deflate::compress_to_vec_zlib(json, 6))
        )
    };
    let whole = changed(preset("wind-solar-hydro"), &[("units[1].max_mw", json!(150))]).to_link();
    for (link, part) in [
        (&whole[..whole.len() - 4], "cut short"),
        (&whole.replace("v=1", "v=2"), "newer wattfront"),
        ("#preset=nope", "no preset"),
        ("#preset=ieee14-kron&seed=-1", "seed"),
        ("#preset=ieee14-kron&demand=NaN", "demand"),
        ("#preset=ieee14-kron&algorithm=best", "nsga2"),
        ("#preset=ieee14-kron&sead=2", "sead"),
        (&packed(&vec![b' '; 10_000_001]), "10 MB"),
        (&packed(&[b'['; 65]), "64 levels"),
    ] {
        assert_mentions(&Scenario::from_link(link).unwrap_err().to_string(), &[part]);
    }
}
