// Switches each explorer's chart among results that Python computed when the book was built.
(() => {
  "use strict";
  const FRAME_MS = 300;

  function player(button, slider) {
    let timer = null;
    let paused = false;
    const move = (position) => {
      slider.value = position;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    };
    const readout = button.closest("figure").querySelector(".readout");
    const set = (playing) => {
      clearInterval(timer);
      paused = false;
      timer = playing ? setInterval(step, FRAME_MS) : null;
      button.textContent = playing ? "Pause" : "Play";
      // A screen reader cannot keep up with every frame.
      readout.setAttribute("aria-live", playing ? "off" : "polite");
    };
    function step() {
      move(Number(slider.value) + 1);
      if (slider.value === slider.max) set(false);
    }
    button.addEventListener("click", () => {
      const pausing = timer !== null;
      if (!pausing && !paused) move(0);
      set(!pausing);
      paused = pausing;
    });
    slider.addEventListener("input", (event) => event.isTrusted && set(false));
    slider.form.addEventListener("reset", () => set(false));
  }

  async function start(figure) {
    const { specs, fields, texts, settings, pool } = JSON.parse(
      figure.querySelector("script").textContent,
    );
    const form = figure.querySelector("form");
    const inputs = [...form.querySelectorAll("input, select")];

    function rowsOf(columnIds, panel) {
      const { dates } = specs[panel].usermeta;
      const columns = columnIds.map((id, i) => {
        const values = pool[id].runs?.flatMap(([value, n]) => Array(n).fill(value)) ?? pool[id];
        return dates.includes(fields[panel][i]) ? values.map(Date.parse) : values;
      });
      return columns[0].map((_, position) => {
        const row = {};
        fields[panel].forEach((field, i) => (row[field] = columns[i][position]));
        return row;
      });
    }

    figure.classList.add("live");
    const elements = figure.querySelectorAll(".chart");
    const charts = await Promise.all(specs.map((spec, panel) => mountChart(elements[panel], spec)));

    let drawn;
    function redraw() {
      let position = 0;
      inputs.forEach((input, i) => {
        position = position * texts[i].length + Number(input.value);
        if (input.type === "range") {
          input.setAttribute("aria-valuetext", texts[i][input.value]);
          input.parentElement.querySelector("b").textContent = texts[i][input.value];
        }
      });
      const [readout, columnIds] = settings[position];
      const shown = charts.map((chart, panel) => chart.show(rowsOf(columnIds[panel], panel)));
      drawn = Promise.all(shown).then(() => {
        figure.querySelector(".readout").textContent = readout;
        figure.dataset.setting = position;
      });
    }

    redraw();
    form.addEventListener("input", redraw);
    form.addEventListener("submit", (event) => event.preventDefault());
    // The event fires before the controls have taken their old values back.
    form.addEventListener("reset", () => setTimeout(redraw));
    for (const button of form.querySelectorAll("button.play")) {
      player(button, inputs[button.dataset.control]);
    }
    const views = charts.map((chart) => chart.view);
    const settled = () => drawn.then(() => Promise.all(charts.map((chart) => chart.settled())));
    figure.explorer = { view: views[0], views, settled };
  }

  document.addEventListener("DOMContentLoaded", () =>
    document.querySelectorAll("figure.explorer").forEach(start),
  );
})();
