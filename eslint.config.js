import js from '@eslint/js';
import globals from 'globals';

const grammarWords = ['alias', 'choice', 'field', 'grammar', 'optional', 'prec', 'repeat', 'repeat1', 'seq', 'token'];

export default [
  { ignores: ['target', 'results', '.tools'] },
  js.configs.recommended,
  { files: ['**/*.mjs', 'editors/**', 'harness/tests/grammars/*.js'], languageOptions: { globals: globals.node } },
  { files: ['harness/templates/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/grammar.js', 'harness/tests/grammars/*.js'],
    languageOptions: { globals: Object.fromEntries(grammarWords.map(word => [word, 'readonly'])) },
    rules: { 'no-unused-vars': ['error', { argsIgnorePattern: '^_$' }] },
  },
];
