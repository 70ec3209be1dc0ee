import shutil
import site
import sysconfig
import venv
from pathlib import Path

import labs
from labs.resources import ROOT


class Install:
    """An environment with its own copy of labs, laid out as the wheel is. The libraries are borrowed."""

    def __init__(self, folder):
        venv.create(folder, symlinks=True)
        self.folder, self.python = folder, folder / "bin" / "python"
        packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
        (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
        self.package = packages / "labs"
        shutil.copytree(Path(labs.__file__).parent, self.package)
        for name in ("db", "profiles", "workflow"):
            shutil.copytree(ROOT / name, self.package / "_data" / name)
        shutil.copy(ROOT / "Snakefile", self.package / "_data")
