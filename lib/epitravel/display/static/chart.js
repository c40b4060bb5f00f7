// Draws a Vega-Lite chart that fills its element, and swaps its rows on request.
globalThis.mountChart = async (element, spec) => {
  const aspect = spec.usermeta?.aspect;
  const size = (width) => ({ width, height: aspect ? width * aspect : spec.height });
  let width = element.clientWidth || 600;
  // Vega-Lite clips each line of a layer by itself, and a redraw rewrites every one of those clips.
  const clipWholeLayers = (compiled) => {
    for (const layer of compiled.marks) {
      if (layer.from?.facet && layer.marks[0].clip === true) {
        layer.clip = true;
        delete layer.marks[0].clip;
      }
    }
    return compiled;
  };
  const options = { renderer: "svg", actions: false, patch: clipWholeLayers };
  const { view } = await vegaEmbed(element, { ...spec, ...size(width) }, options);

  // Vega must finish one run before it starts the next.
  let queue = Promise.resolve();
  const enqueue = (step) => (queue = queue.then(step).then(() => {}));
  new ResizeObserver(() => {
    if (element.clientWidth && element.clientWidth !== width) {
      width = element.clientWidth;
      enqueue(() => view.width(width).height(size(width).height).runAsync());
    }
  }).observe(element);
  return {
    view,
    show: (rows) => enqueue(() => view.data("rows", rows).runAsync()),
    settled: () => queue,
  };
};
