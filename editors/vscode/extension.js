// @ts-check
const { commands, window, workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');
const { Run } = require('./run');

/** The languages that pl1 has an interpreter for, by the names that both it and VS Code give them. */
const RUNNABLE = ['carlos', 'compscript', 'olc'];

/** @type {LanguageClient | undefined} */
let client;

const pl1 = () => workspace.getConfiguration('pl1').get('path', 'pl1');

/** Saves the open file, and runs it in a terminal of its own. */
async function runOpenFile() {
  const document = window.activeTextEditor?.document;
  if (!document || !RUNNABLE.includes(document.languageId)) {
    window.showErrorMessage('Open a Carlos, CompScript or OLC program to run it.');
  } else if (document.uri.scheme !== 'file' || (document.isDirty && !(await document.save()))) {
    window.showErrorMessage('Save the program to run it.');
  } else {
    window.createTerminal({ name: 'pl1 run', pty: new Run(pl1(), document.languageId, document.uri.fsPath) }).show();
  }
}

/**
 * @param {import('vscode').ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = async context => {
  context.subscriptions.push(commands.registerCommand('pl1.run', runOpenFile));
  const command = pl1();
  const documentSelector = ['pl1unedes', ...RUNNABLE].map(language => ({ language }));
  client = new LanguageClient('pl1', 'pl1', { command, args: ['lsp'] }, { documentSelector });
  try {
    await client.start();
  } catch {
    client = undefined;
    window.showErrorMessage(`Could not start "${command} lsp". Install pl1, or name it in the pl1.path setting.`);
  }
};

/** @returns {Promise<void> | undefined} */
exports.deactivate = () => client?.stop();
