// A form sends no file's folder, and only so many files. So a folder goes as one: a line of paths and sizes, then the contents.
document.addEventListener("formdata", ({ target, formData }) => {
  for (const chooser of target.querySelectorAll("input[webkitdirectory]")) {
    const files = [...chooser.files].filter((file) => !/\/\.(git|venv)\//.test(file.webkitRelativePath));
    if (!files.length) continue;
    const listing = JSON.stringify(files.map((file) => [file.webkitRelativePath, file.size]));
    formData.set(chooser.name, new File([listing, "\n", ...files], "folder"));
  }
});
