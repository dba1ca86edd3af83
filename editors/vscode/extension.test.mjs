// Packs the extension and runs what was packed. VS Code and its client library are stand-ins; `pl1` is real.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';

test('the .vsix claims .pl1 and starts pl1 lsp', async t => {
  const work = mkdtempSync(join(tmpdir(), 'pl1-'));
  t.after(() => rmSync(work, { recursive: true }));
  execFileSync('npm', ['run', 'package', '--', '--out', join(work, 'p.vsix')], { cwd: fileURLToPath(new URL('.', import.meta.url)), stdio: 'pipe' });
  execFileSync('unzip', ['-q', 'p.vsix'], { cwd: work });
  const packed = path => join(work, 'extension', path);
  const manifest = JSON.parse(readFileSync(packed('package.json')));
  assert.equal(manifest.contributes.configurationDefaults['files.associations']['*.pl1'], manifest.contributes.languages[0].id);
  assert.ok(existsSync(packed('node_modules/vscode-languageclient/node.js')));

  const messages = [{ id: 1, method: 'initialize', params: { capabilities: {} } }, { method: 'initialized', params: {} }, { method: 'exit' }];
  const input = messages.map(message => JSON.stringify({ jsonrpc: '2.0', ...message })).map(body => `Content-Length: ${body.length}\r\n\r\n${body}`).join('');
  let answer = '';
  class LanguageClient {
    constructor(id, name, server) {
      this.start = async () => {
        answer = execFileSync(server.command, server.args, { input }).toString();
      };
    }
  }
  const vscode = { workspace: { getConfiguration: () => ({ get: (key, fallback) => fallback }) }, window: { showErrorMessage: assert.fail } };
  const exports = {};
  runInNewContext(readFileSync(packed(manifest.main), 'utf8'), { exports, require: name => (name === 'vscode' ? vscode : { LanguageClient }) });
  await exports.activate();
  assert.match(answer, /semanticTokensProvider/);
});
