"""Runs svi, from this checkout or from another, and scores its fit as the peers' are scored."""

import json
from collections.abc import Sequence
from pathlib import Path

from .commands import LOCAL, ROOT, Json, Word, await_archives, run, wall_seconds
from .data_sets import load
from .scores import exported_perplexity

CLUSTER = ROOT / "scripts/cluster"


class Svi:
    def __init__(self, checkout: Path, work: Path) -> None:
        self.checkout = checkout
        self.work = work
        self.model = work / "model"
        work.mkdir()
        tiny = work / "tiny.csv"
        tiny.write_text("1,0,2\n0,3,1\n")
        # The first round builds the jar and the second the class archives, off the clock.
        for _ in range(2):
            self.command("def", tiny, "--max-iter", 1)
            self.topics()
            self.transform(tiny)
        await_archives(checkout / ".runtime")

    def topics(self) -> float:
        """Returns the seconds of the command that prints the last fit's topics."""
        return wall_seconds(self.checkout / "scripts/svi", "topics", "--load", self.model)

    def transform(self, source: Path) -> float:
        """Returns the seconds of the command that infers these rows under the last fit."""
        files = ("--load", self.model, "--input", source, "--output", self.work / "latents.csv", "--overwrite")
        return wall_seconds(self.checkout / "scripts/svi", "transform", *files, *LOCAL)

    def command(self, model: str, source: Path, *flags: Word) -> float:
        """Returns the seconds of a whole command, which starts Spark, reads, fits, saves and prints the topics."""
        outputs = ("--output", self.model, "--overwrite")
        launcher = self.checkout / "scripts/svi"
        return wall_seconds(launcher, "fit", "--model", model, "--input", source, *outputs, *LOCAL, *flags)

    def fit(self, model: str, folder: Path, *flags: Word) -> Json:
        """Returns the summary, with the fields of a peer's result."""
        summary, export = self.work / "summary.json", self.work / "export"
        test = load(folder)[1]
        exporting: list[Word] = [] if test is None else ["--export", export]
        seconds = self.command(model, folder / "train.mtx", "--summary", summary, *exporting, *flags)
        fit: Json = json.loads(summary.read_text())
        fit |= {"seconds": fit["fitSeconds"], "commandSeconds": seconds}
        return fit if test is None else fit | {"perplexity": exported_perplexity(export, test)}

    def submit(self, program: str, *arguments: Word, spark: Sequence[Word] = LOCAL, tuned: bool = True) -> list[Json]:
        """Runs a Java benchmark on this checkout's jar, as an application would, and returns its lines of JSON."""
        run(ROOT / "scripts/experiment", "--build")
        home = Path(run(ROOT / "scripts/spark-home").strip())
        where: list[Word] = ["env", "SPARK_LOCAL_IP=127.0.0.1"] if spark == LOCAL else [CLUSTER, "run"]
        quiet = ROOT / "benchmarks/src/test/resources/log4j2-test.properties"
        java = f"{'-XX:+UseParallelGC' if tuned else ''} '-Dlog4j.configurationFile={quiet}'"
        driver = ("--driver-memory", "4g", "--driver-java-options", java, "--conf", "spark.ui.enabled=false")
        jars = ("--jars", self.checkout / ".runtime/spark-svi.jar", ROOT / ".runtime/benchmarks.jar")
        main = ("--class", f"sparksvi.benchmarks.{program}")
        lines = run(*where, home / "bin/spark-submit", *spark, *driver, *main, *jars, *arguments).splitlines()
        return [json.loads(line) for line in lines if line.startswith("{")]

    def launch(self, program: str, agent: Path, *arguments: Word) -> list[Json]:
        """Runs one that is its own Java agent, with the compiler tuned as the launcher tunes it for a fit."""
        run(ROOT / "scripts/experiment", "--build")
        jars = f"{ROOT}/.runtime/spark-svi.jar:{ROOT}/.runtime/benchmarks.jar"
        directives = ROOT / "scripts/runtime/jit.json"
        java = f"-javaagent:{agent} -XX:+UnlockDiagnosticVMOptions -XX:CompilerDirectivesFile={directives}"
        settings = ("--conf", f"spark.driver.extraClassPath={jars}", "--conf", f"spark.driver.extraJavaOptions={java}")
        lines = run(ROOT / "scripts/experiment", program, *arguments, *LOCAL, *settings).splitlines()
        return [json.loads(line) for line in lines if line.startswith("{")]
