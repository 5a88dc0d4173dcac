import pickle

import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

import planted
from servers import run_python
from sparksvi import _transfer, ml
from sparksvi.sklearn import BetaGammaFactorization, SparseGammaDEF

pytestmark = [
    pytest.mark.classic,
    pytest.mark.usefixtures("spark"),
    pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning"),
]

DENSE = planted.COUNTS.toarray()
ROW_NAMES = [f"cell {row}" for row in range(planted.ROWS)]


def cells(matrix, **more):
    return anndata.AnnData(matrix, pd.DataFrame(index=ROW_NAMES), pd.DataFrame(index=planted.WORDS), **more)


def quick(**params):
    return SparseGammaDEF(4, max_iter=5, **params)


@pytest.fixture(scope="module")
def fitted(spark):
    return SparseGammaDEF(layers=[4, 2], random_state=7, spark_params={"numPartitions": 2}).fit(planted.COUNTS)


def test_the_weights_are_javas(fitted, java_model):
    java = ml.SparseGammaDEFModel.load(java_model)

    np.testing.assert_array_equal(fitted.components_, java.weightMeans(0).toArray())
    np.testing.assert_array_equal(fitted.upper_components_[0], java.weightMeans(1).toArray())
    assert sorted(planted.blocks_found(fitted.components_)) == [0, 1, 2, 3]


def test_the_latents_explain_the_rows(fitted):
    latents = fitted.transform(planted.COUNTS)
    groups = fitted.topic_distribution(planted.COUNTS, layer=1)

    assert np.corrcoef((latents @ fitted.components_).ravel(), planted.RATES.ravel())[0, 1] > 0.95
    np.testing.assert_allclose(fitted.reconstruct(planted.COUNTS), latents @ fitted.components_, rtol=1e-4)
    np.testing.assert_allclose(fitted.topic_distribution(DENSE).sum(axis=1), 1, rtol=1e-5)
    assert abs(np.corrcoef(groups[:, 0], planted.MAIN_TOPIC // 2)[0, 1]) > 0.95
    assert abs(np.corrcoef(fitted.latents(DENSE, 1).argmax(axis=1), planted.MAIN_TOPIC // 2)[0, 1]) > 0.95
    assert planted.WORDS_EACH < fitted.perplexity(planted.COUNTS) < 2 * planted.WORDS_EACH


def test_every_kind_of_matrix_gives_the_same_fit(tmp_path):
    stored = planted.COUNTS.tocoo()
    halves = np.concatenate([stored.data / 2] * 2)
    order = np.argsort(np.tile(stored.row, 2), kind="stable")
    repeated = sparse.csr_matrix((halves[order], np.tile(stored.col, 2)[order], 2 * planted.COUNTS.indptr))
    cells(sparse.csr_matrix(planted.COUNTS)).write_h5ad(tmp_path / "cells.h5ad")
    cells(DENSE).write_h5ad(tmp_path / "dense.h5ad")
    expected = quick().fit(planted.COUNTS).components_

    for matrix in (
        DENSE.astype(np.uint8),
        np.asfortranarray(DENSE, np.float16),
        DENSE.tolist(),
        sparse.csc_matrix(planted.COUNTS),
        repeated,
        pd.DataFrame(DENSE).astype("Int64"),
        pd.DataFrame(DENSE).astype(pd.SparseDtype(int, 0)),
        pd.DataFrame(DENSE).astype(pd.SparseDtype(int, 1)),
        cells(sparse.csc_matrix(planted.COUNTS)),
        anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r"),
        anndata.read_h5ad(tmp_path / "dense.h5ad", backed="r"),
    ):
        np.testing.assert_array_equal(quick().fit(matrix).components_, expected)
    assert repeated.nnz == 2 * stored.nnz


def test_a_sparse_frame_whose_fill_is_nan_is_refused_with_advice_that_works(fitted):
    frame = pd.DataFrame(np.where(DENSE > 0, DENSE, np.nan)).astype(pd.SparseDtype(float, np.nan))

    for allow_missing in (False, True):
        with pytest.raises(ValueError, match=r"fill value NaN.* X.fillna\(0\)"):
            quick(allow_missing=allow_missing).fit(frame)
    np.testing.assert_array_equal(fitted.transform(frame.fillna(0)), fitted.transform(DENSE))


def test_a_name_in_a_message_cannot_steer_the_terminal():
    with pytest.raises(ValueError, match=r"column 'a\\x1b\[2J'"):
        quick().fit(pd.DataFrame({"a\x1b[2J": [0.5]}))


def test_many_slices_keep_the_rows_in_order(fitted, monkeypatch):
    expected = fitted.transform(planted.COUNTS)
    monkeypatch.setattr(_transfer, "_MOST_IN_A_SLICE", 700)

    np.testing.assert_array_equal(fitted.transform(planted.COUNTS), expected)
    np.testing.assert_array_equal(clone(fitted).fit(planted.COUNTS).components_, fitted.components_)


def test_names_come_from_an_anndata_whose_counts_are_in_a_layer():
    data = cells(np.log1p(DENSE), layers={"counts": planted.COUNTS})
    with pytest.raises(ValueError, match=r"Row 'cell 0' has .* at column 'a0'.* anndata_layer to one of \['counts'\]"):
        quick().fit(data)
    with pytest.raises(ValueError, match="has no matrix 'raw'"):
        quick(anndata_layer="raw").fit(data)

    model = SparseGammaDEF(4, anndata_layer="counts").fit(data)

    assert sorted(word[0] for word in model.topics()[1]) == list("acdβ")
    assert '"cell ' in model.report(data).html
    np.testing.assert_array_equal(model.transform(data[:, ::-1]), model.transform(data))


def test_genes_may_share_a_name():
    data = cells(DENSE)
    data.var_names = ["same", "same", *planted.WORDS[2:]]

    assert quick().fit_transform(data).shape == (planted.ROWS, 4)


def test_a_pipeline_classifies_text_by_its_topics():
    texts = [" ".join(np.repeat(planted.WORDS, row)) for row in DENSE]
    pipeline = make_pipeline(CountVectorizer(), SparseGammaDEF(4), LogisticRegression())

    pipeline.fit(texts[:200], planted.MAIN_TOPIC[:200])

    assert pipeline.score(texts[200:], planted.MAIN_TOPIC[200:]) > 0.95
    topics = pipeline[1].set_vocabulary(pipeline[0].get_feature_names_out()).topics(2)
    assert sorted(topics[1].str[0] + topics[2].str[0]) == ["aa", "cc", "dd", "ββ"]


def test_a_grid_search_chooses_enough_topics():
    search = GridSearchCV(SparseGammaDEF(max_iter=20), {"n_components": np.array([1, 4])}, cv=2, error_score="raise")

    assert search.fit(cells(planted.COUNTS)).best_estimator_.n_components_ == 4


def test_binary_data_has_its_missing_entries_predicted():
    grey = planted.BITS.toarray() * 200.0 + 20
    hidden = np.random.default_rng(2).random(grey.shape) < 0.2
    grey[hidden] = np.nan
    model = BetaGammaFactorization(4, fit_intercept=True, binarize=128, allow_missing=True).fit(grey)

    assert np.corrcoef(model.reconstruct(grey)[hidden], planted.PROBABILITIES[hidden])[0, 1] > 0.9
    assert model.score(grey) > np.log(0.7)
    assert model.intercept_.mean() < 0
    assert list(model.topics(1).columns) == ["share", "direction", 1]


@pytest.mark.short
def test_a_pickle_opens_and_infers_without_spark_even_after_a_fork(fitted, tmp_path):
    (tmp_path / "model").write_bytes(pickle.dumps((fitted, fitted.transform(DENSE), fitted.score(DENSE))))

    run = run_python(f"""
        import multiprocessing, numpy as np, pickle, planted, pyspark

        model, expected, score = pickle.load(open("{tmp_path}/model", "rb"))
        np.testing.assert_array_equal(model.transform(planted.COUNTS), expected)

        def child(row):
            return model.transform(planted.COUNTS[[row]])[0]

        with multiprocessing.get_context("fork").Pool(2) as pool:
            np.testing.assert_array_equal(pool.map_async(child, range(4)).get(120), expected[:4])
        assert model.score(planted.COUNTS) == score and pyspark.SparkContext._gateway is None
        """)

    assert run.stderr == ""


def test_inference_runs_no_spark_job_and_gives_what_the_stage_gives(spark, fitted, counts):
    def jobs():
        return spark.sparkContext._jsc.sc().dagScheduler().nextJobId()

    before = jobs()
    latents, score = fitted.transform(planted.COUNTS), fitted.score(planted.COUNTS)
    assert jobs() == before

    transformed = fitted.to_spark().setHeldOutCol("heldOut").transform(counts)
    np.testing.assert_array_equal(latents, planted.column(transformed, "latent"))
    assert score == pytest.approx(ml.HeldOutEvaluator().evaluate(transformed), rel=1e-12)
    assert jobs() > before


def test_a_fit_that_is_cut_short_warns():
    with pytest.warns(ConvergenceWarning, match="after 2 steps, by MAX_ITER. Raise max_iter"):
        SparseGammaDEF(4, max_iter=2).fit(planted.COUNTS)


@pytest.mark.parametrize(
    ("model", "error", "message"),
    [
        (SparseGammaDEF(0), ValueError, "^n_components cannot be 0. It is the number of topics"),
        (SparseGammaDEF("many"), TypeError, "^n_components cannot be 'many'"),
        (SparseGammaDEF(3, layers=[4]), ValueError, r"^n_components is 3, but layers is \[4\]"),
        (SparseGammaDEF(spark_params={"k": 3}), ValueError, "Use the parameter n_components"),
        (SparseGammaDEF(spark_params={"handleInvalid": "skip"}), ValueError, "cannot set handleInvalid"),
        (BetaGammaFactorization(), ValueError, r"^Row 0 \(from 0\) has \d at column \d .* Set binarize"),
        (BetaGammaFactorization(binarize=127), ValueError, "^No value is above 127"),
        (BetaGammaFactorization(binarize=-1), ValueError, "^binarize cannot be -1"),
    ],
)
def test_a_mistake_is_named_in_scikit_learns_terms(model, error, message):
    with pytest.raises(error, match=message):
        model.fit(planted.COUNTS)
