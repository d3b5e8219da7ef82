"""A one-node Slurm on loopback, whose configuration, munge key and state are all in one folder."""

import getpass
import ipaddress
import os
import secrets
import shlex
import shutil
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "scancel", "sinfo", "squeue", "srun")
# Stated, not detected, so that two jobs run at once on any machine.
CPUS = 2
MEMORY_MB = 4096


@dataclass(frozen=True)
class Job:
    number: int
    state: str
    comment: str


@dataclass(frozen=True)
class Slurm:
    """`environment` leads Slurm's commands to this cluster, and to no other."""

    environment: dict[str, str]

    def ask(self, *command: str) -> str:
        return subprocess.run(command, env=self.environment, check=True, capture_output=True, text=True).stdout

    def jobs(self) -> list[Job]:
        """Finished ones too, oldest first."""
        rows = self.ask("squeue", "--noheader", "--states=all", "--sort=i", "--format=%i|%T|%k").splitlines()
        return [Job(int(number), state, comment) for number, state, comment in (row.split("|", 2) for row in rows)]

    def cancel_all(self) -> None:
        self.ask("scancel", "--user", getpass.getuser())
        wait_for("the jobs to end", lambda: not self.ask("squeue", "--noheader"))


def wait_for(what: str, has_happened: Callable[[], object], seconds: float = 60) -> None:
    deadline = time.monotonic() + seconds
    while not has_happened():
        if time.monotonic() > deadline:
            raise SystemExit(f"gave up waiting for {what}")
        time.sleep(0.02)


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


def configuration(folder: Path) -> str:
    # The daemons bind to the address of the machine's name.
    host = socket.gethostname()
    address, node = socket.gethostbyname(host), host.split(".")[0]
    if not ipaddress.ip_address(address).is_loopback:
        raise SystemExit(f"{host} resolves to {address}; it must resolve to a loopback address, as Debian sets it up")
    controller_port, node_port = free_ports(2)
    return f"""\
ClusterName=trial
SlurmctldHost={node}({address})
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={getpass.getuser()}
SlurmdUser={getpass.getuser()}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MpiDefault=none
MailProg=/bin/true
MinJobAge=86400
NodeName={node} NodeAddr={address} CPUs={CPUS} RealMemory={MEMORY_MB}
PartitionName=trial Nodes={node} Default=YES State=UP
"""


@contextmanager
def background(command: list[str], log: Path, environment: dict[str, str]) -> Iterator[subprocess.Popen[bytes]]:
    """Run a program until the block ends."""
    with log.open("wb") as file:
        process = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=file, stderr=file)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(timeout=30)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@contextmanager
def local_slurm(folder: Path) -> Iterator[Slurm]:
    """Start the cluster in a new folder, and stop it and its jobs when the block ends."""
    path = os.pathsep.join([os.environ["PATH"], "/usr/sbin"])
    if missing := [program for program in PROGRAMS if not shutil.which(program, path=path)]:
        raise SystemExit(f"{', '.join(missing)} not found; install slurmd, slurmctld, slurm-client and munge")
    for name in ("state", "spool", "bin"):
        (folder / name).mkdir(parents=True)
    settings, key, srun = folder / "slurm.conf", folder / "munge.key", folder / "bin/srun"
    settings.write_text(configuration(folder))
    key.touch(mode=0o600)
    key.write_bytes(secrets.token_bytes(128))
    # Snakemake takes SLURM_CONF out of the environment of the `srun` inside each job.
    real_srun = shlex.quote(str(shutil.which("srun", path=path)))
    srun.write_text(f'#!/bin/sh\nSLURM_CONF={shlex.quote(str(settings))} exec {real_srun} "$@"\n')
    srun.chmod(0o755)
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("SLURM_", "SBATCH_"))}
    slurm = Slurm(environment | {"SLURM_CONF": str(settings), "PATH": os.pathsep.join([str(srun.parent), path])})
    munge_files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
    munge_flags = [f"--{flag}={folder}/munge.{suffix}" for flag, suffix in munge_files.items()]
    with ExitStack() as stack:

        def start(*command: str) -> None:
            stack.enter_context(background(list(command), folder / f"{command[0]}.log", slurm.environment))

        # --force, because munged wants a socket that all users can reach, and a temporary folder is private.
        start("munged", "--foreground", "--force", *munge_flags)
        wait_for("munged", (folder / "munge.socket").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_for("the node to be idle", lambda: slurm.ask("sinfo", "--noheader", "--format=%T").strip() == "idle")
        stack.callback(slurm.cancel_all)
        yield slurm
