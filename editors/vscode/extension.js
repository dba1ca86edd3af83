// @ts-check
const { window, workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
exports.activate = async () => {
  const command = workspace.getConfiguration('pl1').get('path', 'pl1');
  client = new LanguageClient('pl1', 'PL1UnedES', { command, args: ['lsp'] }, { documentSelector: [{ language: 'pl1unedes' }] });
  try {
    await client.start();
  } catch {
    client = undefined;
    window.showErrorMessage(`Could not start "${command} lsp". Install pl1, or name it in the pl1.path setting.`);
  }
};

/** @returns {Promise<void> | undefined} */
exports.deactivate = () => client?.stop();
