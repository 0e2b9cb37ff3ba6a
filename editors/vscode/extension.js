// Starts `moe lsp`, and runs `moe` commands on the file that is open.

const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const TERMINAL_COMMANDS = {
  "moe.run": ["run"],
  "moe.showExpansionSteps": ["expand", "--steps"],
  "moe.showEvaluationSteps": ["step"],
};

const VENV_COMMAND = process.platform === "win32" ? ".venv/Scripts/moe.exe" : ".venv/bin/moe";
const HOME = /^(~|\$\{userHome\})(?=[\\/])/;
const WORKSPACE_FOLDER = /^\$\{workspaceFolder\}/;
const NEEDS_FOLDER = "moe.path is a relative path, so open the folder that it starts from.";
const NEEDS_TRUST =
  "In Restricted Mode, a folder's .venv and its moe.path are not used. Trust the folder.";

let client;
let fileEvents; // an imported file may change outside the editor

// A whole path, or a name to look up on PATH, so that it means the same in any working folder.
// A program inside an open folder needs the user's trust. Without that, there may be no command.
function moeCommand() {
  const chosen = vscode.workspace.getConfiguration("moe").get("path");
  const folders = (vscode.workspace.isTrusted && vscode.workspace.workspaceFolders) || [];
  const inFolders = (file) => folders.map((folder) => path.join(folder.uri.fsPath, file));
  if (!chosen) return inFolders(VENV_COMMAND).find(fs.existsSync) ?? "moe";

  const command = chosen.replace(HOME, os.homedir).replace(WORKSPACE_FOLDER, ".");
  if (path.isAbsolute(command) || path.basename(command) === command) return command;
  return inFolders(command).find(fs.existsSync) ?? inFolders(command)[0];
}

function reportCannotStart(command) {
  const problem = `Could not start "${command ?? "moe"}".`;
  if (vscode.workspace.isTrusted) {
    const advice = command ? "Install moe-lang[editor], or set moe.path." : NEEDS_FOLDER;
    vscode.window.showErrorMessage(`${problem} ${advice}`);
  } else {
    vscode.window.showErrorMessage(`${problem} ${NEEDS_TRUST}`, "Manage Trust").then((chosen) => {
      if (chosen) vscode.commands.executeCommand("workbench.trust.manage");
    });
  }
}

async function startServer() {
  await deactivate();
  const command = moeCommand();
  if (!command) return reportCannotStart(command);
  const options = {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "moe" })),
    synchronize: { fileEvents },
    initializationOptions: { manual: vscode.workspace.getConfiguration("moe").get("manual") },
  };
  client = new LanguageClient("moe", "Moe", { command, args: ["lsp"] }, options);
  try {
    await client.start();
  } catch {
    reportCannotStart(command);
  }
}

// A task needs no shell, so no file name has to be quoted.
async function runInTerminal(words) {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.languageId !== "moe" || document.isUntitled) {
    vscode.window.showInformationMessage("Open a saved .moe file first.");
    return;
  }
  const command = moeCommand();
  if (!command) return reportCannotStart(command);
  await vscode.workspace.saveAll(false); // it may import the others
  const file = document.uri.fsPath;
  const execution = new vscode.ProcessExecution(command, [...words, file], {
    cwd: path.dirname(file),
  });
  const name = [...words, path.basename(file)].join(" ");
  const task = new vscode.Task({ type: "moe" }, vscode.TaskScope.Workspace, name, "moe", execution);
  task.presentationOptions = { clear: true, focus: words[0] === "step" };
  await vscode.tasks.executeTask(task);
}

async function activate(context) {
  fileEvents = vscode.workspace.createFileSystemWatcher("**/*.moe");
  context.subscriptions.push(
    fileEvents,
    ...Object.entries(TERMINAL_COMMANDS).map(([name, words]) =>
      vscode.commands.registerCommand(name, () => runInTerminal(words)),
    ),
    vscode.commands.registerCommand("moe.restart", startServer),
    vscode.workspace.onDidGrantWorkspaceTrust(startServer),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("moe")) startServer();
    }),
  );
  await startServer();
}

async function deactivate() {
  if (client?.isRunning()) await client.stop();
}

module.exports = { activate, deactivate };
