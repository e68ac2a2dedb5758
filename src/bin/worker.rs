//! The Web Worker: it hands each request to the library and posts back what comes of it.

use js_sys::global;
use wasm_bindgen::prelude::*;
use wattfront::internal::error::fault;
use wattfront::internal::job::{Engine, Event, Host, PROTOCOL};
use wattfront::internal::run::Front;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn now_ms() -> f64;
}

struct Page(DedicatedWorkerGlobalScope);

impl Page {
    /// A failure is thrown, which the page sees as a crash; it must not be left waiting.
    fn post(&self, event: &Event) {
        self.0.post_message(&serde_wasm_bindgen::to_value(event).unwrap_throw()).unwrap_throw();
    }
}

impl Host for Page {
    fn now_seconds(&self) -> f64 {
        now_ms() / 1000.0
    }

    fn progress(&self, share_done: f64, front: Front) {
        self.post(&Event::Progress { share_done, front });
    }
}

fn main() {
    let scope = || global().unchecked_into::<DedicatedWorkerGlobalScope>();
    let (page, mut engine) = (Page(scope()), Engine::default());
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |message: MessageEvent| {
        let request = serde_wasm_bindgen::from_value(message.data()).map_err(|error| fault("", error.to_string()));
        page.post(&Event::Done(request.and_then(|request| engine.execute(request, &page))));
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    Page(scope()).post(&Event::Ready { protocol: PROTOCOL.into() });
}
