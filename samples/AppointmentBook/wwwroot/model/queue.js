/** Returns a function that runs async tasks one after another, in the order in which it was given them. */
export function queue() {
  let last = Promise.resolve();
  return task => {
    const result = last.then(task);
    last = result.catch(() => {});
    return result;
  };
}
