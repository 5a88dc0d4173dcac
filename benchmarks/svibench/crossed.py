"""Mixed models of planted rows, whose users are crossed with items: beside GPBoost, and at ten million rows."""

import json
import sys
from dataclasses import dataclass
from statistics import median

import numpy as np
import pandas as pd
from scipy.special import expit
from sklearn.metrics import log_loss, root_mean_squared_error

from .commands import LOCAL, Json, measured, run, table
from .ours import Svi

COEFFICIENTS = {"(Intercept)": -0.5, "x": 0.5, "age": -0.3, "price": 0.2}
COVARIATES = ("x", "age", "price")
# Each grouping's rows for each of its groups, and the deviation of their effects.
GROUPINGS = {"user": (50, 0.8), "item": (500, 0.5)}
FORMULA = "y ~ x + age + price + (1 | user) + (1 | item)"
ROWS = 1_000_000
LARGE_ROWS = 10_000_000
HELD_OUT = 0.05
GPBOOST = {
    "defaults": {},
    "loose tolerances": {"delta_rel_conv": 1e-4, "cg_delta_conv": 0.1, "num_rand_vec_trace": 10},
    "looser": {"delta_rel_conv": 1e-3, "cg_delta_conv": 1.0, "num_rand_vec_trace": 2},
}


@dataclass(frozen=True)
class Planted:
    """Rows with a covariate of their own, one of their user and one of their item. Groups have log-normal sizes."""

    rows: pd.DataFrame
    effects: dict[str, np.ndarray]

    @staticmethod
    def of(size: int, family: str, more: int = 0) -> "Planted":
        random = np.random.default_rng(0)
        rows, effects = pd.DataFrame({"x": random.normal(size=size + more).round(4)}), {}
        linear = np.full(len(rows), COEFFICIENTS["(Intercept)"])
        for (grouping, (rows_each, deviation)), covariate in zip(GROUPINGS.items(), COVARIATES[1:]):
            count = max(size // rows_each, 10)
            shares = random.lognormal(size=count)
            members = random.choice(count, len(rows), p=shares / shares.sum())
            effects[grouping] = random.normal(0, deviation, count)
            rows[grouping], rows[covariate] = members, random.normal(size=count).round(4)[members]
            linear += effects[grouping][members]
        linear += sum(COEFFICIENTS[name] * rows[name].to_numpy() for name in COVARIATES)
        if family == "binomial":
            rows["y"] = (random.random(len(rows)) < expit(linear)).astype(int)
        else:
            rows["y"] = random.normal(linear).round(4)
        return Planted(rows, effects)


def race(svi: Svi, most_rows: int, runs: int) -> None:
    size, lines = min(ROWS, most_rows), []
    train, test = svi.work / "train.csv", svi.work / "test.csv"
    for family, loss in (("binomial", log_loss), ("gaussian", root_mean_squared_error)):
        rows = Planted.of(size, family, int(HELD_OUT * size)).rows
        rows[:size].to_csv(train, index=False)
        rows[size:].to_csv(test, index=False)
        fits = {"spark-svi": [svi.submit("MixedRace", train, FORMULA, family, test)[0] for _ in range(runs)]}
        for label, params in GPBOOST.items():
            peer = (sys.executable, "-m", "svibench.gpboost_peer", train, test, family, json.dumps(params))
            fits[f"GPBoost, {label}"] = [json.loads(run(*peer).splitlines()[-1]) for _ in range(runs)]
        ours = median(fit["firstSeconds"] for fit in fits["spark-svi"])
        for tool, results in fits.items():
            seconds = median(fit["firstSeconds"] for fit in results)
            later = f"{median(fit['laterSeconds'] for fit in results):.1f} s" if tool == "spark-svi" else ""
            score = loss(rows["y"][size:], results[0]["predictions"])
            doubt = "" if results[0].get("converged", True) else ", not converged"
            lines.append((family, tool + doubt, f"{seconds:.1f} s ({ours / seconds:.2f})", later, f"{score:.5f}"))
    table(("Family", "Tool", "First fit (ours over it)", "Later fit", "Held-out log loss or RMSE"), lines)


def large_fit(svi: Svi, size: int) -> Json:
    file, summary, export = svi.work / "large.csv", svi.work / "summary.json", svi.work / "effects"
    planted = Planted.of(size, "binomial")
    planted.rows.to_csv(file, index=False)
    truth = planted.effects
    del planted
    model = ("--model", "mixed", "--input", file, "--formula", FORMULA, "--family", "binomial")
    outputs = ("--output", svi.work / "mixed", "--summary", summary, "--export", export, "--overwrite")
    command = measured(svi.checkout / "scripts/svi", "fit", *model, *outputs, *LOCAL, "--driver-memory", "4g")

    fit: Json = json.loads(summary.read_text())
    found = {each["name"]: each for each in fit["parameters"]}
    fit["worst"] = max(abs(found[name]["mean"] - value) / found[name]["sd"] for name, value in COEFFICIENTS.items())
    for grouping, effects in pd.read_csv(export / "group-effects.csv").groupby("grouping"):
        own = truth[str(grouping)][effects["level"]]
        fit[str(grouping)] = ((effects["q05"] <= own) & (own <= effects["q95"])).mean()
    return fit | {"seconds": command.seconds, "peakGB": command.peak_bytes / 2**30}


def large(svi: Svi, most_rows: int) -> None:
    size = min(LARGE_ROWS, most_rows)
    small, big = (large_fit(svi, rows) for rows in (size // 10, size))
    forms = {"rows": ",", "seconds": ".1f", "fitSeconds": ".1f", "passes": "", "converged": "", "peakGB": ".2f"}
    forms |= {"worst": ".1f", "user": ".1%", "item": ".1%"}
    header = ("Rows", "Command, s", "Fit, s", "Passes", "Converged", "Peak resident GB", "Worst coefficient")
    lines = [[format(fit[key], forms[key]) for key in forms] for fit in (small, big)]
    table((*header, "Users covered", "Items covered"), lines)
    ratios = (big[key] / small[key] for key in ("fitSeconds", "seconds"))
    print("Ten times the rows and groups: {:.1f} times the fit's time, and {:.1f} the command's.\n".format(*ratios))
