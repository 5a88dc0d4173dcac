"""The package under what users have around it: settings, folders, forks and other Sparks."""

import os
import re
import zipfile
from importlib.metadata import requires
from pathlib import Path

import pytest
from pyspark.ml import Pipeline, PipelineModel, Transformer
from pyspark.ml.util import DefaultParamsReadable, DefaultParamsWritable

from servers import run_python
from sparksvi import ml

pytestmark = pytest.mark.classic


class Unchanged(Transformer, DefaultParamsReadable, DefaultParamsWritable):
    """With it, Python saves a pipeline a stage at a time."""

    def _transform(self, dataset):
        return dataset


@pytest.mark.filterwarnings("ignore")
def test_relative_paths_follow_chdir(spark, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("text.txt").write_text("harbor ferry boat\nferry harbor\n")
    Path("stop").write_text("boat\n")
    Path("words.txt").write_text("boat\n")

    assert ml.MatrixReader(spark).vocabulary("words.txt").read("text.txt").columnNames == ["boat"]
    with ml.MatrixReader(spark).stopWords("stop").read("text.txt") as matrix:
        estimator = ml.SparseGammaDEF(k=1, maxIter=2, checkpointDir="checkpoints", checkpointInterval=1)
        model = estimator.fit(matrix.dataFrame())
    model.save("one")
    model.write().overwrite().save("two")

    assert {"one", "two", "checkpoints"} <= set(os.listdir())
    assert ml.SviModel.loadAny("one").vocabulary == type(model).load("two").vocabulary == ["ferry", "harbor"]


def test_a_pipeline_is_never_split_between_two_folders(spark, counts, tmp_path, monkeypatch):
    path = os.path.relpath(tmp_path / "pipeline", spark._jvm.System.getProperty("user.dir"))
    deep = tmp_path.joinpath(*"abcdefghijkl")
    deep.mkdir(parents=True)
    monkeypatch.chdir(deep)

    Pipeline(stages=[Unchanged(), ml.SparseGammaDEF(k=1, maxIter=1)]).fit(counts).save(path)

    assert len(list((tmp_path / "pipeline/stages").iterdir())) == 2
    assert PipelineModel.load(path).stages[1].numFeatures == 40


def test_forked_children_get_one_clear_error_and_leave_the_parent_whole():
    run_python("""
        import gc, multiprocessing, numpy as np, planted, signal
        from sparksvi.sklearn import SparseGammaDEF

        model = SparseGammaDEF(4).fit(planted.COUNTS)
        expected = model.transform(planted.COUNTS)

        def child(number):
            signal.alarm(30)
            try:
                model.transform(planted.COUNTS)
            except Exception as failure:
                vars(model).clear()
                gc.collect()
                return str(failure)

        with multiprocessing.get_context("fork").Pool(12, maxtasksperchild=1) as pool:
            messages = pool.map_async(child, range(12), chunksize=1).get(60)
        assert set(messages) == {"This process was forked from one that runs Spark. Use the start method 'spawn'."}
        np.testing.assert_array_equal(model.transform(planted.COUNTS), expected)
        """)


def test_a_large_result_stays_within_the_drivers_limit():
    run_python("""
        import numpy as np, planted, sparksvi
        from scipy import sparse
        from sparksvi.sklearn import SparseGammaDEF

        sparksvi.spark_session("local[4]", {"spark.driver.maxResultSize": "2m"})
        model = SparseGammaDEF(4).fit(planted.COUNTS)
        many = model.reconstruct(sparse.vstack([planted.COUNTS] * 50))
        np.testing.assert_array_equal(many, np.tile(model.reconstruct(planted.COUNTS), (50, 1)))
        """)


@pytest.mark.parametrize("source", ["defaults", "arguments"])
def test_a_configured_master_and_jars_stand_and_the_scratch_folder_is_private(tmp_path, source):
    jar, scratch = tmp_path / "other.jar", tmp_path / "scratch"
    with zipfile.ZipFile(jar, "w") as archive:
        archive.writestr("marker.txt", "")
    (tmp_path / "spark-defaults.conf").write_text(f"# spark.master yarn\nspark.master  local[3]\nspark.jars={jar}\n")
    variables = {
        "defaults": {"SPARK_CONF_DIR": str(tmp_path)},
        "arguments": {"PYSPARK_SUBMIT_ARGS": f"--master local[3] --jars {jar} pyspark-shell"},
    }

    run_python(
        f"""
        import os, pathlib, sparksvi

        os.umask(0o022)
        spark = sparksvi.spark_session(config={{"spark.local.dir": "{scratch}"}})
        assert {{folder.stat().st_mode & 0o777 for folder in pathlib.Path("{scratch}").iterdir()}} == {{0o700}}
        assert spark.sparkContext.master == "local[3]"
        assert spark._jvm.Thread.currentThread().getContextClassLoader().getResource("marker.txt")
        assert spark.sparkContext._jsc.sc().listJars().size() == 2
        """,
        **variables[source],
    )


def test_a_spark_home_of_another_version_is_refused(tmp_path):
    for file in ("bin/spark-submit", "jars/spark-core_2.12-3.1.2.jar"):
        (tmp_path / file).parent.mkdir()
        (tmp_path / file).touch()

    run_python(
        """
        import pytest, sparksvi

        with pytest.raises(RuntimeError, match=r"has Spark 3.1.2, but PySpark is .* pip install pyspark==3.1.2"):
            sparksvi.spark_session()
        """,
        SPARK_HOME=str(tmp_path),
    )


def test_the_install_without_pyspark_lists_every_other_need():
    manual = (Path(__file__).resolve().parents[2] / "docs/python.md").read_text()
    needs = {re.match(r"[\w-]+", need)[0] for need in requires("sparksvi") if "extra" not in need}

    listed = re.search(r"^pip install --no-deps \S+\npip install (.*)", manual, re.MULTILINE)

    assert listed and set(listed[1].split()) == needs - {"pyspark"}
