import pytest
from distributed import LocalCluster


@pytest.fixture
def cluster():
    settings = {"n_workers": 2, "threads_per_worker": 1, "processes": False, "dashboard_address": None}
    with LocalCluster(protocol="tcp", host="127.0.0.1", scheduler_kwargs={"dashboard": False}, **settings) as cluster:
        yield cluster


def test_workers_solve_their_own_copies_of_the_files(suite, cluster):
    is_a_copy = f'case $2 in {suite.folder}/*) exit 1;; esac; grep -q depot "${{2%.nl}}.col" || exit 1'
    suite.answer("deep/named.nl", 5, first=is_a_copy)
    suite.script("deep/named.col", "depot")
    suite.script("crash.nl", "kill -KILL $$")
    assert suite.run("--scheduler", cluster.scheduler_address) == 1
    assert suite.column("status") == {"crash.nl": "crashed", "deep/named.nl": "optimal"}
    assert suite.column("objective")["deep/named.nl"] == "5"


def test_a_malformed_address_is_named(suite, capsys):
    suite.answer("a.nl", 1)
    assert suite.run("--scheduler", "pigeon://127.0.0.1:1") == 2
    assert "pigeon://127.0.0.1:1" in capsys.readouterr().err
