"""Finds the packages. pyproject.toml can search for packages or list them, but not both."""

from setuptools import find_packages, setup

FOLDERS_BESIDE_THE_CODE = ["misocp_bench.instances", "misocp_bench.solvers"]

setup(packages=find_packages(include=["misocp_bench", "misocp_bench.*"]) + FOLDERS_BESIDE_THE_CODE)
