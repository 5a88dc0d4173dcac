"""A Spark model that can be pickled."""

import io
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pyspark.sql import SparkSession

from sparksvi import _library, ml
from sparksvi._errors import translated
from sparksvi._session import spark_session
from sparksvi.sklearn._gateway import plain_jvm


def running_session() -> SparkSession:
    if _library.is_remote_intended():
        raise NotImplementedError("sparksvi.sklearn cannot hand its data to Spark Connect. Use sparksvi.ml.")
    return spark_session(for_fits=True)


class PortableModel:
    """Holds a model in the JVM, as the zip of its saved folder, or both. Each is made when it is first needed.

    So a pickle has the saved format, which later releases open, and neither unpickling nor inferring starts Spark.
    """

    def __init__(self, model: ml.FactorModel | None = None, archive: bytes | None = None) -> None:
        self._model = model
        self._archive = archive
        self._local: tuple[int, Any] | None = None

    def model(self) -> ml.FactorModel:
        running_session()
        if self._model is None:
            with self._unpacked() as folder:
                loaded = ml.SviModel.loadAny(f"file:{folder}")
            assert isinstance(loaded, ml.FactorModel)
            self._model = loaded
        return self._model

    @translated()
    def local(self) -> Any:
        """Returns Java's LocalRows: in Spark's JVM if the model is there already, or else in a plain one."""
        if self._local is None or self._local[0] != os.getpid():
            # Windows has no launcher to start a plain one.
            if self._model is not None or os.name != "posix":
                _library.refuse_if_forked()
                fitted = (self._model or self.model())._twin("transform").fitted()
                rows = _library.java_class("internal.python.LocalRows")(fitted)
            else:
                with self._unpacked() as folder:
                    rows = getattr(plain_jvm(), "sparksvi.internal.python.LocalRows").load(folder)
            self._local = (os.getpid(), rows)
        return self._local[1]

    @contextmanager
    def _unpacked(self) -> Iterator[str]:
        with TemporaryDirectory(prefix="sparksvi-") as folder:
            zipfile.ZipFile(io.BytesIO(self.archive())).extractall(folder)
            yield folder

    def archive(self) -> bytes:
        if self._archive is None:
            packed = io.BytesIO()
            with TemporaryDirectory(prefix="sparksvi-") as parent, zipfile.ZipFile(packed, "w") as archive:
                folder = Path(parent, "model")
                self.model().save(f"file:{folder}")
                for file in sorted(folder.rglob("*")):
                    archive.write(file, file.relative_to(folder))
            self._archive = packed.getvalue()
        return self._archive
