import { queue } from './queue.js';

/** A request that failed. Its code is the server's (see Refusal.cs), one for its status, or "offline" if trying again may help. */
export class Problem extends Error {
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

const codes = { 400: 'bad-input', 404: 'gone', 409: 'stale', 412: 'stale', 428: 'no-version' };

// One request at a time, so that an older answer never arrives after a newer one.
const inTurn = queue();

export const get = path => send('GET', path);

/** Sends a request. The tag is the version of what the page was showing. */
export const send = (method, path, { body, tag } = {}) => inTurn(async () => {
  let response, answer;
  try {
    response = await fetch(`api/${path}`, {
      method,
      headers: { 'Content-Type': 'application/json', ...(tag && { 'If-Match': tag }) },
      body: JSON.stringify(body),
      cache: 'no-store',
      keepalive: method !== 'GET', // A save goes on while the page closes.
      signal: AbortSignal.timeout(20_000),
    });
    answer = response.status === 204 ? null : await response.json();
  } catch {
    throw new Problem('offline', 'The server cannot be reached.');
  }

  if (response.ok) return answer;
  throw new Problem(answer.code ?? codes[response.status] ?? 'offline', answer.detail ?? 'The server has failed.');
});
