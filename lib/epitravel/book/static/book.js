// Corrections to the theme: its downloads, its controls' names, and its folds on paper.
(() => {
  "use strict";
  const all = (selector) => [...document.querySelectorAll(selector)];

  function saveDownloads() {
    const links = all(".btn-download-notebook-button, .btn-download-source-button");
    for (const link of links) {
      link.download = decodeURIComponent(link.pathname.split("/").pop());
      link.removeAttribute("target");
    }
    // A browser shows a link to file:// where it was asked to save it, and refuses to fetch one.
    const notebook = links.find((link) => link.download.endsWith(".ipynb"));
    if (notebook && location.protocol === "file:") {
      window.offerFiles = (texts) => {
        for (const link of links) {
          const file = new Blob([texts[link.download]], { type: "application/octet-stream" });
          link.href = URL.createObjectURL(file);
        }
      };
      const script = document.createElement("script");
      script.src = notebook.href.replace(/ipynb$/, "js");
      document.head.append(script);
    }
  }

  // Someone who speaks to the browser names a control by the words on it.
  function nameControls() {
    for (const control of all("details.hide > summary, .search-button-field")) {
      control.removeAttribute("aria-label");
    }
    for (const button of all(".theme-switch-button")) {
      button.setAttribute("aria-label", "Color mode: light, dark or system settings");
    }
    for (const summary of all(".bd-sidenav details > summary")) {
      const parent = summary.parentElement.previousElementSibling;
      summary.setAttribute("aria-label", `Pages under ${parent.textContent}`);
    }
  }

  // Code that only draws stays folded, and book.css leaves it out.
  let opened = [];
  addEventListener("beforeprint", () => {
    const folds = all("article details:not([open], .tag_hide-input > details)");
    for (const fold of folds) fold.open = true;
    opened.push(...folds);
  });
  addEventListener("afterprint", () => {
    for (const fold of opened) fold.open = false;
    opened = [];
  });

  document.addEventListener("DOMContentLoaded", () => {
    saveDownloads();
    nameControls();
  });
})();
