import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['**/bin', '**/obj'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      // Text from a survey must never become markup.
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({ property })),
      ],
    },
  },
  { files: ['browser-tests/**'], languageOptions: { globals: globals.node } },
];
