// The server refuses these forms in an archived course. Disabling them saves typing in vain.
function disableForms() {
  for (const form of document.querySelectorAll("main form[method=post]:not([data-open-when-archived])")) {
    for (const control of form.elements) control.disabled = true;
  }
}
disableForms();
document.addEventListener("htmx:load", disableForms);
