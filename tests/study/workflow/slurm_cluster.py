"""A real one-node SLURM cluster on the loopback interface."""

import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

# Snakemake's plugin drops SLURM_CONF, so the config must be where SLURM looks by default.
CONFIG = Path("/etc/slurm/slurm.conf")


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def _settings(folder):
    host = socket.gethostname().partition(".")[0]
    return f"""\
# Written by scatterbuf's SLURM test, which removes it again.
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={_free_port()}
SlurmdPort={_free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
MinJobAge=3600
ReturnToService=2
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=test Nodes=ALL Default=YES MaxTime=INFINITE State=UP
"""


def _wait_for(command, expected):
    for _ in range(120):
        if subprocess.run(command, capture_output=True, text=True).stdout.strip() == expected:
            return
        time.sleep(0.5)
    raise TimeoutError(f"{command} never printed {expected!r}")


def _cancel_jobs():
    subprocess.run(["scancel", "--partition=test"], check=False)
    _wait_for(["squeue", "--noheader"], "")


@contextmanager
def one_node_cluster(folder):
    """Raises FileExistsError if this machine has a SLURM config already."""
    with ExitStack() as cleanup:
        CONFIG.parent.mkdir(exist_ok=True)
        with CONFIG.open("x") as file:
            cleanup.callback(CONFIG.unlink)
            file.write(_settings(folder))
        for daemon in ("slurmctld", "slurmd"):
            cleanup.callback(cleanup.enter_context(subprocess.Popen([daemon, "-D"])).terminate)
        _wait_for(["sinfo", "--noheader", "--format=%T"], "idle")
        cleanup.callback(_cancel_jobs)
        yield
