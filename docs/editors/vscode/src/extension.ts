// Starts `hence lsp` for proof and rule files, and starts it again when its settings change.

import { commands, window, workspace, type ExtensionContext } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

async function offerSetting(command: string): Promise<void> {
  const message = `"${command} lsp" could not be started. Install Hence, or say where it is.`;
  if (await window.showErrorMessage(message, "Set the path")) {
    await commands.executeCommand("workbench.action.openSettings", "hence.path");
  }
}

async function start(): Promise<void> {
  const settings = workspace.getConfiguration("hence");
  const command = settings.get<string>("path", "hence");
  const args = ["lsp", ...settings.get<string[]>("arguments", [])];
  const documentSelector = ["hence-proof", "hence-rules"].flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient("hence", "Hence", { command, args }, { documentSelector });
  try {
    await client.start();
  } catch {
    void offerSetting(command);
  }
}

export async function activate(context: ExtensionContext): Promise<void> {
  let started = start();
  context.subscriptions.push(
    workspace.onDidChangeConfiguration((change): void => {
      if (change.affectsConfiguration("hence")) started = started.then(deactivate).then(start, start);
    }),
  );
  await started;
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
}
