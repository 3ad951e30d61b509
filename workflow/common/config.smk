# The checked config, and the functions by which the rules look things up in it.

import sys
from pathlib import Path

import yaml

# A copied clone keeps a .venv that points to the original. The source beside the Snakefile wins.
SOURCE = Path(workflow.current_basedir.get_path_or_uri(True)).resolve().parents[1]
if (SOURCE / "src" / "scatterbuf").is_dir():
    sys.path.insert(0, str(SOURCE / "src"))

from scatterbuf.study.config.loading import DERIVED, load_studies, with_defaults
from scatterbuf.study.workflow.install import check_source, without_braces
from scatterbuf.study.workflow.lookups import Lookups, fixed_runtime, memory, templates
from scatterbuf.study.workflow.messages import plainly
from scatterbuf.study.workflow.supervisor import free_names, is_module, supervise

plainly(check_source)(SOURCE)
ROOT = without_braces(SOURCE)
PUBLISHED = str(ROOT / "config" / "published.csv")
SCHEMA = yaml.safe_load((ROOT / "workflow" / "schemas" / "config.schema.yaml").read_text())
config = with_defaults(config, ROOT / "config" / "config.yaml")
STUDIES = plainly(load_studies)(config, SCHEMA)
DERIVED = [name for name in DERIVED if name not in STUDIES]
TARGETS = [*STUDIES, *DERIVED]

LOOKUPS = Lookups(STUDIES)
of_study, setting, focus = LOOKUPS.of_study, LOOKUPS.setting, LOOKUPS.focus
files_of, runtime, study_memory = LOOKUPS.files_of, LOOKUPS.runtime, LOOKUPS.study_memory
