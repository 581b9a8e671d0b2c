import logging
from functools import partial

from distributed import Client, LocalCluster

from gearfea.engine.cluster import Lost, outcomes


def test_a_cluster_may_replace_its_last_worker_but_is_not_awaited_for_ever():
    options = {
        "processes": False,
        "protocol": "tcp://",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
        "silence_logs": logging.CRITICAL,
        "host": "127.0.0.1",
    }
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, **options, worker_dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster) as client,
    ):
        tasks = [partial(abs, -number) for number in range(3)]
        patient = outcomes(client, tasks, 600)
        assert next(patient) == (0, 0)
        cluster.scale(0)
        cluster.sync(cluster._correct_state)
        cluster.loop.add_callback(cluster.loop.call_later, 0.7, cluster.scale, 1)
        assert list(patient) == [(1, 1), (2, 2)]

        hasty = outcomes(client, tasks, 0.1)
        assert next(hasty) == (0, 0)
        cluster.scale(0)
        cluster.sync(cluster._correct_state)
        rest = dict(hasty)
    assert list(rest) == [1, 2] and all(isinstance(why, Lost) and "last worker" in why for why in rest.values())
