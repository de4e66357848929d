// Starts the page.
"use strict";

startFilters();
if (data.frame) {
  startMap();
  startShip();
}
applyFilters();
if (data.frame) {
  redraw(0);
  // A canvas does not wait for a font that the page brings with it.
  for (const font of document.fonts) font.load().then(() => redraw(2));
}

// On paper, nothing can be unfolded.
window.addEventListener("beforeprint", () => {
  const { open } = byId("quality");
  byId("quality").open = true;
  window.addEventListener("afterprint", () => Object.assign(byId("quality"), { open }), { once: true });
});
