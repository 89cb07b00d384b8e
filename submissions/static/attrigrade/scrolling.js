// Lets the keyboard reach a box that scrolls, which Safari does not do by itself.
function reachScrollingBoxes() {
  for (const box of document.querySelectorAll("pre, code.text, dd, .scroll, .picture, .names, .prose table, math")) {
    const overflows = box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;
    if (overflows && /auto|scroll/.test(getComputedStyle(box).overflow)) box.tabIndex = 0;
  }
}

window.addEventListener("load", reachScrollingBoxes);
for (const event of ["resize", "toggle", "htmx:afterSettle"]) window.addEventListener(event, reachScrollingBoxes, true);
