import json
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import CLI, assert_same_table, cli_table, clustered
from postgres_server import PASSWORD, Server, find_programs

import joinscope

ROWS = clustered(4500, spread=1.0)
QUERIES = clustered(60, seed=1, spread=1.0)
ODD_NAME = 'odd "name"; --'


@pytest.fixture(scope="module")
def server():
    if not find_programs():
        pytest.skip("PostgreSQL is not installed: ./run peers")
    started = Server(find_programs())
    try:
        # Stored backwards, so that only the key gives the order.
        lines = [f"{row}\tshop {row % 20}\t{{{','.join(map(str, ROWS[row]))}}}" for row in range(len(ROWS))][::-1]
        started.sql("CREATE TABLE plain (id int PRIMARY KEY, shop text, embedding real[]); COPY plain FROM STDIN;\n"
                    + "\n".join(lines) + "\n\\.\n")
        yield started
    finally:
        started.stop()


def make_vectors(server, name, kind="vector", index=None):
    if not server.has_vector:
        pytest.skip("pgvector is not installed: ./run peers")
    server.sql(f"""CREATE TABLE {name} AS SELECT id, shop, embedding::{kind}(16) FROM plain;
                   ALTER TABLE {name} ADD PRIMARY KEY (id); ANALYZE {name};""")
    if index:
        server.sql(f"CREATE INDEX ON {name} USING {index}")


def cli(*words):
    done = subprocess.run([CLI, *map(str, words)], capture_output=True, text=True)
    assert PASSWORD not in done.stdout + done.stderr
    return done


def audit(server, table, *words):
    np.save("queries.npy", QUERIES)
    done = cli("audit", "--data", server.address, "--collection", table, "--queries", "queries.npy", *words)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def changes_of(report):
    return {finding["title"]: finding["change"] for finding in report["details"]}


def own_recall(server, table, settings="", operator="<->", shops=None):
    """What the server's own answers hold of the true ten, counted by ids."""
    rows = ROWS / np.linalg.norm(ROWS, axis=1, keepdims=True) if operator == "<=>" else ROWS
    kept = np.flatnonzero(np.isin(np.arange(len(ROWS)) % 20, shops or range(20)))
    where = f"WHERE shop IN ({', '.join(repr(f'shop {shop}') for shop in shops)})" if shops else ""
    answers = server.sql(settings + "".join(
        f"SELECT array(SELECT id FROM {table} {where} ORDER BY embedding {operator} '{query.tolist()}' LIMIT 10);"
        for query in QUERIES))
    found = 0
    for query, answer in zip(QUERIES, answers.splitlines(), strict=True):
        truth = kept[np.argsort(np.linalg.norm(rows[kept] - query, axis=1))[:10]]
        found += len(set(truth) & set(json.loads(f"[{answer[1:-1]}]")))
    return found / (10 * len(QUERIES))


@pytest.mark.parametrize("kind", ["real[]", "vector", "halfvec"])
def test_a_table_joins_as_its_numbers_do(server, kind):
    table = "plain" if kind == "real[]" else f"as_{kind}"
    if table != "plain":
        make_vectors(server, table, kind)
    np.save("rows.npy", ROWS.astype("f2").astype("f4") if kind == "halfvec" else ROWS)
    ours = cli_table("join", "--data", server.address, "--collection", table, "--threshold", 2.8)
    theirs = cli_table("join", "--data", "rows.npy", "--threshold", 2.8)
    assert_same_table(ours[list(theirs)], theirs)


def test_columns_keep_their_types_under_any_name(server):
    quoted = '"' + ODD_NAME.replace('"', '""') + '"'
    server.sql(f"""CREATE SCHEMA "a b"; CREATE TABLE "a b".{quoted} (id bigint PRIMARY KEY, {quoted} text,
                     price numeric, sold bool, day date, seen timestamptz, took interval, tags text[], v real[]);
                   INSERT INTO "a b".{quoted} VALUES
                     (7, '007', 1.5, true, '2024-03-01', '2024-03-01 09:00+01', '90 s', '{{x,y}}', '{{1,2.5}}'),
                     (10, 'é', NULL, NULL, NULL, NULL, NULL, NULL, '{{3,4}}')""")
    source = ["--data", server.address, "--collection", "a b." + ODD_NAME]
    assert cli("dedup", *source, "--threshold", 0.1, "--kept", "kept.npy").returncode == 0
    assert np.load("kept.npy").tolist() == [[1, 2.5], [3, 4]]
    first, second = map(json.loads, Path("kept.rows.jsonl").read_text().splitlines())
    expected = {ODD_NAME: "007", "price": 1.5, "sold": True, "day": "2024-03-01", "seen": "2024-03-01T08:00:00+00:00",
                "took": "PT90S", "tags": ["x", "y"]}
    assert {key: first[key] for key in expected} == expected
    assert (second[ODD_NAME], second["price"], second["sold"]) == ("é", None, None)


def test_an_empty_or_ragged_vector_is_named(server):
    server.sql("""CREATE TABLE holes (id int PRIMARY KEY, v real[]); CREATE TABLE nulls (LIKE holes INCLUDING ALL);
                  INSERT INTO holes VALUES (1, '{1,2}'), (2, NULL), (3, '{1,2}');
                  INSERT INTO nulls VALUES (1, '{1,2}'), (2, '{1,NULL}')""")
    source = ["--data", server.address, "--collection"]
    assert "row 1: its vector is empty" in cli("info", *source, "holes").stderr
    pairs = cli_table("join", *source, "holes", "--skip-empty", "--threshold", 1)
    assert pairs[["query", "data"]].values.tolist() == [[0, 2]]
    assert "row 1" in cli("info", *source, "nulls").stderr
    assert "it has no collection 'none'" in cli("info", *source, "none").stderr


def test_reading_cannot_write(server):
    server.sql("""CREATE SEQUENCE counter;
                  CREATE VIEW writing AS SELECT nextval('counter') AS id, '{1,2}'::real[] AS v""")
    assert "read-only transaction" in cli("info", "--data", server.address, "--collection", "writing").stderr
    assert server.sql("SELECT is_called FROM counter") == "f"


def test_the_password_is_neither_shown_nor_stored(server, tmp_path):
    by_setting = server.address.replace(f":{PASSWORD}@", "@") + f"?password={PASSWORD}&sslmode=disable"
    for address in server.address, by_setting:
        source = ["--data", address, "--collection", "plain", "--threshold", 1]
        assert cli("dedup", *source, "--report", "report.html").returncode == 0
        assert f"127.0.0.1:{server.port}/postgres" in Path("report.html").read_text()
        assert cli("save", *source, "--method", "exact", "--output", "kept.joinscope").returncode == 0
        for file in filter(Path.is_file, tmp_path.rglob("*")):
            assert PASSWORD.encode() not in file.read_bytes(), file
        assert cli("info", "--data", address, "--collection", "none").returncode == 1
        with pytest.raises(ValueError, match="no collection") as failure:
            joinscope.join(address, threshold=1, collection="none")
        assert PASSWORD not in str(failure.value)
    wrong = cli("info", "--data", server.address.replace(PASSWORD, PASSWORD + "x"))
    assert "password authentication failed" in wrong.stderr
    for mark in "@/?%":
        assert "must be escaped" in cli("info", "--data", server.address.replace(PASSWORD, mark + PASSWORD)).stderr
    assert cli("info", "--data", "none.npy", server.address).returncode == 2


def start_slow_read(server):
    server.sql("CREATE OR REPLACE VIEW slow AS SELECT '{1,2}'::real[] AS v FROM pg_sleep(60)")
    reading = subprocess.Popen([CLI, "info", "--data", server.address, "--collection", "slow"],
                               stderr=subprocess.PIPE, text=True)
    wait_for_sleepers(server, 1)
    return reading


def wait_for_sleepers(server, count):
    for _ in range(300):
        if server.sql("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") == str(count):
            return
        time.sleep(0.05)
    raise AssertionError(f"the server never had {count} sleeping statements")


def test_a_statement_can_be_cancelled_and_has_a_time_limit(server):
    reading = start_slow_read(server)
    reading.send_signal(signal.SIGINT)
    assert reading.wait() == 130
    wait_for_sleepers(server, 0)
    limited = cli("info", "--data", server.address + "?options=-cstatement_timeout%3D500", "--collection", "slow")
    assert "statement timeout" in limited.stderr
    server.sql("""CREATE VIEW settings AS
                  SELECT '{1,2}'::real[] AS v, current_setting('statement_timeout') AS name""")
    cli("dedup", "--data", server.address, "--collection", "settings", "--threshold", 1, "--kept", "kept.csv")
    assert "2min" in Path("kept.csv").read_text()


def test_a_lost_connection_is_named(server):
    reading = start_slow_read(server)
    server.sql("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event = 'PgSleep'")
    assert "the connection to the server was lost" in reading.communicate()[1]
    assert reading.returncode == 1


def test_the_audit_of_hnsw_gives_the_servers_own_recall_and_sql_that_mends_it(server):
    make_vectors(server, "sparse", index="hnsw (embedding vector_cosine_ops) WITH (m = 4, ef_construction = 16)")
    report = audit(server, "sparse", "--ef", 10, "--target-recall", 0.95)
    assert (report["rule"], report["metric"], report["ef"]) == ("pgvector", "cosine", 10)
    assert report["recall"] == pytest.approx(own_recall(server, "sparse", "SET hnsw.ef_search = 10;", "<=>"))
    assert report["recall"] < 0.95
    assert own_recall(server, "sparse", changes_of(report)["The recall is under the target"], "<=>") >= 0.95


def test_the_audit_of_ivfflat_takes_the_databases_setting(server):
    make_vectors(server, "cells", index="ivfflat (embedding vector_l2_ops) WITH (lists = 60)")
    server.sql("ALTER DATABASE postgres SET ivfflat.probes = 2")
    report = audit(server, "cells", "--target-recall", 0.9)
    assert report["nprobe"] == 2
    assert report["recall"] == pytest.approx(own_recall(server, "cells"))
    assert own_recall(server, "cells", f"SET ivfflat.probes = {report['least_nprobe']};") >= 0.9


def test_the_audit_measures_a_filter_and_its_cure(server):
    make_vectors(server, "shops", index="hnsw (embedding vector_l2_ops)")
    report = audit(server, "shops", "--label-column", "shop", *[f"--data-label=shop {n}" for n in (1, 2, 3)])
    assert report["filtered_recall"] == pytest.approx(own_recall(server, "shops", shops=[1, 2, 3]))
    assert report["filtered_recall"] < 0.8
    assert own_recall(server, "shops", changes_of(report)["A filter costs recall"], shops=[1, 2, 3]) > 0.95
    assert audit(server, "shops")["filtered_recall"] < 0.8
    own_rows = json.loads(cli("audit", "--data", server.address, "--collection", "shops").stdout)
    assert 0.95 < own_rows["recall"] <= 1


def test_the_audit_sees_that_an_index_of_another_metric_is_not_used(server):
    make_vectors(server, "unused", "halfvec", "hnsw (embedding halfvec_l2_ops)")
    report = audit(server, "unused", "--metric", "cosine")
    assert "was built with halfvec_l2_ops" in report["findings"][0]
    server.sql(changes_of(report)["No index serves this search"])
    assert "No index serves this search" not in changes_of(audit(server, "unused", "--metric", "cosine"))
