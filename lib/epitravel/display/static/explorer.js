// Switches each explorer's chart among results that Python computed when the book was built.
(() => {
  "use strict";

  async function start(figure) {
    const { spec, fields, dates, texts, settings, pool } = JSON.parse(
      figure.querySelector("script").textContent,
    );
    const form = figure.querySelector("form");
    const inputs = [...form.querySelectorAll("input, select")];
    const chart = figure.querySelector(".chart");

    function rowsOf(columnIds) {
      const columns = columnIds.map((id, i) =>
        dates.includes(fields[i]) ? pool[id].map(Date.parse) : pool[id],
      );
      return columns[0].map((_, row) =>
        Object.fromEntries(fields.map((field, i) => [field, columns[i][row]])),
      );
    }

    figure.classList.add("live");
    const options = { renderer: "svg", actions: false };
    const { view } = await vegaEmbed(chart, { ...spec, width: chart.clientWidth }, options);

    async function redraw() {
      let position = 0;
      inputs.forEach((input, i) => {
        position = position * texts[i].length + Number(input.value);
        if (input.type === "range") {
          input.setAttribute("aria-valuetext", texts[i][input.value]);
          input.parentElement.querySelector("b").textContent = texts[i][input.value];
        }
      });
      const [readout, columnIds] = settings[position];
      await view.data("rows", rowsOf(columnIds)).runAsync();
      figure.querySelector(".readout").textContent = readout;
      figure.dataset.setting = position;
    }

    // Vega must finish one run before it starts the next.
    let queue = redraw();
    const enqueue = (step) => (queue = queue.then(step));
    form.addEventListener("input", () => enqueue(redraw));
    form.addEventListener("submit", (event) => event.preventDefault());
    // The event fires before the controls have taken their old values back.
    form.addEventListener("reset", () => setTimeout(() => enqueue(redraw)));
    let width = chart.clientWidth;
    new ResizeObserver(() => {
      if (chart.clientWidth && chart.clientWidth !== width) {
        width = chart.clientWidth;
        enqueue(() => view.width(width).runAsync());
      }
    }).observe(chart);
    figure.explorer = { view, settled: () => queue };
  }

  document.addEventListener("DOMContentLoaded", () =>
    document.querySelectorAll("figure.explorer").forEach(start),
  );
})();
