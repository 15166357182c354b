import { book } from './book.js';
import { unsaved } from './draft.js';
import { redraw } from './redraw.js';

export let isLive = false;

let changes, reopening, burst;

/** Loads the book again whenever the server says that something has changed. */
export function followChanges() {
  // A browser allows six connections to a server, so a tab that nobody sees gives its own up.
  document.addEventListener('visibilitychange', reopen);
  reopen();
}

function reopen() {
  changes?.close();
  clearTimeout(reopening);
  if (document.hidden) return;

  // A stream begins with a reset, so whatever happened while there was none is loaded too.
  changes = new EventSource('api/changes');
  changes.onmessage = () => burst ??= setTimeout(catchUp, 30);
  changes.onerror = () => {
    isLive = false;
    redraw();
    changes.close();
    reopening = setTimeout(reopen, 2000);
  };
}

async function catchUp() {
  burst = null;
  isLive = true;
  await book.refresh();
  unsaved().filter(draft => draft.problem?.code === 'offline').forEach(draft => draft.save());
}
