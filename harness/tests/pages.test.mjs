// The reports in a real browser. `pl1` and `chromium` come from the PATH.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { chromium } from 'playwright-core';

const work = mkdtempSync(join(tmpdir(), 'pl1-'));
const report = `file://${work}/out/report.html`;
const right = `if grep -q '\\$' "$1"; then echo Lexical error at line 6
elif grep -q '1 2' "$1"; then echo Syntax error at line 6; else echo OK; fi`;
const scripts = {
  'Ángulo': right.replace('Lexical', 'Syntax'),
  '<img src=x onerror=alert(1)>': 'echo "<script>alert(2)</script>"',
  'late': right.replaceAll('line 6', 'line 7'),
  'near': right.replace('echo OK', 'grep -qE "nota|= x|[*]" "$1" && echo OK').replace('Lexical', 'Syntax'),
};
const trouble = [];
let browser;
let page;

before(async () => {
  for (const [name, script] of Object.entries(scripts)) {
    mkdirSync(join(work, 'class', name), { recursive: true });
    writeFileSync(join(work, 'class', name, 'run.sh'), script);
  }
  writeFileSync(join(work, 'class', 'broken.zip'), 'junk');
  const flags = ['--out', 'out', '--run', 'sh run.sh {file}', '--case', 'lf', '--locale', 'en'];
  execFileSync('pl1', ['grade', 'class', ...flags], { cwd: work, stdio: 'pipe' });
  browser = await chromium.launch({ executablePath: execFileSync('sh', ['-c', 'command -v chromium']).toString().trim() });
  page = await browser.newPage({ offline: true });
  page.on('dialog', dialog => trouble.push(dialog.message()) && dialog.dismiss());
  page.on('pageerror', error => trouble.push(error.message));
  page.on('request', request => request.isNavigationRequest() || trouble.push(request.url()));
});

after(async () => {
  await browser?.close();
  rmSync(work, { recursive: true });
});

const names = () => page.locator('#students tbody tr:visible th').allTextContents();

test('who needs attention comes first, and the shared differences and suspect cases last', async () => {
  await page.goto(report);
  assert.equal(await page.locator('h2').first().textContent(), 'Need attention (3)');
  const reasons = await page.locator('.attention').innerText();
  for (const reason of ['output not understood', 'unreadable', 'just under the pass mark']) {
    assert.ok(reasons.includes(reason), reasons);
  }
  assert.deepEqual(await page.locator('.case h3').allTextContents(), ['the character `$` 2 / 4', 'lf/lexical-error 4 / 4']);
});

test('the table sorts and searches from the keyboard', async () => {
  await page.goto(report);
  await page.getByLabel('Search').focus();
  for (const key of ['Tab', 'Tab', 'Enter', 'Enter']) {
    await page.keyboard.press(key);
  }
  assert.deepEqual(await names(), ['Ángulo', 'late', 'near', '<img src=x onerror=alert(1)>', 'broken']);
  assert.equal(await page.locator('[aria-sort=descending]').textContent(), 'Mark');
  await page.getByLabel('Search').pressSequentially('angul');
  assert.deepEqual(await names(), ['Ángulo']);
  assert.deepEqual(await page.locator('.heat tbody tr:visible td').allTextContents(), ['96']);
});

test('a student\'s page opens with the mark and each cause, with its error marked', async () => {
  await page.goto(report);
  await page.locator('#students').getByText('late', { exact: true }).click();
  assert.equal(await page.locator('.mark').textContent(), 'Mark: 8.89 / 10');
  const failure = page.locator('.cause > .case', { hasText: 'lf/lexical-error' });
  assert.equal(await failure.locator('mark').textContent(), '$');
  const shown = await failure.locator('pre:not(.code)').allTextContents();
  assert.deepEqual(shown.map(text => text.trim()), ['lexical error at line 6', 'lexical error at line 7', 'Lexical error at line 7']);
  await page.emulateMedia({ media: 'print' });
  assert.deepEqual([await page.locator('nav').isVisible(), await failure.isVisible()], [false, true]);
  await page.emulateMedia({ media: 'screen' });
});

test('further failed cases fold away under their cause', async () => {
  await page.goto(report);
  await page.locator('#students').getByText('<img').click();
  const folded = page.locator('.cause .folded').first();
  assert.equal(await folded.locator('.case').first().isVisible(), false);
  await folded.locator('summary').first().click();
  assert.equal(await folded.locator('.case').first().isVisible(), true);
});

test('no page is wider than a phone', async () => {
  const desktop = page.viewportSize();
  await page.setViewportSize({ width: 360, height: 700 });
  for (const address of [report, report.replace('report.html', 'students/late/feedback.html')]) {
    await page.goto(address);
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360, address);
  }
  await page.setViewportSize(desktop);
});

test('nothing from a submission runs, and nothing is fetched', async () => {
  await page.goto(report);
  await page.locator('#students').getByText('<img').click();
  assert.ok((await page.locator('.case').first().textContent()).includes('<script>alert(2)</script>'));
  assert.deepEqual(trouble, []);
});
