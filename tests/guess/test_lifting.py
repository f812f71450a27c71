import os
import random
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import pytest
from flint import fmpz_poly

from dfinite import TandemModel, counts, derive, guess
from dfinite._guess.fields import word_primes
from dfinite._guess.lifting import lift
from dfinite._guess.workers import Workers
from dfinite.api.checkpoint import Checkpoint

PRIMES = list(islice(word_primes(), 40))


@dataclass(frozen=True)
class Reduction:
    """The images of a known operator. Some primes are unlucky, and some kill their worker."""

    rows: tuple
    unlucky: tuple = ()
    fatal: tuple = ()
    parent: int = os.getpid()

    def identity(self):
        return self.rows

    def __call__(self, prime):
        if prime in self.fatal and os.getpid() != self.parent:
            os.kill(os.getpid(), signal.SIGKILL)
        if prime in self.unlucky:
            return [[prime // 3, 1]]
        return [[c * pow(self.rows[-1][-1], -1, prime) % prime for c in row] for row in self.rows]


def rows(bits=600):
    rng = random.Random(bits)
    return tuple(tuple(rng.getrandbits(bits) | 1 for _ in range(5)) for _ in range(3))


def lifted(task, **options):
    """Whether the operator comes back, and from how many primes."""
    done, wanted = [], [fmpz_poly(list(row)) for row in task.rows]
    workers = Workers(progress=lambda _, count, __: done.append(count), **options)
    return lift(task, (PRIMES[0], task(PRIMES[0])), wanted.__eq__, workers) == wanted, done[-1]


def test_far_fewer_primes_than_twice_the_bits():
    found, primes = lifted(Reduction(rows(600)))
    assert found and primes <= 14


def test_unlucky_primes_are_outvoted():
    assert lifted(Reduction(rows(), unlucky=(PRIMES[0], PRIMES[1], PRIMES[5])))[0]


def test_an_operator_that_is_never_accepted_ends_the_lifting():
    task = Reduction(rows(100))
    assert lift(task, (PRIMES[0], task(PRIMES[0])), lambda _: False, Workers()) is None


def test_a_killed_worker_costs_one_prime():
    found, primes = lifted(Reduction(rows(), fatal=(PRIMES[2], PRIMES[6])), jobs=2)
    assert found and primes <= 14


def test_a_broken_executor_does_not_end_the_run():
    with ProcessPoolExecutor(2) as executor, pytest.warns(RuntimeWarning, match="alone"):
        assert lifted(Reduction(rows(), fatal=(PRIMES[3],)), jobs=2, executor=executor)[0]


def test_a_checkpoint_resumes_and_ignores_damage(tmp_path, monkeypatch):
    task = Reduction(rows())
    _, needed = lifted(task, store=Checkpoint(tmp_path))
    files = sorted(tmp_path.iterdir())
    assert len(files) == needed - 1
    files[0].write_text(files[0].read_text()[:50])
    files[1].write_text(files[1].read_text().replace("[[", "[[1"))
    computed, original = [], Reduction.__call__
    monkeypatch.setattr(Reduction, "__call__", lambda t, p: computed.append(p) or original(t, p))
    assert lifted(task, store=Checkpoint(tmp_path))[0] and len(computed) == 3
    assert lifted(Reduction(rows(500)), store=Checkpoint(tmp_path))[0]


def test_jobs_and_checkpoints_give_the_same_certificate(tmp_path):
    model = TandemModel([3, 4, 5])
    alone = derive(model)
    assert derive(model, jobs=2, checkpoint=tmp_path) == alone and any(Path(tmp_path).iterdir())
    assert derive(model, checkpoint=tmp_path) == alone
    with ThreadPoolExecutor(2) as executor:
        assert derive(model, route="terms", executor=executor) == alone


def test_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    model = TandemModel([3, 4, 5])
    terms = list(islice(counts(model), 300))
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", **options) as cluster,
        cluster.get_client() as client,
    ):
        with distributed.get_task_stream(client) as stream:
            assert guess(terms, executor=client.get_executor()) == guess(terms)
            assert derive(model, executor=client) == derive(model)
        assert sum(task["status"] == "OK" for task in stream.data) >= 8
    with pytest.warns(RuntimeWarning, match="alone.*closed"):
        assert derive(model, executor=client) == derive(model)
