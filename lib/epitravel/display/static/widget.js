// The chart as a Jupyter widget. Python sends new rows whenever a control moves.
export default {
  async render({ model, el }) {
    const element = el.appendChild(document.createElement("div"));
    element.className = "live-chart";
    const chart = await mountChart(element, structuredClone(model.get("spec")));
    const redraw = () => {
      const { datasets, usermeta } = structuredClone(model.get("spec"));
      for (const row of datasets.rows) {
        for (const field of usermeta.dates) row[field] = Date.parse(row[field]);
      }
      chart.show(datasets.rows);
    };
    model.on("change:spec", redraw);
    redraw();
    return () => chart.view.finalize();
  },
};
