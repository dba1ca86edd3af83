// Packs the extension and runs what was packed. VS Code and its client library are stand-ins; `pl1` is real.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';

const work = mkdtempSync(join(tmpdir(), 'pl1-'));
const packed = path => join(work, 'extension', path);
const manifest = () => JSON.parse(readFileSync(packed('package.json')));

before(() => {
  execFileSync('npm', ['run', 'package', '--', '--out', join(work, 'p.vsix')], { cwd: fileURLToPath(new URL('.', import.meta.url)), stdio: 'pipe' });
  execFileSync('unzip', ['-q', 'p.vsix'], { cwd: work });
});
after(() => rmSync(work, { recursive: true }));

class EventEmitter {
  event = listener => (this.fire = listener);
}

/** Activates the packed extension. Gives its commands, what it asked of the client, and what the server answered. */
async function activate(window) {
  const messages = [{ id: 1, method: 'initialize', params: { capabilities: {} } }, { id: 2, method: 'shutdown' }, { method: 'exit' }];
  const input = messages.map(message => JSON.stringify({ jsonrpc: '2.0', ...message })).map(body => `Content-Length: ${body.length}\r\n\r\n${body}`).join('');
  const seen = { commands: {} };
  class LanguageClient {
    constructor(id, name, server, options) {
      seen.languages = Array.from(options.documentSelector, it => it.language);
      this.start = async () => {
        seen.answer = execFileSync(server.command, server.args, { input }).toString();
      };
    }
  }
  const vscode = {
    EventEmitter,
    commands: { registerCommand: (name, action) => (seen.commands[name] = action) },
    workspace: { getConfiguration: () => ({ get: (key, fallback) => fallback }) },
    window: { showErrorMessage: assert.fail, ...window },
  };
  const standIns = { vscode, 'vscode-languageclient/node': { LanguageClient } };
  const load = file => {
    const exports = {};
    const require = name => standIns[name] ?? (name.startsWith('./') ? load(`${name}.js`) : createRequire(import.meta.url)(name));
    runInNewContext(readFileSync(packed(file), 'utf8'), { exports, require });
    return exports;
  };
  await load(manifest().main).activate({ subscriptions: [] });
  return seen;
}

/** Runs a file as the editor's command would, types some keys when it asks `x?`, and gives what the terminal shows. */
async function run(languageId, name, program, keys) {
  const fsPath = join(work, name);
  const save = async () => (writeFileSync(fsPath, program), true);
  const activeTextEditor = { document: { languageId, uri: { scheme: 'file', fsPath }, isDirty: true, save } };
  let terminal;
  const { commands } = await activate({ activeTextEditor, createTerminal: ({ pty }) => ({ show: () => (terminal = pty) }) });
  await commands[manifest().contributes.commands[0].command]();
  return new Promise(resolve => {
    let screen = '';
    terminal.onDidWrite(text => {
      screen += text;
      if (text.includes('x?')) terminal.handleInput(keys);
      if (/\[(ended|stopped)/.test(screen)) resolve(screen);
    });
    terminal.open();
  });
}

test('the .vsix claims its languages and starts pl1 lsp for them', async () => {
  const { languages, configurationDefaults } = manifest().contributes;
  assert.equal(configurationDefaults['files.associations']['*.pl1'], languages[0].id);
  assert.ok(existsSync(packed('node_modules/vscode-languageclient/node.js')));
  languages.forEach(language => assert.ok(JSON.parse(readFileSync(packed(language.configuration))).brackets));
  const seen = await activate({});
  assert.deepEqual(seen.languages, languages.map(language => language.id));
  assert.match(seen.answer, /semanticTokensProvider/);
});

test('a file is saved and run whatever its name, and reads what is typed', async () => {
  const name = `$(echo a) \${b}; 'c' "ñ".carlos`;
  const screen = await run('carlos', name, "program def x; { read('x?', x); print(x * 2) }", '29\x7f1\r');
  assert.match(screen, /42\.000\r\n\r\n\[ended with status 0\]/);
});

test('Ctrl-C stops a program that is waiting for input', async () => {
  assert.match(await run('carlos', 'waits.carlos', "program def x; { read('x?', x) }", '\x03'), /x\?.*\[stopped\]/s);
});

test('errors are shown, and what a program prints cannot command the terminal', async () => {
  const screen = await run('compscript', 'errs.cst', 'run m(); m(): void { println("a\x1b[2Jb"); missing(); }', '');
  assert.match(screen, /a.\[2Jb/);
  assert.ok(!screen.includes('\x1b'));
  assert.match(screen, /missing.*\[ended with status 1\]/s);
});
