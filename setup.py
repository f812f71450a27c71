"""The folder `guess` is installed as `dfinite._guess`, which pyproject.toml has no way to say."""

from setuptools import find_packages, setup
from setuptools.command.build_py import build_py


class BuildWithoutLoader(build_py):
    """dfinite/_guess.py finds the folder in a checkout. A wheel has the folder in its place."""

    def find_package_modules(self, package, package_dir):
        modules = super().find_package_modules(package, package_dir)
        return [module for module in modules if module[:2] != ("dfinite", "_guess")]


setup(
    packages=[*find_packages(include=["dfinite", "dfinite.*"]), "dfinite._guess"],
    package_dir={"dfinite": "dfinite", "dfinite._guess": "guess"},
    cmdclass={"build_py": BuildWithoutLoader},
)
