import { book } from '../model/book.js';
import { unsaved } from '../model/draft.js';
import { isLive } from '../model/live.js';
import { onRedraw } from '../model/redraw.js';
import { addDays, longDate, today } from '../model/time.js';
import { byId, showValue } from './dom.js';

const dayInput = byId('day');
const goTo = day => location.hash = day;

byId('previous-day').onclick = () => goTo(addDays(book.wantedDay, -1));
byId('next-day').onclick = () => goTo(addDays(book.wantedDay, 1));
byId('today').onclick = () => goTo(today());
dayInput.onchange = () => dayInput.value && goTo(dayInput.value);

onRedraw(() => {
  if (book.day) byId('title').textContent = longDate(book.day);
  if (document.activeElement !== dayInput) showValue(dayInput, book.day);

  const [state, text] =
    book.problem ? ['trouble', book.problem.message]
    : unsaved().length > 0 ? ['editing', 'Not saved yet']
    : !isLive ? ['trouble', 'Connecting…']
    : ['saved', 'All saved'];
  byId('status').className = state;
  if (byId('status').textContent !== text) byId('status').textContent = text;
});
