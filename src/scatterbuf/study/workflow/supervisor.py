"""Where the workflow reaches into Snakemake, which has no public way to do these things.

- Whether a job must run follows from its outputs' stamps, not from times or from `.snakemake/`.
- Scripts run in warm workers.
- Locks are signed, so that those of a killed run can be told from all others.

Only the rules whose scripts lie in this workflow are touched, so it can be another's `module`.
"""

import shlex
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from snakemake.exceptions import SpawnedJobError
from snakemake.jobs import Reason

from scatterbuf.study.config.study import Study
from scatterbuf.study.storage import stamps
from scatterbuf.study.workflow import locks
from scatterbuf.study.workflow.clearing import Planned, clear_the_way
from scatterbuf.study.workflow.job import Job, order
from scatterbuf.study.workflow.lookups import no_such_study
from scatterbuf.study.workflow.messages import plainly
from scatterbuf.study.workflow.workers import Workers
from scatterbuf.support.errors import InputError


def supervise(workflow: Any, root: Path, studies: dict[str, Study], targets: list[str]) -> None:
    """`targets` are the names to suggest for a misspelt one."""
    if shlex.quote(sys.executable) != sys.executable:
        sys.executable = _QuotedInCommands(sys.executable)
    if not hasattr(workflow, "scatterbuf"):  # a module is read once for each `use rule`
        workflow.scatterbuf = _Supervisor(workflow)
    workflow.scatterbuf.folders.add((root / "workflow" / "scripts").resolve())
    workflow.scatterbuf.studies += studies.values()
    workflow.scatterbuf.targets += [] if is_module(workflow) else targets


def is_module(workflow: Any) -> bool:
    return not workflow.modifier.is_main_snakefile()


def free_names(workflow: Any, names: list[str]) -> list[str]:
    """A study that is named like a rule can be asked for by its files alone."""
    taken = {rule.name for rule in workflow.modifier.rules}
    return [name for name in names if name not in taken]


class _QuotedInCommands(str):
    """Snakemake formats sys.executable into a cluster's shell commands without quoting it."""

    def __format__(self, spec: str) -> str:
        return shlex.quote(self[:])


class _Supervisor:
    def __init__(self, workflow: Any) -> None:
        self.workflow, self.workers = workflow, Workers()
        self.folders: set[Path] = set()
        self.studies: list[Study] = []
        self.targets: list[str] = []
        self.scripts: dict[Any, Path] = {}
        self.scratch: Path | None = None
        workflow._prepare_dag = partial(self._prepare_dag, workflow._prepare_dag)
        workflow.create_report = partial(self._create_report, workflow.create_report)

    def _create_report(self, create: Callable[..., None], *args: Any, **kwargs: Any) -> None:
        """Without a target, `--report` shows the studies that have been run."""
        settings = self.workflow.dag_settings
        without_sets = {study.name for study in self.studies if not study["sets"]}
        reports = [f"results/{n}/report.html" for n in self.targets if n not in without_sets]
        settings.targets = settings.targets or {path for path in reports if Path(path).exists()}
        create(*args, **kwargs)

    def _prepare_dag(self, prepare: Callable[..., None], *args: Any, **kwargs: Any) -> None:
        """Snakemake calls this once all rules are known."""
        prepare(*args, **kwargs)
        workflow = self.workflow
        self._check_targets()
        for rule in workflow.rules:
            script = Path(rule.basedir.get_path_or_uri(True), str(rule.script)).resolve()
            if self.folders & {*script.parents}:
                self.scripts[rule], rule.run_func = script, partial(self._run, script)
                if "shard" in rule.wildcard_names and not rule.priority:
                    # A shard's jobs run together, so that few shared draws are kept at a time.
                    rule.priority = lambda wildcards: -int(wildcards["shard"])
        workflow.dag._reason = _Reasons(self.scripts)
        workflow.persistence.lock = partial(self._lock, workflow.persistence.lock)
        if workflow.is_main_process:
            locks.clear_dead_runs()

    @plainly
    def _check_targets(self) -> None:
        for name in self.workflow.dag.targetfiles if self.targets else ():
            path = Path(name)
            if len(path.parts) == 1 and not path.exists() and not self._made_by(path, all=True):
                raise InputError(no_such_study(name, self.targets))

    def _made_by(self, path: Path, all: bool = False) -> bool:
        rules = self.workflow.rules if all else self.scripts
        return any(rule.is_producer(path.as_posix()) for rule in rules)

    @contextmanager
    def _lock(self, lock: Callable[[], Any]) -> Iterator[None]:
        """Snakemake holds this from when it knows the jobs until they are done."""
        workflow = self.workflow
        leads = workflow.is_main_process and not (workflow.dryrun or workflow.touch)
        with ExitStack() as held:
            if leads:
                self.scratch = held.enter_context(locks.live_run())
                _sign_locks(workflow.persistence, self.scratch)
            held.enter_context(lock())
            if leads:
                self._begin()
            held.enter_context(closing(self.workers))
            yield

    @plainly
    def _begin(self) -> None:
        dag, settings = self.workflow.dag, self.workflow.dag_settings
        self.workflow.async_run(dag.check_jobs())  # refuses to replace a write-protected file
        jobs = [job for job in dag.jobs if job.rule in self.scripts]
        if any(map(dag.needrun, jobs)):
            for job in jobs:
                order(str(Path(job.output[0])), dag.reason(job).recipe)
        planned = [
            Planned(
                outputs=[Path(path) for path in job.output],
                inputs=[Path(path) for path in job.input],
                runs=dag.needrun(job),
                forced=dag.reason(job).forced,
                outdated=dag.reason(job).is_outdated(),
            )
            for job in jobs
        ]
        whole = not (settings.allowed_rules or settings.batch)
        clear_the_way(planned, self.studies, self._made_by if whole else lambda _: False)

    def _run(self, script: Path, *given: Any) -> None:
        """In place of a rule's body, with the arguments that Snakemake gives that."""
        input, output, params, wildcards, threads, _, log, rule, conda, container, *_ = given
        if conda or container:
            raise InputError(f"the rule {rule} runs in scatterbuf's own environment, and no other")
        named = {"input": input, "params": params, "wildcards": wildcards, "log": log}
        job = Job.of(script, output, rule=rule, threads=threads, scratch=self.scratch, **named)
        if not self.workers.run(job):
            raise SpawnedJobError  # the job has given the cause


def _sign_locks(persistence: Any, run: Path) -> None:
    if hasattr(persistence, "_lockdir"):  # and not in a database
        write = persistence._write_locks

        def write_signed(kind: str, keys: Iterable[str]) -> None:
            write(kind, [str(run), *keys])

        persistence._write_locks = write_signed
        persistence.unlock = lambda: locks.release(run)  # Snakemake would drop everyone's


class _Reasons(dict[Any, Reason]):
    def __init__(self, scripts: dict[Any, Path]) -> None:
        self.scripts = scripts

    def __missing__(self, job: Any) -> Reason:
        script = self.scripts.get(job.rule)
        self[job] = _StampReason(job, script) if script else Reason()
        return self[job]


class _StampReason(Reason):
    """Why a job runs: it is forced, an input is being rebuilt, or an output will not do."""

    no_metadata = outdated_metadata = property(lambda _: False, lambda *_: None)

    def __init__(self, job: Any, script: Path) -> None:
        super().__init__()
        self.job, self.script = job, script

    @cached_property
    @plainly
    def recipe(self) -> stamps.Stamp:
        return stamps.recipe(self.script, self.job.wildcards, self.job.params)

    @cached_property
    @plainly
    def fault(self) -> str | None:
        for path in map(Path, [*self.job.output, *self.job.input]):
            if not path.exists():
                return f"{path} is missing"
        wanted = self.recipe | {"inputs": stamps.contents(self.job.input)}
        for path in map(Path, self.job.output):
            if why := stamps.difference(stamps.stored(path).stamp, wanted):
                return f"{path}: {why}"
        return None

    def is_outdated(self) -> bool:
        """Whether an output is there that other settings or code made."""
        if not self:
            return False
        found = (stamps.stored(Path(p)).stamp for p in self.job.output if Path(p).exists())
        return any(
            stamp is None or stamps.difference(stamp, stamp | self.recipe) for stamp in found
        )

    def __bool__(self) -> bool:
        return not self.finished and bool(self.forced or self.updated_input_run or self.fault)

    def __str__(self) -> str:
        if self.forced or self.updated_input_run:
            return super().__str__()
        return self.fault or ""

    def get_names(self) -> Iterator[str]:
        if self.forced or self.updated_input_run:
            yield from super().get_names()
        else:
            yield "output files missing or not made from this config and code"
