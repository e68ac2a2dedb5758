// Starts the page, or says plainly why this browser cannot.

/** The smallest module that uses a SIMD instruction. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
];

/** @returns {string | undefined} */
function missingFeature() {
  if (typeof WebAssembly !== "object") return "WebAssembly";
  if (!WebAssembly.validate(new Uint8Array(SIMD_PROBE))) return "WebAssembly with SIMD";
  if (typeof Worker !== "function") return "Web Workers";
  return undefined;
}

/** @param {string} message */
function fail(message) {
  document.body.dataset.runState = "failed";
  const notice = document.getElementById("boot");
  notice?.setAttribute("role", "alert");
  notice?.replaceChildren(message);
}

/** @returns {Promise<void>} */
async function start() {
  const missing = missingFeature();
  if (missing) {
    fail(
      `wattfront needs ${missing}, which this browser lacks or has switched off. Try a current Firefox, Chrome, Edge or Safari.`,
    );
    return;
  }
  document.documentElement.dataset.worker = new URL("worker-loader.js", import.meta.url).href;
  try {
    const app = await import(new URL("app.js", import.meta.url).href);
    await app.default();
  } catch (error) {
    fail(`wattfront could not be loaded (${String(error)}). Check the connection and reload the page.`);
    return;
  }
  document.getElementById("boot")?.remove();
  // Working offline is a bonus: private windows and plain HTTP refuse it.
  await navigator.serviceWorker?.register("service-worker.js").catch(() => undefined);
}

void start();
