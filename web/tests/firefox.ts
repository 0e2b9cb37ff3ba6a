/** Drives an ordinary Firefox by its own protocol, Marionette. Playwright needs a special build. */

import { spawn } from "node:child_process";
import { on, once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { TestContext } from "node:test";
import { PATIENCE_MS } from "./site.ts";

/** Any free port, and no other host. */
const PREFERENCES = 'user_pref("marionette.port", 0);\nuser_pref("network.dns.disabled", true);\n';

async function launch(test: TestContext): Promise<number> {
  const profile = mkdtempSync(join(tmpdir(), "moe-firefox-"));
  writeFileSync(join(profile, "user.js"), PREFERENCES);
  const words = ["--headless", "--marionette", "--no-remote", "--profile", profile];
  const firefox = spawn(process.env.FIREFOX ?? "firefox-esr", words, {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = once(firefox, "exit");
  test.after(async () => {
    firefox.kill();
    await ended;
    rmSync(profile, { recursive: true, maxRetries: 5 });
  });
  for await (const line of createInterface(firefox.stdout)) {
    const port = /Listening on port (\d+)/.exec(line)?.[1];
    if (port) return Number(port);
  }
  throw new Error("Firefox did not start");
}

export async function startFirefox(test: TestContext) {
  const socket = connect(await launch(test), "127.0.0.1").unref();
  const chunks = on(socket, "data");

  /** Each message is its length, a colon, and JSON. Only one is on its way at a time. */
  async function receive() {
    let data = Buffer.alloc(0);
    for (;;) {
      data = Buffer.concat([data, (await chunks.next()).value[0]]);
      const body = data.subarray(data.indexOf(":") + 1);
      if (body.length === Number.parseInt(String(data), 10)) return JSON.parse(String(body));
    }
  }

  async function send(command: string, given: object) {
    const text = JSON.stringify([0, 1, `WebDriver:${command}`, given]);
    socket.write(`${Buffer.byteLength(text)}:${text}`);
    const [, , error, result] = await receive();
    if (error) throw new Error(error.message);
    return result?.value;
  }

  /** It waits for the element. */
  async function find(value: string) {
    const [id] = Object.values(await send("FindElement", { using: "css selector", value }));
    return { id };
  }

  await receive(); // a greeting
  await send("NewSession", { timeouts: { implicit: PATIENCE_MS } });
  return {
    goto: (url: string) => send("Navigate", { url }),
    click: async (selector: string) => send("ElementClick", await find(selector)),
    textOf: async (selector: string): Promise<string> =>
      send("GetElementText", await find(selector)),
  };
}
