// Loads the worker's WebAssembly. A failure is thrown again, since the page hears of errors but not of rejections.
/* global wasm_bindgen */
const program = self.name.startsWith("reader") ? "reader" : "worker";
importScripts(`${program}.js`);

/** @returns {Promise<unknown>} */
function load() {
  return wasm_bindgen({ module_or_path: `${program}_bg.wasm` }).catch((/** @type {unknown} */ error) => {
    setTimeout(() => {
      throw error;
    });
  });
}

// The lock is held for life. The page queues for it, and so learns when the browser has killed this worker.
const locked = navigator.locks?.request(self.name, () => load().then(() => new Promise(() => undefined)));
void (locked?.catch(load) ?? load());
