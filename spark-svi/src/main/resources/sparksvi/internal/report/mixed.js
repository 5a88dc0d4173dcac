// Lays out the page of a mixed model.

/** @param {Quantity} each */
function figures({ mean, sd, q05, q95 }) {
  // As many decimals as show two digits of the deviation.
  const places = Math.max(0, Math.min(20, 1 - Math.floor(Math.log10(sd || 1))));
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
  return [mean, sd, q05, q95].map((value) =>
    Number(value).toLocaleString("en", digits).replace("-", "−"),
  );
}

/**
 * @param {string} heading @param {Quantity[]} lines
 * @param {(line: Quantity) => Child} last makes a further cell
 */
function estimatesTable(heading, lines, last = () => false) {
  const titles = [heading, "mean", "sd", "5%", "95%"].map((title) => html("th", {}, title));
  const rows = lines.map((line) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, html("bdi", {}, line.name)),
      ...figures(line).map((figure) => html("td", {}, figure)),
      last(line),
    ),
  );
  const head = html("tr", {}, ...titles, rows[0].children.length > titles.length && html("td"));
  return html("table", { class: "estimates" }, html("thead", {}, head), html("tbody", {}, ...rows));
}

/** An intercept or a correlation is on another scale, and has no bar. @param {Quantity[]} lines */
function intervalsTable(lines) {
  const drawn = lines.filter(({ name }) => !/^(\(Intercept\)$|cor\()/.test(name));
  const ends = drawn.flatMap(({ q05, q95 }) => [q05, q95]);
  const { at } = scale(Math.min(0, ...ends), Math.max(0, ...ends), 0, 1);
  return estimatesTable("", lines, (line) =>
    html(
      "td",
      {},
      drawn.includes(line) &&
        html(
          "div",
          { class: "track" },
          stretch("zero", at(0), at(0)),
          stretch("bar", at(line.q05), at(line.q95)),
          stretch("point", at(line.mean), at(line.mean)),
        ),
    ),
  );
}

/**
 * Draws a dot and a range at each place, and returns the chart with its horizontal scale.
 *
 * @param {Ranged[]} points @param {string} across @param {(tick: number) => string} label
 * @param {(index: number) => string} describe
 */
function rangePlot(points, across, label, describe) {
  /** @param {number[]} values @param {number} from @param {number} to */
  const padded = (values, from, to) => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const margin = (high - low || 1) / 25;
    return scale(low - margin, high + margin, from, to);
  };
  const places = points.map(([place]) => place);
  const x = padded(places, CHART.left, CHART.right);
  const levels = points.flatMap((point) => point.slice(1));
  const y = padded(levels, CHART.bottom, CHART.top);
  const chart = frame(y, label, across);
  const width = Math.max(1, Math.min(8, 400 / points.length));
  points.forEach(([place, value, low, high], index) => {
    const left = x.at(place);
    const range = { x1: left, x2: left, y1: y.at(low), y2: y.at(high), "stroke-width": width };
    const kind = value < low || value > high ? "dot outside" : "dot";
    chart.append(
      svg(
        "g",
        {},
        svg("title", {}, describe(index)),
        svg("line", { class: "interval", ...range }),
        svg("circle", { class: kind, cx: left, cy: y.at(value), r: Math.max(1.2, width / 2.5) }),
      ),
    );
  });
  return { chart, x };
}

/** @param {Effects} effects */
function effectsFigure({ grouping, term, count, spread, lowest, highest }) {
  const { chart } = rangePlot(
    spread.map(({ mean, q05, q95 }, rank) => [rank, mean, q05, q95]),
    "groups, from the highest to the lowest",
    (tick) => number(tick, 6),
    (rank) => `${spread[rank].name}: ${figures(spread[rank])[0]}`,
  );
  const summary =
    spread.length < count
      ? `${number(spread.length)} of ${plural(count, "group")}, evenly spaced in rank.`
      : `${plural(count, "group")}.`;
  const listed = highest.length + lowest.length < count ? "The highest and the lowest" : "Each";
  return html(
    "figure",
    {},
    html("figcaption", {}, html("h3", { dir: "auto" }, `${term} by ${grouping}`), note(summary)),
    fill(chart, { "aria-label": summary }, []),
    html(
      "details",
      {},
      html("summary", {}, `${listed} by name`),
      estimatesTable(grouping, [...highest, ...lowest]),
    ),
  );
}

/**
 * @param {string} title @param {Ranged[]} points @param {string} across
 * @param {(value: number) => string} label
 */
function checkFigure(title, points, across, label) {
  const { chart, x } = rangePlot(points, across, label, (index) => {
    const [seen, low, high] = points[index].slice(1).map(label);
    return `${seen} in the data, and ${low} to ${high} in the model's`;
  });
  for (const tick of x.ticks) {
    chart.append(svg("text", { x: x.at(tick), y: CHART.bottom + 18 }, number(tick, 6)));
  }
  const outside = points.filter(([, seen, low, high]) => seen < low || seen > high).length;
  const summary = `${outside} of ${points.length} lie outside their range. For new rows, one in ten would by chance.`;
  return html(
    "figure",
    {},
    html(
      "figcaption",
      {},
      html("h3", {}, title),
      html("span", { class: "key seen" }, "the data"),
      html("span", { class: "key drawn" }, "90% of the model's"),
    ),
    fill(chart, { "aria-label": summary }, []),
    note(summary),
  );
}

/** @param {Check} check */
function checkSection({ rows, response, calibration, histogram }) {
  const remark =
    `${plural(rows, "row")} of the input, beside data sets that the model drew for the same rows.` +
    " Rows that were fitted look better than new ones, above all in small groups.";
  const figuresOfCheck = [
    checkFigure(`Mean of ${response}, by prediction`, calibration, "prediction", (value) =>
      number(value, 4),
    ),
    histogram &&
      checkFigure(
        "Share of the rows, by response",
        histogram.points,
        `${response}, in bins of ${number(histogram.width, 2)}; the outer two hold all beyond them`,
        (share) => `${number(100 * share, 3)}%`,
      ),
  ];
  return section("check", "Check", [note(remark)], html("div", { class: "charts" }, ...figuresOfCheck));
}

/** @param {MixedData} report */
function showMixed(report) {
  const { title, coefficients, others, effects, check, warnings } = report;
  const onScale = { gaussian: "", binomial: ", in log odds" }[report.family] ?? ", on the log scale";
  const sections = [
    warnings.length > 0 && section("warnings", "Warnings", [], ...warnings.map(note)),
    coefficients.length > 0 &&
      section(
        "coefficients",
        "Coefficients",
        [note(`Posterior means with 90% intervals${onScale}. The line is zero.`)],
        intervalsTable(coefficients),
      ),
    others.length > 0 && section("variation", "Variation", [], intervalsTable(others)),
    effects.length > 0 &&
      section(
        "groups",
        "Groups",
        [note("How far each group lies from the coefficient, with its 90% interval.")],
        html("div", { class: "charts" }, ...effects.map(effectsFigure)),
      ),
    check && checkSection(check),
    section("fit", "Fit and priors", [], html("pre", {}, report.table)),
  ].filter((candidate) => candidate instanceof HTMLElement);
  const isGood = warnings.length === 0;
  const facts = [
    ["Rows", number(report.rows)],
    ["Family", report.family],
    [isGood ? "Converged" : "In doubt", `${number(report.passes)} passes`],
  ];
  document.title = `${title} · spark-svi`;
  document.body.append(
    masthead(title, report.formula, facts, isGood, sections),
    html("main", {}, ...sections),
  );
}

showMixed(JSON.parse(document.getElementById("data")?.textContent ?? ""));
