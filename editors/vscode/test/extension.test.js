// Runs the extension with stand-ins for VS Code and for its client library.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { test } = require("node:test");
const manifest = require("../package.json");

async function activated(workspace, { moePath, manual, canStart = true } = {}) {
  const seen = { commands: {}, servers: [], tasks: [], errors: [], executed: [] };
  const ignore = () => ({});
  const document = { languageId: "moe", uri: { fsPath: path.join("my work", "a.moe") } };
  const vscode = {
    workspace: {
      getConfiguration: () => new Map([["path", moePath], ["manual", manual]]),
      createFileSystemWatcher: ignore,
      onDidGrantWorkspaceTrust: ignore,
      onDidChangeConfiguration: ignore,
      saveAll: ignore,
      ...workspace,
    },
    window: {
      activeTextEditor: { document },
      showErrorMessage: async (text, button) => {
        seen.errors.push(text);
        return button;
      },
    },
    commands: {
      registerCommand: (name, action) => (seen.commands[name] = action),
      executeCommand: (name) => seen.executed.push(name),
    },
    tasks: { executeTask: (task) => seen.tasks.push(task.execution) },
    TaskScope: {},
    Task: function (definition, scope, name, source, execution) {
      this.execution = execution;
    },
    ProcessExecution: function (command, words) {
      return [command, ...words];
    },
  };
  function LanguageClient(id, name, { command, args }, { initializationOptions }) {
    seen.settings = initializationOptions;
    this.start = () => {
      if (!canStart) throw new Error("no such file");
      seen.servers.push([command, ...args]);
    };
  }
  const standIns = { vscode, "vscode-languageclient/node": { LanguageClient } };
  const extension = {};
  const code = fs.readFileSync(path.join(__dirname, "../extension.js"), "utf8");
  new Function("require", "module", code)((name) => standIns[name] ?? require(name), extension);
  await extension.exports.activate({ subscriptions: [] });
  return seen;
}

test("each command of the manifest is there, and runs `moe` on the open file", async () => {
  const { commands, tasks } = await activated({});
  assert.deepEqual(Object.keys(commands), manifest.contributes.commands.map((c) => c.command));
  await commands["moe.showExpansionSteps"]();
  assert.deepEqual(tasks, [["moe", "expand", "--steps", path.join("my work", "a.moe")]]);
});

test("the server is told the manual's address", async () => {
  const manual = "https://example.edu/moe/manual/";
  assert.deepEqual((await activated({}, { manual })).settings, { manual });
});

test("a folder's own `moe` is used only if the folder is trusted", async (t) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "moe-"));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  const own = path.join(folder, ".venv", process.platform === "win32" ? "Scripts/moe.exe" : "bin/moe");
  fs.mkdirSync(path.dirname(own), { recursive: true });
  fs.writeFileSync(own, "");
  const workspaceFolders = [{ uri: { fsPath: folder } }];
  for (const [isTrusted, command] of [[true, own], [false, "moe"]]) {
    assert.deepEqual((await activated({ workspaceFolders, isTrusted })).servers, [[command, "lsp"]]);
  }
});

test("the server and Run File get the same whole path, however `moe.path` is written", async () => {
  const folder = path.resolve("course");
  const workspace = { isTrusted: true, workspaceFolders: [{ uri: { fsPath: folder } }] };
  for (const [moePath, command] of [
    ["env/bin/moe", path.join(folder, "env/bin/moe")],
    ["./moe", path.join(folder, "moe")],
    ["${workspaceFolder}/../env/moe", path.resolve("env/moe")],
    ["~/bin/moe", `${os.homedir()}/bin/moe`],
    ["${userHome}/bin/moe", `${os.homedir()}/bin/moe`],
    ["moe-next", "moe-next"],
  ]) {
    const { commands, servers, tasks } = await activated(workspace, { moePath });
    await commands["moe.run"]();
    assert.deepEqual([servers[0][0], tasks[0][0]], [command, command]);
  }
});

test("a relative `moe.path` starts nothing without a trusted folder", async () => {
  const workspaceFolders = [{ uri: { fsPath: path.resolve("course") } }];
  for (const [workspace, advice] of [
    [{ isTrusted: true }, /open the folder/],
    [{ isTrusted: false, workspaceFolders }, /Trust the folder/],
  ]) {
    const { commands, servers, tasks, errors } = await activated(workspace, { moePath: "bin/moe" });
    await commands["moe.run"]();
    assert.deepEqual([servers, tasks, errors.length], [[], [], 2]);
    for (const error of errors) assert.match(error, advice);
  }
});

test("if the server does not start, the advice depends on trust", async () => {
  const restricted = await activated({ isTrusted: false }, { canStart: false });
  assert.match(restricted.errors[0], /Trust the folder/);
  assert.deepEqual(restricted.executed, ["workbench.trust.manage"]);
  const trusted = await activated({ isTrusted: true }, { canStart: false });
  assert.match(trusted.errors[0], /Install moe-lang/);
});

test("Enter starts a new line, even while completions are shown", () => {
  const defaults = manifest.contributes.configurationDefaults["[moe]"];
  assert.equal(defaults["editor.acceptSuggestionOnEnter"], "off");
});
