// Starts `roster lsp`, which does all but the highlighting.
const { commands, window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let restarts = Promise.resolve();

async function stop() {
  const old = client;
  client = undefined;
  if (old?.isRunning()) await old.stop();
}

async function start(options) {
  const command = workspace.getConfiguration("roster").get("path") || "roster";
  client = new LanguageClient("roster", "Roster", { command, args: ["lsp"] }, options);
  try {
    await client.start();
  } catch {
    window.showErrorMessage("Cannot start `roster lsp`. Install roster, or give its path in the setting roster.path.");
  }
}

function activate(context) {
  const files = workspace.createFileSystemWatcher("**/*.{roster,toml,lock,csv,tsv,txt,xlsx,xlsm}");
  const outputChannel = window.createOutputChannel("Roster");
  const options = {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "roster" })),
    synchronize: { fileEvents: files },
    outputChannel,
  };
  const restart = () => (restarts = restarts.then(stop).catch(() => {}).then(() => start(options)));
  context.subscriptions.push(
    files,
    outputChannel,
    commands.registerCommand("roster.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("roster.path") && restart()),
  );
  return restart();
}

module.exports = { activate, deactivate: () => restarts.then(stop) };
