"""The command, and starting a session."""

import os
import re
import shlex
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

import sparksvi
from servers import SPARK_HOME, run_python
from sparksvi._launch import copy_without_notices

pytestmark = pytest.mark.classic

CHECKOUT = Path(__file__).resolve().parents[2]
SVI = [sys.executable, "-m", "sparksvi"]


def run(command, **variables):
    return subprocess.run(command, env={**os.environ, **variables}, capture_output=True, text=True)


def test_the_version_is_the_poms():
    version = ElementTree.parse(CHECKOUT / "pom.xml").findtext("{*}version")

    shown = run([*SVI, "--version"])

    assert sparksvi.__version__ == version.replace("-SNAPSHOT", ".dev0")
    assert (shown.stdout, shown.returncode) == (f"spark-svi {version}\n", 0)


@pytest.mark.parametrize(
    ("arguments", "variables"),
    [
        (["fit"], {}),
        (["--driver-memory=2g", "fit", "--conf", "spark.a=b c"], {"JAVA_TOOL_OPTIONS": "-XX:+UseSerialGC"}),
        (["topics"], {"SPARK_SUBMIT_OPTS": "-Xms16m", "JDK_JAVA_OPTIONS": "-Xmx5g"}),
    ],
)
def test_the_command_tunes_the_jvm_as_the_checkouts_launcher_does(tmp_path, arguments, variables):
    """Each launcher runs a real Spark launcher, and then a java that prints what it was given."""
    # A fresh checkout builds its jar and its Spark first, which takes a real java.
    assert run([CHECKOUT / "scripts/svi", "--version"]).returncode == 0
    java = tmp_path / "bin/java"
    java.parent.mkdir()
    real = shlex.quote(f"{os.environ['JAVA_HOME']}/bin/java" if "JAVA_HOME" in os.environ else "java")
    java.write_text(f"""#!/bin/sh
case "$*" in
  *launcher.Main*|-version|-Xinternalversion|*-Xshare:dump*) exec {real} "$@" ;;
  *) printf '%s\\n' "$@" ;;
esac
""")
    java.chmod(0o755)

    def options(command):
        words = run([*command, *arguments], JAVA_HOME=str(tmp_path), **variables).stdout.splitlines()
        tuning = [word for word in words if re.match("-Xm|-XX:|-Dspark|-Djava.awt|spark\\.", word)]
        return {re.sub("=/.*", "", word) for word in tuning if not re.search("Archive|ClassList|Ignore|Exit", word)}

    assert options(SVI) == options([CHECKOUT / "scripts/svi"]) != set()


def test_a_later_command_starts_from_archived_classes(java_model):
    cache = {"XDG_CACHE_HOME": str(java_model.parent)}
    (listed,) = java_model.parent.glob("sparksvi/*/*.list")
    # Archiving them all would take up to a minute.
    wanted = [name for name in listed.read_text().splitlines() if re.search("/(SparkSubmit|ShuffleMapTask)( |$)", name)]
    listed.write_text("\n".join(name.split()[0] for name in wanted) + "\n")

    run([*SVI, "--version"], **cache)
    deadline = time.monotonic() + 120
    while listed.with_name("building").exists() and time.monotonic() < deadline:
        time.sleep(0.2)
    shown = run([*SVI, "--version"], SPARK_SUBMIT_OPTS="-Xlog:class+load", **cache)

    assert "org.apache.spark.deploy.SparkSubmit source: shared objects file" in shown.stdout
    assert [file.name for file in listed.parent.iterdir()] == ["archive"]


@pytest.mark.parametrize(
    ("arguments", "variables", "message"),
    [
        (["fit", "--driver-memory", "lots"], {}, "--driver-memory must be a size such as 800m or 8g, not 'lots'."),
        (["fit", "--master"], {}, "--master needs a value."),
        (["fit"], {"JAVA_HOME": "/absent"}, "There is no /absent/bin/java. Install Java 17 or later"),
        (["fit"], {"SPARK_HOME": "/absent"}, "SPARK_HOME is /absent, which has no bin/spark-submit."),
        (["fit", "--topics"], {}, "svi fit --help"),
    ],
)
def test_bad_usage_has_status_two_and_no_noise(arguments, variables, message):
    failed = run([*SVI, *arguments], **variables)

    assert failed.returncode == 2
    assert failed.stderr.startswith("svi: ") and message in failed.stderr


def test_only_the_jvms_first_notices_are_dropped(tmp_path):
    notices = b"WARNING: Using incubator modules: jdk.incubator.vector\n2 compiler directives added\n"
    (tmp_path / "in").write_bytes(b"Picked up X\n" + notices + b"error\n\r[##..]" + notices)

    with (tmp_path / "out").open("wb") as out:
        copy_without_notices(os.open(tmp_path / "in", os.O_RDONLY), out.fileno())

    assert (tmp_path / "out").read_bytes() == b"Picked up X\nerror\n\r[##..]" + notices


def test_a_session_without_the_jar_says_how_to_add_it():
    run_python("""
        import pytest, sparksvi
        from pyspark.sql import SparkSession
        from sparksvi import ml, sklearn

        with pytest.raises(RuntimeError, match=r"Start one with sparksvi.spark_session"):
            ml.SparseGammaDEF()
        spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
        for use in (
            ml.SparseGammaDEF,
            ml.SparseGammaDEFModel.read,
            sparksvi.spark_session,
            lambda: ml.MatrixReader(spark),
            lambda: sklearn.SparseGammaDEF().fit([[1, 2]]),
        ):
            with pytest.raises(RuntimeError, match=r"lacks the spark-svi jar.*spark.jars.*--jars /"):
                use()
        """)


def test_a_session_can_be_stopped_and_started_on_executors_of_their_own():
    run_python(
        """
        import os, numpy as np, planted, pytest, sparksvi
        from sparksvi.sklearn import SparseGammaDEF

        before = dict(os.environ)
        model = SparseGammaDEF(4).fit(planted.COUNTS)
        expected = model.transform(planted.COUNTS)
        assert dict(os.environ) == before
        with pytest.raises(RuntimeError, match=r"running on local\\[\\*\\], not on yarn"):
            sparksvi.spark_session("yarn")
        with pytest.warns(UserWarning, match="spark.driver.memory has no effect"):
            sparksvi.spark_session(config={"spark.driver.memory": "9g"}).stop()

        sparksvi.spark_session("local-cluster[1,2,1024]", {"spark.ui.enabled": False})
        np.testing.assert_allclose(model.transform(planted.COUNTS), expected, rtol=0.05, atol=0.01)
        assert sorted(planted.blocks_found(model.fit(planted.COUNTS).components_)) == [0, 1, 2, 3]
        """,
        SPARK_HOME=str(SPARK_HOME),
    )


def test_under_spark_submit_the_commands_master_stands(tmp_path):
    (tmp_path / "job.py").write_text("import sparksvi; print(sparksvi.spark_session().sparkContext.master)")
    submit = [SPARK_HOME / "bin/spark-submit", "--master", "local[3]", "--conf", "spark.ui.enabled=false"]

    shown = run(
        [*submit, "--jars", sparksvi.jar_path(), tmp_path / "job.py"],
        SPARK_HOME=str(SPARK_HOME),
        SPARK_LOCAL_IP="127.0.0.1",
        PYSPARK_PYTHON=sys.executable,
    )

    assert "local[3]" in shown.stdout.splitlines(), shown.stderr
