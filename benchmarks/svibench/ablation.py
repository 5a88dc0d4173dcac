"""Fits the DEF without each rule of its starts, and says which scores move by more than seeds move them."""

import json
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import mean, stdev

import numpy as np
from sklearn.metrics import normalized_mutual_info_score

from .ablations import ABLATIONS, Ablation, Case
from .commands import ROOT, Json, run, table
from .data_sets import load
from .ours import Svi
from .scores import coherence, perplexity

BASELINE_SEEDS = 4
# A variant's mean has moved if it is this many standard errors from the baseline's.
SIGNIFICANT = 3
MANIFEST = "Premain-Class: sparksvi.benchmarks.AblatedFits\nCan-Redefine-Classes: true\n"
Scores = dict[str, float]


def compiled(ablation: Ablation, folder: Path) -> dict[str, str]:
    """Returns the file of each class that it changes."""
    folder.mkdir()
    source = folder / ablation.path.name
    source.write_text(ablation.source())
    path = f"{ROOT}/.runtime/spark-svi.jar:{run(ROOT / 'scripts/spark-home').strip()}/jars/*"
    run("javac", "-J-XX:TieredStopAtLevel=1", "-proc:none", "-cp", path, "-d", folder, source)
    return {".".join(file.relative_to(folder).with_suffix("").parts): str(file) for file in folder.rglob("*.class")}


def scored(fit: Json, output: Path, folder: Path) -> Scores:
    """Reads what AblatedFits wrote. The rows' shares are those that transform infers."""
    (train, test), widths = load(folder), fit["widths"]
    weights, shares = np.split(np.fromfile(output, ">f4").astype(float), [train.shape[1] * widths[0]])
    output.unlink()
    topics = weights.reshape(-1, widths[0]).T
    topics /= topics.sum(axis=1, keepdims=True)
    layers = np.split(shares.reshape(train.shape[0], -1), np.cumsum(widths)[:-1], axis=1)
    scores = {"ELBO": fit["elbo"], "seconds": fit["seconds"]}
    if test is not None:
        scores["perplexity"] = perplexity(layers[0], topics, test)
        scores["coherence"] = coherence(topics, layers[0].T @ train.sum(axis=1), train)
    if (folder / "labels.txt").exists():
        labels = (folder / "labels.txt").read_text().splitlines()
        for name, layer in zip(("middle agreement", "top agreement"), layers[1:]):
            scores[name] = normalized_mutual_info_score(labels, layer.argmax(axis=1))
    return scores


def moves(baseline: Sequence[Scores], variant: Sequence[Scores]) -> str:
    moved = []
    for name in baseline[0]:
        usual = [scores[name] for scores in baseline]
        change = mean(scores[name] for scores in variant) - mean(usual)
        if not abs(change) <= SIGNIFICANT * stdev(usual) * (1 / len(baseline) + 1 / len(variant)) ** 0.5:
            moved.append(f"{name} {change / abs(mean(usual)):+.1%}")
    return ", ".join(moved) or "nothing"


def ablate(svi: Svi, folder_of: Callable[[str], Path], sets: Sequence[str], only: str, runs: int) -> None:
    chosen = [ablation for ablation in ABLATIONS if only in str(ablation)]
    pairs = [(ablation, case) for ablation in chosen for case in ablation.cases if not sets or case.data in sets]
    cases = list(dict.fromkeys(case for _, case in pairs))
    classes = {each: compiled(each, svi.work / f"ablation-{i}") for i, each in enumerate(dict(pairs))}
    # One fit warms the JIT, and is not counted.
    fits: list[tuple[Ablation | None, Case, int]] = [(None, case, -1) for case in cases[:1]]
    fits += [(None, case, seed) for case in cases for seed in range(max(BASELINE_SEEDS, runs))]
    fits += [(ablation, case, seed) for ablation, case in pairs for seed in range(runs)]
    plan = [
        {
            "classes": classes[ablation] if ablation else {},
            "input": str(folder_of(case.data) / "train.mtx"),
            "topics": case.topics,
            "rowLatents": case.row_latents,
            "seed": seed,
            "output": str(svi.work / f"fit-{number}"),
        }
        for number, (ablation, case, seed) in enumerate(fits)
    ]
    plan_file, agent = svi.work / "plan.json", svi.work / "agent.jar"
    plan_file.write_text(json.dumps(plan))
    with zipfile.ZipFile(agent, "w") as jar:
        jar.writestr("META-INF/MANIFEST.MF", MANIFEST)
    results: dict[tuple[Ablation | None, Case], list[Scores]] = {}
    for number, fit in enumerate(svi.launch("AblatedFits", agent, plan_file)):
        ablation, case, seed = fits[number]
        if seed >= 0:
            results.setdefault((ablation, case), []).append(
                scored(fit, svi.work / f"fit-{number}", folder_of(case.data))
            )
    table(
        ("Data", "Score", "Mean", "Deviation over seeds"),
        [
            (case, name, f"{mean(values):.5g}", f"{stdev(values):.2g}")
            for case in cases
            for name in results[None, case][0]
            for values in [[scores[name] for scores in results[None, case]]]
        ],
    )
    rows = [(f"`{ablation}`", case, moves(results[None, case], results[ablation, case])) for ablation, case in pairs]
    table(("Change", "Data", "What moves"), rows)
