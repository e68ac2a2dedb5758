//! Five guided lessons, one a paper. Each step is a link; its answer is computed from what the page has just run.

mod answers;
mod steps;

use super::widgets::{button, group, keyed};
use crate::browser;
use crate::state::App;
use crate::state::address::{Panel, View, suffix};
use crate::state::selection::Choice;
use leptos::prelude::*;
use steps::LESSONS;
use wattfront::internal::scenario::{Scenario, presets};

struct Lesson {
    title: &'static str,
    paper: &'static str,
    steps: &'static [Step],
}

pub struct Step {
    question: &'static str,
    look: &'static str,
    /// None until the run that it needs has finished.
    answer: fn(App) -> Option<String>,
    preset: &'static str,
    change: fn(&mut Scenario),
    pub view: View,
    pub panel: Panel,
    pub choice: Choice,
    pub shows_printed: bool,
}

impl Step {
    pub fn scenario(&self) -> Scenario {
        let mut scenario = presets::find(self.preset).cloned().unwrap_or_default();
        (self.change)(&mut scenario);
        scenario
    }
}

pub fn step((lesson, step): (usize, usize)) -> Option<&'static Step> {
    LESSONS.get(lesson)?.steps.get(step)
}

fn link(place: (usize, usize)) -> String {
    suffix(View::Front, Panel::Dispatch, Some(place)).replacen('&', "#", 1)
}

pub fn index() -> AnyView {
    let lesson = |(number, lesson): (usize, &'static Lesson)| {
        let step = |(position, step): (usize, &'static Step)| {
            view! {
                <li><a href=link((number, position))>{step.question}</a></li>
            }
        };
        view! {
            <section class="card">
                <h2>{format!("{}. {}", number + 1, lesson.title)}</h2>
                <p class="source">{format!("After {}", lesson.paper)}</p>
                <ol>{lesson.steps.iter().enumerate().map(step).collect_view()}</ol>
            </section>
        }
        .into_any()
    };
    let introduction = "Each lesson takes about five minutes. A step sets up the page, asks a question and says where to look. Its answer is worked out from the run in front of you.";
    group(
        "stack",
        vec![
            super::widgets::card("Lessons", vec![super::widgets::prose(introduction)]),
            group("charts", LESSONS.iter().enumerate().map(lesson).collect()),
        ],
    )
}

pub fn banner(app: App) -> AnyView {
    keyed(
        move || app.route.lesson.get(),
        move |place| {
            let Some(((number, position), step)) = place.and_then(|place| Some((place, step(place)?))) else {
                return ().into_any();
            };
            let (lesson, own, revealed) = (&LESSONS[number], step.scenario(), RwSignal::new(false));
            let answer = move || {
                if **app.document.scenario.read() != own {
                    return "You have changed the scenario. Restart the step to see its answer.".into();
                }
                (step.answer)(app).unwrap_or_else(|| "Waiting for the run to finish…".into())
            };
            let next = [(number, position + 1), (number + 1, 0)].into_iter().find(|&place| self::step(place).is_some());
            let below = (step.view == View::Front && step.panel != Panel::Dispatch)
                .then(|| button("Take me there", || browser::focus_soon("details".into())));
            view! {
            <section class="card lesson" aria-label="Lesson">
                <p class="source">
                    {format!("Lesson {}: {} · step {} of {}", number + 1, lesson.title, position + 1, lesson.steps.len())}
                </p>
                <h2>{step.question}</h2>
                <p>{step.look}</p>
                <p class="answer" role="status">{move || revealed.get().then(&answer).unwrap_or_default()}</p>
                <div class="row">
                    <button
                        type="button"
                        aria-pressed=move || revealed.get().to_string()
                        on:click=move |_| revealed.update(|shown| *shown = !*shown)
                    >
                        "Show the answer"
                    </button>
                    {position.checked_sub(1).map(|before| view! {
                        <a class="button" href=link((number, before))>"Previous step"</a>
                    })}
                    {next.map(|next| view! {
                        <a class="button primary" href=link(next)>
                            {if next.0 == number { "Next step" } else { "Next lesson" }}
                        </a>
                    })}
                    {below}
                    <a class="button" href=link((number, position))>"Restart the step"</a>
                    {button("Leave the lesson", move || app.route.lesson.set(None))}
                </div>
            </section>
        }
        .into_any()
        },
    )
}
