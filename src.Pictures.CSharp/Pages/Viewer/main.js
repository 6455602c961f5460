import { unfoldForPrint } from './paper.js';

unfoldForPrint();

// The page of a line that has no image has no tools.
if (document.getElementById('viewer-data')) await (await import('./tools.js')).startTools();
