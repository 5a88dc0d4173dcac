// Lays out the sections that the data has.

/** @param {ReportData} report @param {HTMLElement[]} sections */
function pageHeader({ title, fit, factors }, sections) {
  const widths = factors?.layers.map(({ width }) => width) ?? [];
  const shape =
    widths.length > 1
      ? `layers of ${widths.join(", ")}`
      : widths.map((k) => plural(k, "factor"))[0];
  const isFinished = fit.scheduled && fit.stopReason === "MAX_ITER";
  const unconverged = isFinished ? "Finished" : "Not converged";
  const facts = [
    ["Rows", number(fit.rows)],
    ["Columns", number(fit.columns)],
    ["ELBO", nats(fit.elbo)],
    ["Time", duration(fit.fitSeconds)],
    [fit.converged ? "Converged" : unconverged, plural(fit.iterations, "step")],
  ];
  const remark = [fit.model, shape].filter(Boolean).join(" · ");
  return masthead(title, remark, facts, fit.converged || isFinished, sections);
}

/** @param {Explorer} explorer */
function factorsSection(explorer) {
  const title = explorer.noun(0) === "topic" ? "Topics" : "Factors";
  return section(
    "factors",
    title,
    [explorer.status, !explorer.pictorial && explorer.box],
    explorer.element,
  );
}

/** @param {Galleries} galleries */
function gallerySections({ draws, reconstructions }) {
  const pairs = reconstructions.map(({ name, original, reconstruction }) =>
    html(
      "figure",
      { title: name },
      picture(original, `${name}, as it is`),
      picture(reconstruction, `${name}, reconstructed`),
      html("figcaption", { dir: "auto" }, name),
    ),
  );
  return [
    pairs.length > 0 &&
      section(
        "reconstructions",
        "Reconstructions",
        [
          note(
            "Rows of the input, each with what the model makes of it on its right. Missing pixels are blue.",
          ),
        ],
        html("div", { class: "gallery pairs" }, ...pairs),
      ),
    draws.length > 0 &&
      section(
        "draws",
        "Draws",
        [
          note(
            "New rows from the prior's latents, which can stray far from the data's. Each has its own grey scale.",
          ),
        ],
        html("div", { class: "gallery" }, ...draws.map((url, i) => picture(url, `Draw ${i + 1}`))),
      ),
  ];
}

/** @param {Fit} fit @param {Explorer | undefined} explorer */
function fitSection(fit, explorer) {
  const steps = plural(fit.iterations, "step");
  const stopped = fit.scheduled
    ? `Took the ${steps} over which its step size was planned. --max-iter plans a longer fit.`
    : `Stopped by --max-iter after ${steps}, before it converged. svi fit --initial-model goes on from here.`;
  const ending = {
    CONVERGED: `Converged: the ELBO levelled off after ${steps}.`,
    MAX_ITER: stopped,
    ELBO_FELL: `Ended after ${steps}.`,
    DISCARDED_GRADIENTS: `Not converged: the ELBO stalled after ${steps}, with gradients missing.`,
    DOUBTFUL: `Not converged: the posterior failed a check after ${steps}.`,
  }[fit.stopReason];
  const verdict = [ending, ...fit.warnings].join(" ");
  const rows = fit.batchFraction < 1 ? `${percent(fit.batchFraction)} of the rows` : "all the rows";
  const pace =
    `A typical step took ${duration(fit.medianStepSeconds)}, over ${rows}` +
    ` in ${plural(fit.partitions, "partition")}, with ${fit.kernels} kernels.`;
  const charts = [fit.trace.length > 0 && traceChart(fit.trace), explorer && sharesChart(explorer)];
  return section(
    "fit",
    "Fit",
    [note(`${verdict} ${pace}`)],
    html("div", { class: "charts" }, ...charts),
  );
}

/** @param {Setting[]} settings */
function settingsSection(settings) {
  /** @param {Setting[]} some */
  const table = (some) => {
    const rows = some.map(({ name, value, doc }) =>
      html(
        "tr",
        {},
        html("th", { scope: "row" }, name),
        html("td", {}, value || "none"),
        html("td", {}, doc),
      ),
    );
    return html("table", { class: "settings" }, html("tbody", {}, ...rows));
  };
  const defaults = settings.filter(({ isDefault }) => isDefault);
  const summary = html("summary", {}, `${defaults.length} left at their defaults`);
  return section(
    "settings",
    "Settings",
    [],
    table(settings.filter(({ isDefault }) => !isDefault)),
    html("details", {}, summary, table(defaults)),
  );
}

/** @param {ReportData} report */
function showReport(report) {
  const { fit, factors, galleries } = report;
  const explorer = factors && new Explorer(factors);
  const sections = [
    explorer && factorsSection(explorer),
    ...(galleries ? gallerySections(galleries) : []),
    fitSection(fit, explorer),
    settingsSection(report.settings),
  ].filter((candidate) => candidate instanceof HTMLElement);
  if (galleries) {
    document.body.style.setProperty("--aspect", `${galleries.width} / ${galleries.height}`);
  }
  document.title = `${report.title} · spark-svi`;
  document.body.append(pageHeader(report, sections), html("main", {}, ...sections));
  // If the layers do not all fit, the bottom one matters most.
  document.querySelector(".layers")?.scrollTo({ left: Number.MAX_SAFE_INTEGER });
}

showReport(JSON.parse(document.getElementById("data")?.textContent ?? ""));
