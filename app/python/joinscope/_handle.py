"""A set or an index that is read once and asked many times."""

import dataclasses

from . import _debugging, _engine, _verbs
from ._asking import with_files
from ._calls import Progress, engine_call, scratch_folder
from ._encoder import Encoder
from ._inputs import is_path, path_of
from ._keywords import OPTIONS, keywords_of
from ._sides import Opened, SideReader, Source


class Handle(Opened):
    """What `open` returns. Each verb is a method, with the handle as its data: `index.knn(queries, k=5)`.

    A handle may also be passed as the data or the queries of a verb. It does not change, so any thread may ask it.
    """

    join = _verbs.join
    knn = _verbs.knn
    dedup = _verbs.dedup
    match = _verbs.match
    groups = _verbs.groups
    suspects = _verbs.suspects
    save = _verbs.save
    audit = _debugging.audit
    repair = _debugging.repair
    explain = _debugging.explain
    trace = _debugging.trace

    def __len__(self) -> int:
        """Deleted rows count too."""
        return int(self._held.describe()["rows"].count)

    @property
    def dimension(self) -> int | None:
        """None for texts, which get their vectors when they are asked."""
        described = self._held.describe()
        return None if described["has_texts"] else int(described["dimension"])

    def __repr__(self) -> str:
        kind = "texts" if self.dimension is None else f"rows of {self.dimension} dimensions"
        return f"<joinscope.Handle: {len(self)} {kind}>"

    @property
    def _held(self) -> _engine.Held:
        assert isinstance(self._side.for_engine, _engine.Held)
        return self._side.for_engine


def open(source: Source, *, encoder: Encoder | None = None, progress: Progress = None, **options: object) -> Handle:
    """Reads a file, a store, a frame, an array or an index object once, for any number of questions.

    Later changes to the source do not reach the handle. `options` are corrections such as `vector_column`,
    further files such as `originals`, and settings such as `metric` or `index`, which then hold for each
    question. Texts are encoded here, and the `encoder` is kept for the texts of queries.
    """
    if isinstance(source, Opened):
        raise TypeError("this is a handle already")
    if is_path(source) and _engine.is_project(path_of(source)):
        raise ValueError("a handle holds one set, and this is a project: pass its path as the data of each call")
    for name in options:
        is_known = name == "batch_size" or (name in OPTIONS and OPTIONS[name]["kind"] != "question")
        if not is_known or name in ("data", "project", "sample", "learn_from") or name.startswith("queries"):
            raise TypeError(f"open takes no keyword {name!r}")
    with engine_call(progress) as listener, scratch_folder() as folder:
        keywords = keywords_of(with_files(dict(options, encoder=encoder), folder))
        reader = SideReader(keywords, listener)
        side = reader.side(source, "data", hold=True)
    settings = {name: value for name, value in keywords.items() if OPTIONS[name]["kind"] == "input"}
    return Handle(dataclasses.replace(side, defaults={**side.defaults, **settings}), encoder, reader.batch_size)
