// Switches each explorer's chart among results that Python computed when the book was built.
(() => {
  "use strict";
  const FRAME_MS = 300;

  function player(button, slider) {
    let timer = null;
    const move = (position) => {
      slider.value = position;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    };
    const readout = button.closest("figure").querySelector(".readout");
    const set = (playing) => {
      clearInterval(timer);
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
      if (!timer && slider.value === slider.max) move(0);
      set(!timer);
    });
    slider.addEventListener("input", (event) => event.isTrusted && set(false));
    slider.form.addEventListener("reset", () => set(false));
  }

  async function start(figure) {
    const { spec, fields, texts, settings, pool } = JSON.parse(
      figure.querySelector("script").textContent,
    );
    const form = figure.querySelector("form");
    const inputs = [...form.querySelectorAll("input, select")];

    function rowsOf(columnIds) {
      const columns = columnIds.map((id, i) => {
        const values = pool[id].runs?.flatMap(([value, n]) => Array(n).fill(value)) ?? pool[id];
        return spec.usermeta.dates.includes(fields[i]) ? values.map(Date.parse) : values;
      });
      return columns[0].map((_, position) => {
        const row = {};
        fields.forEach((field, i) => (row[field] = columns[i][position]));
        return row;
      });
    }

    figure.classList.add("live");
    const chart = await mountChart(figure.querySelector(".chart"), spec);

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
      drawn = chart.show(rowsOf(columnIds)).then(() => {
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
    figure.explorer = { view: chart.view, settled: () => drawn.then(chart.settled) };
  }

  document.addEventListener("DOMContentLoaded", () =>
    document.querySelectorAll("figure.explorer").forEach(start),
  );
})();
