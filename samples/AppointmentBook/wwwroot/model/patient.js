import { get } from './api.js';
import { Draft } from './draft.js';
import { redraw } from './redraw.js';

const known = new Map();

export class Patient extends Draft {
  history = [];

  #historyTag = null;

  /** Gives a record to the patient's one draft, which keeps its edits while the panel shows another. */
  static from(record) {
    const patient = known.get(record.id) ?? new Patient(record);
    known.set(record.id, patient);
    patient.receive(record);
    return patient;
  }

  get path() { return `patients/${this.stored.id}`; }
  get title() { return this.stored.name; }

  /** Loads the history, unless the patient is as at the last load. */
  async loadHistory() {
    if (this.#historyTag === this.stored.tag) return;
    this.#historyTag = this.stored.tag;
    try {
      this.history = await get(`${this.path}/history`);
      redraw();
    } catch {
      this.#historyTag = null; // The next redraw tries again.
    }
  }
}
