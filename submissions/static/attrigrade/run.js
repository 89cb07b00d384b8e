// htmx shows nothing when a request fails, and would put the login page where the result belongs.
function showFailure() {
  document.getElementById("run").replaceChildren(document.getElementById("run-failed").content.cloneNode(true));
}

document.addEventListener("htmx:sendError", showFailure);
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.isError || !new URL(detail.xhr.responseURL).pathname.endsWith("/run/")) {
    detail.shouldSwap = false;
    showFailure();
  }
});
