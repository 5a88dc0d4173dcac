"""The command, and starting a session."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

import sparksvi
from servers import SPARK_HOME, run_python
from sparksvi._bundle import NOTICE_FILTER

pytestmark = pytest.mark.classic

CHECKOUT = Path(__file__).resolve().parents[2]
SVI = [sys.executable, "-m", "sparksvi"]
SUBMIT = "org.apache.spark.deploy.SparkSubmit"


def run(command, **variables):
    return subprocess.run(command, env={**os.environ, **variables}, capture_output=True, text=True)


def test_the_version_is_the_poms():
    version = ElementTree.parse(CHECKOUT / "pom.xml").findtext("{*}version")

    shown = run([*SVI, "--version"])

    assert sparksvi.__version__ == version.replace("-SNAPSHOT", ".dev0")
    assert (shown.stdout, shown.returncode) == (f"spark-svi {version}\n", 0)


@pytest.fixture
def java_command(tmp_path):
    """Runs a launcher with a java that prints what the driver's would be given. Any other call is real."""
    java = tmp_path / "bin/java"
    java.parent.mkdir()
    real = shlex.quote(f"{os.environ['JAVA_HOME']}/bin/java" if "JAVA_HOME" in os.environ else shutil.which("java"))
    java.write_text(f"""#!/bin/sh
case "$*" in
  *launcher.Main*|-Xinternalversion|*-Xshare:dump*) exec {real} "$@" ;;
  *) printf '%s\\n' "$@" ;;
esac
""")
    java.chmod(0o755)
    return lambda command, **variables: run(command, JAVA_HOME=str(tmp_path), **variables).stdout.splitlines()


@pytest.mark.parametrize("launcher", [SVI, [CHECKOUT / "scripts/svi"]], ids=["package", "checkout"])
@pytest.mark.parametrize(
    ("arguments", "variables", "given", "withheld"),
    [
        (["fit"], {}, {"-Xmx4096m", "-XX:+UseParallelGC", "-XX:MaxNewSize=384m", "-Dspark.ui.enabled=false"}, set()),
        (
            ["--driver-memory=2g", "fit", "--conf", "spark.a=b c"],
            {"JAVA_TOOL_OPTIONS": "-XX:+UseSerialGC"},
            {"-Xmx2g", "spark.a=b c", "-XX:Tier3InvocationThreshold=60"},
            {"-XX:+UseParallelGC", "-XX:MaxNewSize=384m"},
        ),
        (
            ["topics"],
            {"SPARK_SUBMIT_OPTS": "-Xms16m", "JDK_JAVA_OPTIONS": "-Xmx5g"},
            {"-Xms16m", "-Xmx5120m"},
            {"-XX:Tier3InvocationThreshold=60"},
        ),
        (["topics", "--driver-memory", "2g"], {}, {"-Xmx2g", "-XX:TieredStopAtLevel=1"}, {SUBMIT}),
        (["report", "--load", "model"], {}, {"-Xmx4096m"}, {SUBMIT}),
        (["fit", "--input", "a --help b"], {}, {"-Xmx4096m"}, {SUBMIT, "-XX:TieredStopAtLevel=1"}),
        (["report", "--input=rows"], {}, {"-Xmx4096m"}, {SUBMIT, "-XX:TieredStopAtLevel=1"}),
        (["transform"], {}, {"-XX:Tier3InvocationThreshold=60"}, {SUBMIT}),
        (["topics", "--conf", "spark.a=b"], {}, {SUBMIT}, set()),
        (["topics", "--master", "spark://127.0.0.1:1"], {}, {SUBMIT}, {"-Dspark.ui.enabled=false"}),
    ],
)
def test_each_launcher_tunes_the_jvm(java_command, launcher, arguments, variables, given, withheld):
    # A fresh checkout builds its jar and its Spark first, which takes a real java.
    assert run([*launcher, "--version"]).returncode == 0

    words = set(java_command([*launcher, *arguments], **variables))

    assert given <= words and not withheld & words


def test_a_light_command_finds_hadoops_settings(java_command):
    words = java_command([*SVI, "topics"], HADOOP_CONF_DIR="/hadoop")

    assert SUBMIT not in words
    assert {sparksvi.jar_path(), f"{SPARK_HOME}/jars/*", "/hadoop"} <= set(words[words.index("-cp") + 1].split(":"))


def test_sparks_defaults_stand_for_every_command(java_command, tmp_path):
    (tmp_path / "spark-defaults.conf").write_text(
        "spark.master = spark://127.0.0.1:1\nspark.driver.extraJavaOptions -Da=b \\\n  -XX:+UseG1GC"
    )

    for command in ("fit", "topics"):
        words = set(java_command([*SVI, command], SPARK_CONF_DIR=str(tmp_path)))

        assert {SUBMIT, "-XX:+UseG1GC"} <= words and not {"-XX:+UseParallelGC", "-Dspark.ui.enabled=false"} & words


def test_a_spark_with_an_administrator_is_not_tuned(java_command, tmp_path):
    home = tmp_path / "spark"
    shutil.copytree(SPARK_HOME / "bin", home / "bin")
    (home / "jars").symlink_to(SPARK_HOME / "jars")

    words = set(java_command([*SVI, "fit"], SPARK_HOME=str(home)))

    assert {SUBMIT, "-Xmx1g", "--add-modules=jdk.incubator.vector"} <= words and "-XX:+UseParallelGC" not in words


def await_archive(folder):
    deadline = time.monotonic() + 120
    while (folder / "building").exists() and time.monotonic() < deadline:
        time.sleep(0.2)


def test_a_later_command_starts_from_archived_classes(java_model):
    cache = {"XDG_CACHE_HOME": str(java_model.parent)}
    (listed,) = java_model.parent.glob("sparksvi/*/*.list")
    assert "org/apache/spark/sql/internal/SharedState" not in listed.read_text(), "The fit started Spark SQL."
    # Archiving them all would take up to a minute.
    wanted = [name for name in listed.read_text().splitlines() if re.match(r"\S*/(cli/Main|ResultTask)( |$)", name)]
    listed.write_text("\n".join(name.split()[0] for name in wanted) + "\n")

    run([*SVI, "inspect"], **cache)
    await_archive(listed.parent)
    shown = run([*SVI, "inspect"], JAVA_TOOL_OPTIONS="-Xlog:class+load", **cache)

    assert "sparksvi.cli.Main source: shared objects file" in shown.stdout
    assert {file.name for file in listed.parent.iterdir()} == {"archive", "since"}


def test_a_light_command_has_an_archive_of_its_own_until_the_jar_changes(java_model, tmp_path):
    cache = {"XDG_CACHE_HOME": str(tmp_path / "a \\ 'cache' \"here\"")}
    assert run([*SVI, "topics", "--load", java_model], **cache).returncode == 0
    (listed,) = tmp_path.glob("*/sparksvi/*/*.list")

    run([*SVI, "--version"], **cache)
    await_archive(listed.parent)
    shown = run([*SVI, "--version"], JAVA_TOOL_OPTIONS="-Xlog:class+load", **cache)
    os.utime(listed.with_name("since"), (0, 0))
    run([*SVI, "--version"], **cache)

    assert "sparksvi.cli.Main source: shared objects file" in shown.stdout
    assert not listed.with_name("archive").exists()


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


@pytest.mark.parametrize("rest", [b"error\n\r[##..]", b"\r[##..]", b"\n", b"caf\xe9 \\n\n"])
def test_only_the_jvms_first_notices_are_dropped(rest):
    notices = b"WARNING: Using incubator modules: jdk.incubator.vector\n2 compiler directives added\n"

    shown = subprocess.check_output(["bash", NOTICE_FILTER], input=b"Picked up X\n" + notices + rest + notices)

    assert shown == b"Picked up X\n" + rest + notices


def test_a_session_is_tuned_and_quiet_and_says_when_java_is_missing():
    shown = run_python("""
        import os, pytest, sparksvi

        with pytest.MonkeyPatch.context() as patch, pytest.raises(RuntimeError, match="^There is no /absent/bin/java"):
            patch.setenv("JAVA_HOME", "/absent")
            sparksvi.spark_session()
        spark = sparksvi.spark_session("local[1]", for_fits=True)
        print(*spark._jvm.java.lang.management.ManagementFactory.getRuntimeMXBean().getInputArguments().toArray())
        """)

    assert {"-Xmx4096m", "-XX:MaxNewSize=384m"} <= set(shown.stdout.split())
    assert shown.stderr == ""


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
        set_by_pyspark = {"SPARK_AUTH_SOCKET_TIMEOUT", "SPARK_BUFFER_SIZE"}
        assert {name for name, _ in os.environ.items() ^ before.items()} <= set_by_pyspark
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
