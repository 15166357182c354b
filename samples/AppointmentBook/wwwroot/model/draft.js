import { Problem, get, send } from './api.js';
import { queue } from './queue.js';
import { redraw } from './redraw.js';
import { askAboutClashes } from '../views/dialogs.js';

const edited = new Set();

/** Every draft that has an unsaved edit, whether or not it is on the screen. */
export const unsaved = () => [...edited];

/**
 * A record as the server last sent it, with the user's edits laid over it. Each edit remembers the value that the user
 * was shown, so a live update can replace the record at any time: it loses no edit, and hides no clash.
 *
 * A subclass gives the record's `path` and `title`.
 */
export class Draft {
  /** Why the last save failed, if it did. */
  problem = null;

  #edits = new Map(); // field → { original, mine, sent }
  #inTurn = queue();

  constructor(stored) {
    this.stored = stored;
  }

  get isEdited() {
    return this.#edits.size > 0;
  }

  /** The edited fields and their values. */
  get changes() {
    return Object.fromEntries([...this.#edits].map(([field, edit]) => [field, edit.mine]));
  }

  get(field) {
    return this.#edits.has(field) ? this.#edits.get(field).mine : this.stored[field];
  }

  set(field, mine) {
    this.#edits.set(field, { original: this.stored[field], ...this.#edits.get(field), mine });
    edited.add(this);
    redraw();
  }

  receive(stored) {
    this.stored = stored;
    for (const [field, edit] of this.#edits) {
      // Our own save has come back. Whatever was typed since builds on it, and does not clash with it.
      if (edit.sent === stored[field]) edit.original = edit.sent;
    }
    redraw();
  }

  /** Forgets the edits to one field, or to all. */
  discard(field) {
    if (field) this.#edits.delete(field);
    else this.#edits.clear();
    if (!this.isEdited) {
      edited.delete(this);
      this.problem = null;
    }
    redraw();
  }

  /** Makes the edits another draft's, with the values that they began from. */
  handOverTo(other) {
    this.#edits.forEach((edit, field) => other.#edits.set(field, edit));
    edited.add(other);
    this.discard();
  }

  /** Resolves to whether it worked. If not, the edits stay and `problem` says why. */
  save() {
    return this.#inTurn(async () => {
      try {
        while (!await this.#trySave());
        this.problem = null;
      } catch (problem) {
        this.problem = problem;
      }
      redraw();
      return !this.problem;
    });
  }

  /** How a field's value reads in a dialog. */
  describe(field, value) {
    return String(value ?? '');
  }

  write(changes) {
    return send('PATCH', this.path, { body: changes, tag: this.stored.tag });
  }

  /** Prepares another attempt after a refused write, or throws if that would not help. */
  async recover(problem) {
    if (problem.code !== 'stale') throw problem;
    this.receive(await get(this.path));
  }

  async #trySave() {
    this.#discardWhere((edit, stored) => edit.mine === stored || edit.mine === edit.original);
    if (!this.isEdited) return true;

    // Changes to other fields need no merging: only the edited fields are sent.
    const clashes = [...this.#edits]
      .map(([field, { original, mine }]) => ({ field, original, mine, theirs: this.stored[field] }))
      .filter(clash => clash.theirs !== clash.original);
    if (clashes.length > 0) {
      await this.#settle(clashes);
      return false;
    }

    try {
      this.#edits.forEach(edit => edit.sent = edit.mine);
      this.receive(await this.write(this.changes));
      this.#discardWhere((edit, stored) => edit.mine === stored);
      return true;
    } catch (problem) {
      await this.recover(problem);
      return false;
    }
  }

  async #settle(clashes) {
    const choices = await askAboutClashes(this, clashes);
    if (!choices) throw new Problem('undecided', 'Someone else has changed it too.');
    for (const { field, theirs } of clashes) {
      // Only the value that the dialog showed is overruled. A still newer one clashes again.
      if (choices.get(field) === 'theirs') this.discard(field);
      else this.#edits.set(field, { original: theirs, mine: this.get(field) });
    }
  }

  #discardWhere(isNoChange) {
    for (const [field, edit] of this.#edits) {
      if (isNoChange(edit, this.stored[field])) this.discard(field);
    }
  }
}
