/** The built site, served from a sub-path, and a real Chromium to visit it. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, afterEach, type TestContext } from "node:test";
import { type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { serve } from "../scripts/server.ts";

export const PROJECT = resolve("..");
export const PYTHON = join(PROJECT, ".venv/bin/python");

/** It only ends a test that would hang. No test is about speed. */
export const PATIENCE_MS = 180_000;

export async function startSite(headers: Record<string, string> = {}) {
  const root = mkdtempSync(join(tmpdir(), "moe-site-"));
  const folder = join(root, "course/moe");
  cpSync("dist", folder, { recursive: true });
  const { server, url: origin } = await serve(root, 0, headers);
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });
  const url = `${origin}course/moe/`;
  /** Uncaught errors, and requests for anything but this server's files. */
  const faults: string[] = [];

  return {
    folder,
    url,
    faults,
    /** A student with a browser of their own, who has not opened anything yet. */
    async newcomer(options: BrowserContextOptions = {}): Promise<Page> {
      const context = await browser.newContext({ baseURL: url, ...options });
      context.setDefaultTimeout(PATIENCE_MS);
      context.on("weberror", (fault) => faults.push(String(fault.error().stack)));
      context.on("request", (request) => {
        if (
          !request
            .url()
            .replace(/^blob:/, "")
            .startsWith(origin)
        )
          faults.push(request.url());
      });
      return context.newPage();
    },
    async close(): Promise<void> {
      await browser.close();
      server.close();
      rmSync(root, { recursive: true });
    },
  };
}

/** For a file of tests, none of which may meet a fault. */
export async function siteForTests(headers?: Record<string, string>) {
  const site = await startSite(headers);
  afterEach(() => assert.deepEqual(site.faults.splice(0), []));
  after(() => site.close());
  return {
    ...site,
    async visit(test: TestContext, link = "./", options?: BrowserContextOptions): Promise<Page> {
      const page = await site.newcomer(options);
      test.after(() => page.context().close());
      await page.goto(link);
      return page;
    },
  };
}
