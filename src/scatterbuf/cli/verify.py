"""Check that a packed study is whole and unchanged."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pack", type=Path, help="the ZIP file, or the folder it was unpacked into")


def run(options: argparse.Namespace) -> int:
    from scatterbuf.study.storage.packs import verify_pack

    print(f"{options.pack}: all {verify_pack(options.pack)} files match their checksums")
    return 0
