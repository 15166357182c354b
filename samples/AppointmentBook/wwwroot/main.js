// model/ holds what the page knows and talks to the server. views/ shows it and turns gestures into calls on it.

import './views/header.js';
import './views/day-view.js';
import './views/keyboard.js';
import './views/slot-tools.js';
import './views/patient-panel.js';
import { book } from './model/book.js';
import { unsaved } from './model/draft.js';
import { followChanges } from './model/live.js';
import { today } from './model/time.js';

const showDayOfAddress = () => book.show(location.hash.match(/^#(\d{4}-\d\d-\d\d)$/)?.[1] ?? today());
addEventListener('hashchange', showDayOfAddress);
showDayOfAddress();
followChanges();

addEventListener('beforeunload', event => {
  if (unsaved().length > 0) {
    event.preventDefault();
    document.activeElement.blur(); // Leaving a field saves it.
  }
});
