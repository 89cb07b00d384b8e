// Boxes that scroll: lets the keyboard reach them, which Safari does not do by itself.
function reachScrollingBoxes() {
  for (const box of document.querySelectorAll("pre, code.text, dd, .scroll, .picture, .names, .prose table, math")) {
    const overflows = box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;
    if (overflows && /auto|scroll/.test(getComputedStyle(box).overflow)) box.tabIndex = 0;
  }
}

window.addEventListener("load", reachScrollingBoxes);
for (const event of ["resize", "toggle", "htmx:afterSettle"]) window.addEventListener(event, reachScrollingBoxes, true);

// On a phone the current tab may lie beyond the edge.
for (const tab of document.querySelectorAll(".tabs [aria-current]")) {
  const row = tab.parentElement;
  row.scrollLeft += tab.getBoundingClientRect().right - row.getBoundingClientRect().right + 40;
}
