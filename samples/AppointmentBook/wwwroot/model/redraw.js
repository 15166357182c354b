const views = [];
let isScheduled = false;

export function onRedraw(view) {
  views.push(view);
}

/** Has every view show the model again, once the current changes to it are complete. */
export function redraw() {
  if (isScheduled) return;
  isScheduled = true;
  queueMicrotask(() => {
    isScheduled = false;
    views.forEach(view => view());
  });
}
