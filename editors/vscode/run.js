// @ts-check
// Runs a program with `pl1 run` in a terminal that has no shell. A shell would read `$(…)` in a file's name as a
// command, and VS Code's own tasks would fill in `${…}`.
const { spawn } = require('node:child_process');
const { EventEmitter } = require('vscode');

const [INTERRUPT, END_OF_INPUT, BACKSPACE, ESCAPE] = ['\x03', '\x04', '\x7f', '\x1b'];

/**
 * Replaces each control character that the terminal would obey, but for tabs and line ends.
 * @param {string} text
 */
const visible = text => text.replace(/(?![\t\r\n])\p{Cc}/gu, '\ufffd');

/** What VS Code calls a pseudoterminal. */
exports.Run = class {
  /** @type {EventEmitter<string>} */
  #screen = new EventEmitter();
  onDidWrite = this.#screen.event;
  /** @type {import('node:child_process').ChildProcessWithoutNullStreams | undefined} */
  #child;
  /** @type {string[]} The characters typed since the last Enter. */
  #line = [];
  #command;
  #args;

  /**
   * @param {string} pl1
   * @param {string} language
   * @param {string} file Its full path.
   */
  constructor(pl1, language, file) {
    this.#command = pl1;
    this.#args = ['run', '--language', `builtin:${language}`, '--', file];
  }

  open() {
    const child = (this.#child = spawn(this.#command, this.#args));
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', text => this.#show(visible(text)));
    }
    // The program may end before it has read all that was typed.
    child.stdin.on('error', () => {});
    child.on('error', () => this.#show(`Could not start "${this.#command}". Install pl1, or name it in the pl1.path setting.\n`));
    child.on('close', status => this.#show(status === null ? '\n[stopped]\n' : `\n[ended with status ${status}]\n`));
  }

  close() {
    this.#child?.kill();
  }

  /** @param {string} keys */
  handleInput(keys) {
    // Arrows and function keys come as sequences that start with an escape.
    for (const key of keys.startsWith(ESCAPE) ? '' : keys) {
      this.#press(key);
    }
  }

  /** @param {string} key */
  #press(key) {
    if (key === INTERRUPT) {
      this.close();
    } else if (key === END_OF_INPUT) {
      this.#child?.stdin.end(this.#line.splice(0).join(''));
    } else if (key === '\r') {
      this.#show('\n');
      this.#child?.stdin.write(`${this.#line.splice(0).join('')}\n`);
    } else if (key === BACKSPACE) {
      this.#show(this.#line.pop() ? '\b \b' : '');
    } else if (key >= ' ') {
      this.#line.push(key);
      this.#show(key);
    }
  }

  /** @param {string} text */
  #show(text) {
    this.#screen.fire(text.replace(/\r?\n/g, '\r\n'));
  }
};
