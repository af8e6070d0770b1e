import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "@playwright/test";
import { tryRun } from "./cli.ts";

function onPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
}

export function findBrowser(): string | undefined {
  const chosen = process.env.CHROMIUM_PATH;
  if (chosen && !existsSync(chosen)) throw new Error(`CHROMIUM_PATH names no file: ${chosen}`);
  return (
    chosen ||
    // The headless shell takes a quarter less time than a whole browser.
    onPath("chromium-headless-shell", "chromium", "google-chrome", "chromium-browser") ||
    [chromium.executablePath()].find(existsSync)
  );
}

export function installBrowserIfMissing(): void {
  if (!findBrowser() && process.getuid?.() === 0 && onPath("apt-get")) {
    const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
    spawnSync("apt-get", ["update", "-qq"], { stdio: "inherit", env });
    for (const name of ["chromium-headless-shell", "chromium"]) {
      const install = ["install", "-y", "-qq", "--no-install-recommends", name];
      if (!findBrowser()) spawnSync("apt-get", install, { stdio: "inherit", env });
    }
  }
  if (!findBrowser()) tryRun("playwright", ["install", "chromium"], { stdio: "inherit" });
  if (!findBrowser()) {
    throw new Error(
      "The browser tests need Chromium or Chrome. Install one, or set CHROMIUM_PATH to it.",
    );
  }
}
