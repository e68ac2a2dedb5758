// Keeps one whole release for offline use, and swaps it for the next only once that has all arrived.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const RELEASE = "__RELEASE__";
const ASSETS = "__ASSETS__".split(" ").map((file) => `${RELEASE}/${file}`);
// The file reader would double the first visit's download. It is kept when first used, or on the next visit.
const LATER = ASSETS.filter((file) => file.includes("/reader"));
// Several sites can share an origin on GitHub Pages, so the scope is part of the name.
const PREFIX = `wattfront ${worker.registration.scope} `;
const CACHE = PREFIX + RELEASE;
const PATIENCE_MS = 3000;

/** @returns {Promise<void>} */
async function install() {
  const page = await fetch("./", { cache: "no-cache" });
  if (!(await page.clone().text()).includes(RELEASE)) throw new Error("The page belongs to another release.");
  const cache = await caches.open(CACHE);
  await cache.addAll(ASSETS.filter((file) => !LATER.includes(file)));
  await cache.put("./", page);
  await worker.skipWaiting();
}

/**
 * The release before this one stays while another tab is open, since that tab may still start workers from it.
 * @returns {Promise<void>}
 */
async function dropOldReleases() {
  const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX));
  old.splice(old.includes(CACHE) ? old.indexOf(CACHE) : 0);
  if ((await worker.clients.matchAll()).length > 1) old.pop();
  await Promise.all(old.map((name) => caches.delete(name)));
}

/**
 * The network's page if it answers soon, so that a new release shows at once; otherwise the kept one.
 * @param {Request} request
 * @returns {Promise<Response>}
 */
async function page(request) {
  const fresh = await fetch(request.url, { cache: "no-cache", signal: AbortSignal.timeout(PATIENCE_MS) }).catch(
    () => undefined,
  );
  if (fresh?.ok && !fresh.redirected) return fresh;
  return (await caches.match("./", { cacheName: CACHE })) ?? fetch(request);
}

/** @returns {Promise<void>} */
async function keepTheRest() {
  if (!(await caches.has(CACHE))) return;
  const cache = await caches.open(CACHE);
  await Promise.allSettled(LATER.map(async (file) => (await cache.match(file)) ?? cache.add(file)));
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim().then(dropOldReleases)));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const path = request.url.slice(worker.registration.scope.length).split(/[?#]/)[0];
  if (request.mode === "navigate" && (path === "" || path === "index.html")) {
    event.respondWith(page(request));
    event.waitUntil(keepTheRest());
  } else if (request.method === "GET") {
    event.respondWith(caches.match(request).then((kept) => kept ?? fetch(request)));
    if (path.endsWith("/reader.js")) event.waitUntil(keepTheRest());
  }
});
