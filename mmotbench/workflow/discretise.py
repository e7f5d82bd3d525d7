"""The workflow's job that puts a density on its meshes."""

import json

from mmotbench.problems.storage import save_problem
from mmotbench.records.spec import ProblemSpec


def main(spec: str, problem_file: str) -> None:
    save_problem(problem_file, ProblemSpec(**json.loads(spec)).build())
