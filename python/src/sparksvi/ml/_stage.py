"""What ties a Python stage to its Java twin."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar

from pyspark.errors import IllegalArgumentException
from pyspark.ml.param import Param, Params
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable, JavaMLWriter
from pyspark.ml.wrapper import JavaParams
from typing_extensions import Self

from sparksvi import _library
from sparksvi._errors import translated, translating
from sparksvi._paths import of_stage


@translating
class _Reader(JavaMLReader[Any]):
    def load(self, path: str) -> Any:
        return super().load(of_stage(path))


@translating
class _Writer(JavaMLWriter):
    def save(self, path: str) -> None:
        super().save(of_stage(path))


@translating
class Stage(JavaParams, JavaMLReadable[Any], JavaMLWritable):
    """Python holds the Params that are set, and the Java object is given them before each use."""

    _DEFAULTS: ClassVar[Mapping[str, Any]]
    _input_kwargs: dict[str, Any]

    # PySpark's finalizer reads it, even if the constructor has failed.
    _java_obj: Any = None

    def __init__(self, *java_object: Any) -> None:
        _library.require()
        super().__init__(*java_object)
        self._setDefault(**self._DEFAULTS)

    @classmethod
    def read(cls) -> JavaMLReader[Self]:
        """Returns a reader of this stage, whichever language saved it."""
        _library.require()
        if not _library.is_remote():
            return _Reader(cls)
        reader = super().read()
        reader.load = translated()(reader.load)  # type: ignore[method-assign]
        return reader

    def write(self) -> JavaMLWriter:
        """Returns a writer of this stage."""
        if not _library.is_remote():
            return _Writer(self)
        writer = super().write()
        writer.save = translated()(writer.save)  # type: ignore[method-assign]
        return writer

    @classmethod
    def load(cls, path: Any) -> Self:
        """Loads the stage from a path that Spark can read."""
        return cls.read().load(str(path))

    def save(self, path: Any) -> None:
        """Saves the stage to a new folder. ``write().overwrite().save(path)`` replaces one."""
        super().save(str(path))

    def clear(self, param: Param[Any]) -> None:
        """Gives a Param its default again."""
        Params.clear(self, param)

    def _create_twin(self) -> None:
        self._java_obj = self._new_java_obj(self._java_name(), self.uid)

    @classmethod
    def _java_name(cls) -> str:
        """A user's subclass has the Java class of the stage that it extends."""
        ours = next(base for base in cls.__mro__ if base.__module__ == __package__)
        return f"{__package__}.{ours.__name__}"

    def _update(self, values: Mapping[str, Any]) -> Self:
        """Sets Params by name. None clears one."""
        for name, value in values.items():
            if value is None:
                self.clear(self.getParam(name))
            else:
                self._set(**{name: value})
        return self

    def _transfer_params_to_java(self) -> None:
        values = {param.name: _for_json(value) for param, value in self._paramMap.items() if value is not None}
        _library.java_class("internal.python.PythonParams").write(self._java_obj, json.dumps(values))

    def _transfer_params_from_java(self) -> None:
        metadata = json.loads(_library.java_class("internal.python.PythonParams").read(self._java_obj))
        self._setDefault(**metadata["defaultParamMap"])
        self._set(**metadata["paramMap"])

    @contextmanager
    def _explaining_params(self) -> Iterator[None]:
        """A Connect server sets the Params itself, and so has Spark's message for a bad value."""
        try:
            yield
        except IllegalArgumentException as failure:
            if invalid := re.search(rf"{re.escape(self.uid)} parameter (\w+) given invalid value", str(failure)):
                param = self.getParam(invalid[1])
                raise ValueError(f"{param.name} cannot be {self.getOrDefault(param)}. It is {param.doc}.") from None
            raise

    def _twin(self, method: str) -> Any:
        """Returns the Java object with these Params, for a method that Spark Connect does not serve."""
        _library.require_classic(
            f"{type(self).__name__}.{method}",
            "Its server runs only fit, transform, saving and loading for a third party's stages."
            " Save the model, and read it with the svi command or in a session with a SparkContext.",
        )
        return self._to_java()


def _for_json(value: Any) -> Any:
    """JSON lacks these numbers, and Spark has its own names for them."""
    return {"nan": "NaN", "inf": "Inf", "-inf": "-Inf"}.get(str(value), value) if isinstance(value, float) else value
