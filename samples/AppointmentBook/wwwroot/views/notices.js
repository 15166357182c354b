import { unsaved } from '../model/draft.js';
import { onRedraw } from '../model/redraw.js';
import { byId, element, showList } from './dom.js';

const [latest, failures] = [element('div'), element('div')];
const failed = () => unsaved().filter(draft => draft.problem);

byId('notices').append(latest, failures);

/** Shows a message until the next one, with a button for each action. */
export function notify(message, actions = {}) {
  const shown = notice(message, { ...actions, Dismiss: () => {} });
  shown.onclick = event => event.target.closest('button') && shown.remove();
  latest.replaceChildren(shown);
}

// An edit that could not be saved stays in sight, on any day, until it is saved or discarded.
onRedraw(() => {
  const messages = failed().map(draft => `${draft.title} is not saved. ${draft.problem.message}`);
  showList(failures, messages, (message, index) => notice(
    message, { 'Try again': () => failed()[index].save(), Discard: () => failed()[index].discard() }, 'failure'));
});

function notice(message, actions, kind = '') {
  const buttons = Object.entries(actions).map(([label, onclick]) => element('button', { onclick }, label));
  return element('p', { className: `notice ${kind}` }, element('span', {}, message), ...buttons);
}
