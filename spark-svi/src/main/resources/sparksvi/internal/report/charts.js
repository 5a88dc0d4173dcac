// The ELBO's trace, and the factors' shares.

const CHART = { width: 620, height: 270, left: 62, right: 608, top: 12, bottom: 226 };

/**
 * Maps values to pixels, with about five round ticks.
 *
 * @param {number} low @param {number} high @param {number} from @param {number} to
 */
function scale(low, high, from, to) {
  const span = high - low || Math.abs(high) / 100 || 1;
  const power = 10 ** Math.floor(Math.log10(span / 6));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= span / 6) ?? 10);
  const first = Math.ceil(low / step);
  const count = Math.floor((low + span) / step) - first + 1;
  return {
    ticks: Array.from({ length: count }, (_, i) => (first + i) * step || 0),
    at: (/** @type {number} */ value) => from + ((value - low) / span) * (to - from),
  };
}

/**
 * @param {ReturnType<typeof scale>} y
 * @param {(tick: number) => string} label
 * @param {string} across what the horizontal axis shows
 */
function frame(y, label, across) {
  const chart = svg("svg", { viewBox: `0 0 ${CHART.width} ${CHART.height}`, role: "img" });
  for (const tick of y.ticks) {
    const level = y.at(tick);
    chart.append(
      svg("line", { class: "grid", x1: CHART.left, x2: CHART.right, y1: level, y2: level }),
      svg("text", { class: "end", x: CHART.left - 8, y: level + 4 }, label(tick)),
    );
  }
  chart.append(svg("text", { x: (CHART.left + CHART.right) / 2, y: CHART.height - 4 }, across));
  return chart;
}

/** @param {TracePoint[]} trace @param {HTMLElement} readout @param {number} low */
function tracePlot(trace, readout, low) {
  const high = Math.max(...trace.map(([, , elbo]) => elbo));
  const margin = (high - low) / 20;
  const x = scale(0, trace[trace.length - 1][1], CHART.left, CHART.right);
  const y = scale(low - margin, high + margin, CHART.bottom, CHART.top);
  const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 6 });
  const chart = frame(y, (tick) => compact.format(tick).replace("-", "−"), "seconds");
  for (const tick of x.ticks) {
    chart.append(svg("text", { x: x.at(tick), y: CHART.bottom + 18 }, number(tick, 6)));
  }
  /** A spike is cut off just below the plot. @param {TracePoint} point */
  const level = ([, , elbo]) => Math.min(y.at(elbo), 50 * CHART.height);
  /** @param {TracePoint[]} points @param {string} kind */
  const line = (points, kind) =>
    svg("polyline", {
      class: kind,
      points: points.map((p) => `${x.at(p[1])},${level(p)}`).join(" "),
    });
  const warm = trace.filter(([step]) => step === 0).length;
  const marker = svg("circle", { r: 4 });
  chart.append(
    svg(
      "svg",
      { width: CHART.width, height: CHART.bottom },
      line(trace.slice(0, warm), "warm"),
      line(trace.slice(Math.max(0, warm - 1)), "steps"),
    ),
    marker,
  );

  let current = 0;
  /** @param {number} index */
  const mark = (index) => {
    current = Math.max(0, Math.min(trace.length - 1, index));
    const [step, seconds, elbo] = trace[current];
    fill(marker, { cx: x.at(seconds), cy: Math.min(CHART.bottom, y.at(elbo)) }, []);
    const stage = step === 0 && warm > 1 ? "Warm start" : `Step ${number(step)}`;
    readout.textContent = `${stage}, at ${duration(seconds)}: ELBO ${nats(elbo)}`;
  };
  chart.addEventListener("pointermove", (event) => {
    const box = chart.getBoundingClientRect();
    const pointer = ((event.clientX - box.left) / box.width) * CHART.width;
    const gaps = trace.map(([, seconds]) => Math.abs(x.at(seconds) - pointer));
    mark(gaps.indexOf(Math.min(...gaps)));
  });
  chart.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
    if (move) {
      event.preventDefault();
      mark(current + move);
    }
  });
  mark(Infinity);
  return fill(chart, { tabindex: 0, "aria-label": "ELBO against time. Arrow keys read it." }, []);
}

/** @param {TracePoint[]} trace */
function traceChart(trace) {
  const elbos = trace.map(([, , elbo]) => elbo).sort((a, b) => a - b);
  const readout = html("p", { class: "note", id: "readout", "aria-live": "polite" });
  const whole = html("input", { type: "checkbox" });
  const plot = html("div");
  // The lowest estimates are cut off at first, if they would flatten the rest of the curve.
  const [lowest, cut, highest] = [0, elbos.length >> 3, elbos.length - 1].map(
    (rank) => elbos[rank],
  );
  whole.checked = highest - lowest <= 8 * (highest - cut);
  const draw = () => plot.replaceChildren(tracePlot(trace, readout, whole.checked ? lowest : cut));
  whole.addEventListener("change", draw);
  draw();
  return html(
    "figure",
    { id: "trace" },
    html(
      "figcaption",
      {},
      html("h3", {}, "ELBO against time"),
      trace[1]?.[0] === 0 && html("span", { class: "key warm" }, "warm start"),
      html("span", { class: "key steps" }, "gradient steps"),
      html("label", {}, whole, "Full range"),
    ),
    plot,
    readout,
  );
}

/** @param {Explorer} explorer */
function sharesChart(explorer) {
  const nodes = explorer.layers[0];
  const noun = explorer.noun(0);
  const y = scale(0, nodes[0].share * 1.05, CHART.bottom, CHART.top);
  const chart = frame(y, (tick) => `${number(100 * tick, 6)}%`, `${noun}s, the largest first`);
  const slot = (CHART.right - CHART.left) / nodes.length;
  let held = 0;
  let needed = 0;
  nodes.forEach((node, rank) => {
    if (held < 0.9) {
      held += node.share;
      needed++;
    }
    const top = Math.min(y.at(node.share), CHART.bottom - 0.5);
    const bar = svg(
      "rect",
      { x: CHART.left + slot * rank, width: slot * 0.8, y: top, height: CHART.bottom - top },
      svg(
        "title",
        {},
        `${node.title}, ${percent(node.share)} ${node.words.slice(0, 5).join(", ")}`,
      ),
    );
    bar.addEventListener("click", () => explorer.reveal(node));
    chart.append(bar);
  });
  const width = explorer.data.layers[0].width;
  const summary = `${percent(held)} is in ${needed} of ${plural(width, noun)}.`;
  return html(
    "figure",
    { id: "shares" },
    html("figcaption", {}, html("h3", {}, `Share of ${explorer.whole}`)),
    fill(chart, { "aria-label": summary }, []),
    note(summary),
  );
}
