// Shows the fields that bear on the kind of question, and keeps the settings file and its keys' fields in step.
const form = document.getElementById("exercise");
const preview = document.getElementById("preview");
const failure = document.getElementById("preview-failed");
let isUpdating = false;
let hasTypedSinceAsking = false;

function showFieldsOfTheKind() {
  for (const marked of document.querySelectorAll("[data-kinds]")) {
    (marked.closest(".field") ?? marked).hidden = !marked.dataset.kinds.split(" ").includes(form.elements.ask.value);
  }
}

function put(name, value) {
  for (const control of form.querySelectorAll(`[name=${name}]`)) {
    if (control.type === "checkbox") control.checked = Array.isArray(value) ? value.includes(control.value) : value;
    else {
      control.previousElementSibling?.editor?.setValue(value, -1);
      control.value = value ?? "";
    }
  }
}

form.addEventListener("input", (event) => {
  if (isUpdating) event.stopPropagation();
  else hasTypedSinceAsking = true;
  showFieldsOfTheKind();
}, { capture: true });

preview.addEventListener("htmx:beforeSend", () => { hasTypedSinceAsking = false; });
preview.addEventListener("htmx:sendError", () => { failure.hidden = false; });
preview.addEventListener("htmx:beforeSwap", ({ detail }) => {
  // The login page, too, is no preview.
  failure.hidden = !detail.isError && new URL(detail.xhr.responseURL).pathname === location.pathname;
  detail.shouldSwap = failure.hidden;
});

preview.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target !== preview || hasTypedSinceAsking) return;
  isUpdating = true;
  const outdated = JSON.parse(target.querySelector("[data-outdated]").dataset.outdated);
  for (const [name, value] of Object.entries(outdated)) put(name, value);
  isUpdating = false;
  showFieldsOfTheKind();
});

showFieldsOfTheKind();
