"""`encoder=`: the user's own function from texts to vectors."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import joinscope

MEANINGS = {"car": 0, "automobile": 0, "sofa": 1, "couch": 1, "lamp": 2}
NUMBERED = [f"text {row}" for row in range(10)]


def by_meaning(texts):
    return np.eye(3)[[MEANINGS[text.split()[0]] for text in texts]]


def test_it_is_called_in_batches_with_the_chosen_columns_joined():
    batches = []

    def encoder(texts):
        batches.append(texts)
        return by_meaning(texts).tolist()

    frame = pd.DataFrame({"title": list(MEANINGS), "colour": ["red", None, "red", "blue", "red"], "shop": "north"})
    result = joinscope.dedup(frame, min_similarity=0.9, text_columns=["title", "colour"], encoder=encoder, batch_size=2)
    assert batches == [["car red", "automobile"], ["sofa red", "couch blue"], ["lamp red"]]
    assert list(result.kept["title"]) == ["car", "sofa", "lamp"]


def test_it_matches_by_meaning_what_spelling_cannot():
    Path("right.csv").write_text("id,title\n1,couch\n2,automobile\n")
    left = pd.DataFrame({"title": ["car", "sofa"]})
    table = joinscope.match("right.csv", left, text_columns=["title"], encoder=by_meaning).to_pandas()
    assert list(zip(table["query_title"], table["data_title"])) == [("car", "automobile"), ("sofa", "couch")]


def test_texts_ask_a_set_of_vectors_and_a_handle_encodes_its_own_once():
    assert joinscope.knn(np.eye(3), ["lamp", "couch"], k=1, encoder=by_meaning)[0].tolist() == [[2], [1]]
    seen = []
    handle = joinscope.open(["car", "sofa"], encoder=lambda texts: by_meaning(seen.extend(texts) or texts))
    assert [handle.knn([text], k=1)[0][0, 0] for text in ("couch", "automobile")] == [1, 0]
    assert seen == ["car", "sofa", "couch", "automobile"]


def test_rows_without_a_text_are_not_encoded_and_match_nothing():
    with pytest.warns(joinscope.JoinScopeWarning, match="there are 2, and the first is row 1"):
        result = joinscope.dedup(["car", " ", None, "automobile"], threshold=0.1, metric="l2", encoder=by_meaning)
    assert result.kept == ["car", " ", None]


def with_nan(texts):
    return [[np.nan if text in ("text 5", "text 7") else 1, 2] for text in texts]


@pytest.mark.parametrize("encoder, words, rows", [
    (lambda texts: np.ones((3, 2)), r"rows 0 to 3, the encoder returned the shape \(3, 2\)", (0, 1, 2, 3)),
    (lambda texts: np.ones(len(texts)), r"the shape \(4,\), and \(4, dimension\)", (0, 1, 2, 3)),
    (lambda texts: np.ones((len(texts), len(texts))), "rows 8, 9, .* 2 dimensions, and 4 before", (8, 9)),
    (lambda texts: None, "a NoneType that is no matrix", (0, 1, 2, 3)),
    (with_nan, "rows 5, 7, the encoder returned NaN", (5, 7)),
])
def test_a_wrong_answer_is_reported_with_its_rows(encoder, words, rows):
    with pytest.raises(joinscope.EncoderError, match=words) as caught:
        joinscope.join(NUMBERED, min_similarity=0.9, encoder=encoder, batch_size=4)
    assert caught.value.rows == rows


def test_its_exception_is_the_cause_and_ctrl_c_passes_through():
    with pytest.raises(joinscope.EncoderError, match="queries: for row 1, the encoder raised KeyError") as caught:
        joinscope.join(["car"], ["sofa", "unknown"], min_similarity=0.9, encoder=by_meaning, batch_size=1)
    assert isinstance(caught.value.__cause__, KeyError)

    def interrupted(texts):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        joinscope.join(NUMBERED, min_similarity=0.9, encoder=interrupted)


def test_an_encoder_that_cannot_be_used_is_refused():
    with pytest.raises(ValueError, match="no texts to encode"):
        joinscope.join(np.eye(3), min_similarity=0.9, encoder=by_meaning)
    with pytest.raises(TypeError, match="model.encode"):
        joinscope.join(NUMBERED, min_similarity=0.9, encoder="a-model")
    with pytest.raises(ValueError, match="batch_size"):
        joinscope.join(NUMBERED, min_similarity=0.9, encoder=by_meaning, batch_size=0)
