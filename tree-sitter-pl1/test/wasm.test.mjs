import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { Language, Parser, Query } from 'web-tree-sitter';

const grammar = fileURLToPath(new URL('..', import.meta.url));

test('the WebAssembly build loads in web-tree-sitter, scanner and queries included', async t => {
  const folder = mkdtempSync(join(tmpdir(), 'pl1-'));
  t.after(() => rmSync(folder, { recursive: true }));
  execFileSync(join(grammar, 'build-wasm'), [join(folder, 'pl1.wasm')]);
  await Parser.init();
  const language = await Language.load(join(folder, 'pl1.wasm'));
  const parser = new Parser().setLanguage(language);
  assert.equal(parser.parse('PROGRAMA p: comienzo x = a == 1; fin.').rootNode.hasError, false);
  const queries = Object.fromEntries(readdirSync(join(grammar, 'queries')).map(
    name => [name, new Query(language, readFileSync(join(grammar, 'queries', name), 'utf8'))],
  ));
  const captures = queries['highlights.scm'].captures(parser.parse('programa p: comienzo x = 007; fin.').rootNode);
  assert.deepEqual(captures.filter(({ name }) => name === 'error').map(({ node }) => node.text), ['007']);
});
