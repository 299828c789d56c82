"""Frames of pandas, Polars and Arrow go in, and come back with their own index and columns."""

import datetime
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import assert_same_table, cli_table, clustered

import joinscope

VECTORS = clustered(120, spread=1)
VECTORS[100:] = VECTORS[:20] + 0.001
SHOP = {
    "title": [f"thing {row}" for row in range(120)],
    "shop": ["north" if row % 2 == 0 or row >= 110 else "south" for row in range(120)],
    "stars": [row % 7 for row in range(120)],
    "embedding": VECTORS.tolist(),
}
COPIES = [(row, 100 + row) for row in range(20)]
LEFT = {"id": ["a", "b", "c"], "title": ["Sony turntable PS-LX350H", "Bose speaker AM53", "Canon lens EF 50mm"],
        "price": [149.0, 399.0, None]}
RIGHT = {"id": ["x", "y", "z"], "title": ["Netgear switch FS105", "AM53 speaker by Bose", "PSLX350H turntable, Sony"],
         "price": [25.0, 389.0, 145.0]}


@pytest.fixture(params=["pandas", "polars", "pyarrow"])
def make(request):
    library = pytest.importorskip(request.param)
    return library.table if request.param == "pyarrow" else library.DataFrame


def values_of(frame, name):
    return frame[name].to_pylist() if hasattr(frame[name], "to_pylist") else frame[name].to_list()


def pairs_of(result):
    return list(zip(result.query.tolist(), result.data.tolist()))


def write_lines(file, table):
    Path(file).write_text("".join(json.dumps(dict(zip(table, row))) + "\n" for row in zip(*table.values())))


def test_the_kept_rows_are_the_same_kind_of_frame(make):
    frame = make(SHOP)
    result = joinscope.dedup(frame, threshold=0.1)
    assert isinstance(result.kept, type(frame)) and isinstance(result.dropped, type(frame))
    assert result.kept.shape == (100, 4)
    assert values_of(result.dropped, "title") == SHOP["title"][100:]
    assert [list(vector) for vector in values_of(result.kept, "embedding")] == SHOP["embedding"][:100]


def test_conditions_and_keep_by_read_a_frames_columns(make):
    frame = make(SHOP)
    assert pairs_of(joinscope.join(frame, threshold=0.1, same="shop")) == [
        (one, other) for one, other in COPIES if SHOP["shop"][one] == SHOP["shop"][other]]
    assert pairs_of(joinscope.join(frame, frame, threshold=0.1, where="query.stars = data.stars + 5")) == [
        (one, other) for one, other in COPIES if one % 7 == other % 7 + 5]
    best = joinscope.dedup(frame, threshold=0.1, keep_by="stars")
    assert np.flatnonzero(~best.keep).tolist() == sorted(min(pair, key=lambda row: row % 7) for pair in COPIES)


@pytest.mark.parametrize("library, method", [("pandas", "to_pandas"), ("polars", "to_polars"), ("pyarrow", "to_arrow")])
def test_pairs_come_back_in_any_library_with_the_columns_of_both_rows(make, library, method):
    pytest.importorskip(library)
    table = getattr(joinscope.join(make(SHOP), threshold=0.1), method)()
    assert type(table).__module__.startswith(library)
    assert list(table.column_names if library == "pyarrow" else table.columns) == [
        "query", "data", "distance", *(f"{side}_{name}" for side in ("query", "data") for name in list(SHOP)[:3])]
    assert values_of(table, "data_title") == SHOP["title"][100:]
    assert values_of(table, "query_stars") == SHOP["stars"][:20]


def test_matching_frames_equals_matching_their_files(make):
    write_lines("left.jsonl", LEFT)
    write_lines("right.jsonl", RIGHT)
    expected = cli_table("match", "--data", "right.jsonl", "--queries", "left.jsonl").astype({"similarity": "f4"})
    matches = joinscope.match(make(RIGHT), make(LEFT), truth=make({"left": ["a", "b"], "right": ["z", "y"]}))
    assert_same_table(matches.to_pandas(), expected)
    assert_same_table(joinscope.match("right.jsonl", "left.jsonl").to_pandas(), expected)
    assert pairs_of(matches)[:2] == [(0, 2), (1, 1)] and matches.report["f1"] == 1


def test_a_fault_in_a_frame_is_named_with_its_row(make):
    def with_row(vector):
        return make({"embedding": [[1.0, 2.0], vector, [1.0, 2.0]]})

    faults = ([1.0], "row 1: its vector has 1 dim"), ([1.0, None], "row 1"), (None, "row 1.*skip_empty=True")
    for vector, words in faults:
        with pytest.raises(ValueError, match=f"data: {words}"):
            joinscope.join(with_row(vector), threshold=1)
    with pytest.warns(joinscope.JoinScopeWarning, match="no vector.*row 1"):
        result = joinscope.dedup(with_row(None), threshold=1, skip_empty=True)
    assert (len(result.kept), len(result.dropped)) == (2, 1)
    with pytest.raises(ValueError, match="choose one with vector_column"):
        joinscope.join(make({"one": [[1.0, 2.0]], "other": [[1.0, 2.0]]}), threshold=1)
    with pytest.raises(ValueError, match="embedding. cannot be read"):
        joinscope.join(make({"title": ["a car", "a sofa"], "embedding": [bytes(64)] * 2}), threshold=1)
    with pytest.raises(ValueError, match="empty"):
        joinscope.join(make(SHOP)[:0], threshold=1)


def test_columns_keep_their_types_in_conditions(make):
    day = datetime.date(2024, 3, 1)
    frame = make({
        "embedding": [[0.5, 1.0]] * 3, "count": [1, None, 3], "sold": [True, False, True],
        "day": [day + datetime.timedelta(days) for days in (0, 1, 1)], "tags": [["a"], ["b", "c"], ["a"]],
        "seen": [datetime.datetime(2024, 3, 1, hour) for hour in (9, 9, 11)], "notes": [{"a": 1}] * 3,
    })
    for column, pairs in {"sold": [(0, 2)], "day": [(1, 2)], "seen": [(0, 1)], "tags": [(0, 2)]}.items():
        assert pairs_of(joinscope.join(frame, threshold=1, same=column)) == pairs, column
    larger = joinscope.join(frame, frame, threshold=1, where="query.count > data.count")
    assert pairs_of(larger) == [(2, 0)] and larger.to_pandas()["data_notes"][0] == {"a": 1}


def test_columns_of_numbers_are_dimensions_but_for_the_ids(make):
    frame = make({"id": [7, 500, 9000], "x": [0.0, 0.1, 5.0], "y": [1, 1, 1]})
    table = joinscope.join(frame, threshold=1).to_pandas()
    assert table.drop(columns="distance").to_dict("records") == [{"query": 0, "data": 1, "query_id": 7, "data_id": 500}]


def test_pandas_keeps_its_index_and_its_types():
    frame = pd.DataFrame(SHOP, index=pd.Index([f"sku{row}" for row in range(120)], name="sku"))
    frame = frame.astype({"shop": "category", "stars": "Int64"})
    before = frame.copy()
    result, pairs = joinscope.dedup(frame, threshold=0.1), joinscope.join(frame, threshold=0.1, columns=["shop"])
    frame.sort_values("stars", inplace=True)
    pd.testing.assert_frame_equal(result.kept, before[:100])
    assert result.to_pandas().index.equals(before.index)
    table = pairs.to_pandas()
    assert list(table)[3:] == ["query_sku", "query_shop", "data_sku", "data_shop"]
    assert table["data_sku"][0] == "sku100" and table["data_shop"].dtype == "category"


def test_known_matches_go_by_a_named_index():
    left, right = (pd.DataFrame(table).rename(columns={"id": "code"}).set_index("code") for table in (LEFT, RIGHT))
    matches = joinscope.match(right, left, truth=[("a", "z"), ("b", "x")])
    assert (matches.report["precision"], matches.report["match_recall"]) == (0.5, 0.5)
    assert matches.to_pandas()["data_code"][0] == "z"
    with pytest.raises(ValueError, match="^truth.csv: .*no row .q."):
        joinscope.match(right, left, truth={"q": "z"})


def test_an_index_of_numbers_is_no_dimension_and_serves_in_conditions():
    frame = pd.DataFrame({"title": ["a red car"] * 3}, index=pd.Index([30, 4, 500], name="n"))
    pairs = joinscope.join(frame, frame, min_similarity=0.9, where="query.n > data.n + 100")
    assert pairs_of(pairs) == [(2, 0), (2, 1)]


def test_a_result_follows_sides_that_were_exchanged():
    data, queries = pd.DataFrame(SHOP)[:50], pd.DataFrame(SHOP)[100:]
    for options in {}, {"swap": True}, {"query_set": "data", "data_set": "queries"}:
        table = joinscope.join(data, queries, threshold=0.1, **options).to_pandas()
        assert len(table) == 20
        assert sorted([table["query_title"][3], table["data_title"][3]]) == ["thing 103", "thing 3"]


def test_a_mask_filters_rows_and_those_left_out_are_not_dropped():
    frame = pd.DataFrame(SHOP)
    north = frame["shop"] == "north"
    result = joinscope.dedup(frame, threshold=0.1, data_rows=north, query_rows=north)
    assert list(result.dropped.index) == list(range(100, 120, 2)) and len(result.kept) == 110


def test_a_lone_column_an_array_and_a_list_come_back_as_they_came():
    texts = ["red apple pie", "Red apple pie!", "a bicycle"]
    assert joinscope.dedup(texts, min_similarity=0.9).kept == ["red apple pie", "a bicycle"]
    assert joinscope.dedup(pd.Series(texts, [5, 6, 7]), min_similarity=0.9).kept.to_dict() == {5: texts[0], 7: texts[2]}
    assert np.array_equal(joinscope.dedup(VECTORS, threshold=0.1).kept, VECTORS[:100])
    np.save("rows.npy", VECTORS)
    with pytest.raises(TypeError, match="kept='clean.parquet'"):
        joinscope.dedup("rows.npy", threshold=0.1).kept


def test_the_fixed_and_chunked_forms_of_vectors():
    polars, pyarrow = pytest.importorskip("polars"), pytest.importorskip("pyarrow")
    fixed = pyarrow.FixedSizeListArray.from_arrays(VECTORS.ravel(), 16)
    chunked = pyarrow.chunked_array([fixed[:7], fixed[7:]])
    for form in (fixed, pyarrow.table({"v": chunked}), pyarrow.record_batch({"v": fixed}), polars.Series(VECTORS),
                 pyarrow.FixedShapeTensorArray.from_numpy_ndarray(VECTORS), polars.DataFrame(VECTORS),
                 pyarrow.table({"v": fixed}).to_pandas(types_mapper=pd.ArrowDtype)):
        result = joinscope.dedup(form, threshold=0.1)
        assert isinstance(result.kept, type(form)) and len(result.kept) == 100
    wide_ids = polars.DataFrame({"v": VECTORS, "id": polars.Series(range(120), dtype=polars.Int128)})
    assert joinscope.dedup(wide_ids, threshold=0.1).kept["id"].to_list() == list(range(100))
    with pytest.raises(TypeError, match="collect"):
        joinscope.join(polars.DataFrame(SHOP).lazy(), threshold=1)
