"""Start Starpair, or run its tests, from a checkout on a machine that has only Python.

    python run.py [BOOK or COMMAND ...]    the same as `starpair ...`
    python run.py test [PYTEST OPTIONS]    the tests

The first run makes a private environment in .venv; later runs need no network.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PIP_INSTALL = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]


def install(extra: str, try_uv: bool = False) -> None:
    """Install once, and again whenever the dependencies change or the checkout moves."""
    stamps = [ENVIRONMENT / f"installed-{part or 'program'}" for part in {"", *extra.split(",")}]
    wanted = f"{ROOT}\n{(ROOT / 'pyproject.toml').read_text('utf-8')}"
    if all(stamp.is_file() and stamp.read_text("utf-8") == wanted for stamp in stamps):
        return
    print("Installing into .venv; this takes a minute or two, once.", file=sys.stderr)
    target = f"{ROOT}[{extra}]" if extra else str(ROOT)
    if not (try_uv and install_with_uv(target)):
        install_with_pip(target)
    for stamp in stamps:
        stamp.write_text(wanted, "utf-8")


def install_with_pip(target: str) -> None:
    has_pip = PYTHON.exists() and any(PYTHON.parent.glob("pip*"))
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]):
        sys.exit("Python cannot make an environment; on Debian: sudo apt-get install python3-venv")
    if subprocess.call([str(PYTHON), *PIP_INSTALL, "--editable", target], stdout=sys.stderr):
        sys.exit("The installation failed; the first run needs the network.")


def install_with_uv(target: str) -> bool:
    """Whether it worked. uv takes a quarter of pip's time, but knows nothing of a user's
    settings for pip, so only .ci/run asks for it."""
    with tempfile.TemporaryDirectory() as folder:
        uv = str(Path(folder, "bin", "uv"))
        steps = [[sys.executable, *PIP_INSTALL, "--target", folder, "uv"]]
        if not PYTHON.exists():
            steps.append([sys.executable, "-m", "venv", "--without-pip", str(ENVIRONMENT)])
        steps.append([uv, "pip", "install", "--quiet", "--python", str(PYTHON), "-e", target])
        return all(subprocess.call(step, stdout=sys.stderr) == 0 for step in steps)


def provide_qt_libraries(window: bool) -> list[str]:
    """Install what Qt lacks if that needs no password; returns what is still missing."""
    ask = [str(PYTHON), "-m", "starpair_ui.system_check", *["--window"] * window]
    missing = subprocess.check_output(ask, text=True).split() if sys.platform == "linux" else []
    if missing and os.geteuid() == 0 and shutil.which("apt-get"):
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        for words in (["update"], ["install", "-y", "--no-install-recommends", *missing]):
            subprocess.call(["apt-get", "-qq", *words], env=quiet, stdout=sys.stderr)
        missing = subprocess.check_output(ask, text=True).split()
    return missing


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Starpair needs Python 3.11 or later.")
    if words[:1] != ["test"]:
        install("")
        provide_qt_libraries(window=bool({"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()))
        return subprocess.call([str(PYTHON), "-m", "starpair", *words])
    install("test")
    if missing := provide_qt_libraries(window=False):
        sys.exit(f"Qt needs system libraries; on Debian: sudo apt-get install {' '.join(missing)}")
    # Each worker gets a run of neighbouring tests, which share what they cache, and one that has
    # finished takes over from the others.
    workers = ["--numprocesses", str(min(os.cpu_count() or 1, 4)), "--dist", "worksteal"]
    return subprocess.call([str(PYTHON), "-m", "pytest", "-q", *workers, *words[1:]], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
