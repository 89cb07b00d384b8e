// Finishes what django-ace starts: keyboard access, a label, and highlighting that follows the chosen language.
window.addEventListener("load", () => {
  for (const widget of document.querySelectorAll(".django-ace-widget")) {
    const { editor } = widget;
    const area = widget.nextElementSibling;
    const label = area.labels[0];
    // Escape leaves the editor, which would otherwise keep the Tab key for itself.
    editor.setOptions({ enableKeyboardAccessibility: true, textInputAriaLabel: label?.textContent ?? "" });
    editor.renderer.setScrollMargin(6, 6);
    label?.addEventListener("click", () => editor.focus());
    // A hidden field that is required would block the form without a word.
    area.required = false;
    Object.assign(area, { spellcheck: false, autocapitalize: "off" });
    area.setAttribute("autocorrect", "off");
    editor.on("change", () => area.dispatchEvent(new Event("input", { bubbles: true })));

    const language = area.form?.elements.language;
    if (language) {
      const modes = JSON.parse(language.dataset.modes ?? "{}");
      const follow = () => editor.session.setMode(`ace/mode/${modes[language.value] ?? "text"}`);
      language.addEventListener("change", follow);
      follow();
    }
  }
});
