// Starts the machine's own Chromium for the tests and the benchmark. CHROMIUM names another.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** @returns {Promise<import("playwright-core").Browser>} */
export function launchChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["google-chrome", "chromium", "chromium-browser"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const executablePath =
    process.env.CHROMIUM ??
    [...onPath, "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"].find(existsSync);
  if (!executablePath) throw new Error("No Chromium was found; set CHROMIUM to its path.");
  return chromium.launch({ executablePath, args: ["--disable-quic"] });
}
