"""From data to the files of a node: the steps that train-node and the Python API share."""

from collections.abc import Sequence
from dataclasses import replace

from ..codegen.boards import find_board
from ..codegen.footprint import budget_for, check_fit, footprint, footprint_of
from ..codegen.header import render_header
from ..codegen.project import project_files
from ..trainer.methods import DEFAULT_METHOD
from ..trainer.model_file import FILE_NAME, model_text
from ..trainer.parallel import Progress, no_progress
from ..trainer.problem import Problem
from ..trainer.readers import Dataset
from ..trainer.recording import Recording
from ..trainer.training import Options, pose_problem, solve
from .report.document import REPORT_NAME, render_report
from .report.summary import Summary, summarise


def pose_for_board(dataset: Dataset, background: Sequence[Recording], options: Options) -> Problem:
    budget = budget_for(find_board(options.board), list(dataset.examples))
    return pose_problem([*dataset.recordings, *background], replace(options, budget=budget))


def train_for_board(
    dataset: Dataset,
    background: Sequence[Recording],
    options: Options,
    progress: Progress = no_progress,
) -> Summary:
    """Raises InputError if the model does not fit, before training where that can be known."""
    board = find_board(options.board)
    problem = pose_for_board(dataset, background, options)
    if options.method == DEFAULT_METHOD:
        from ..trainer.methods.graded.design import first_design

        check_fit(footprint_of(first_design(problem).cost(problem), problem.gestures, board))
    training = solve(problem, options, progress)
    if needs := footprint(training.model, board, problem.streams):
        check_fit(needs)
    return summarise(training, [*dataset.recordings, *background], dataset.held_out, needs)


def output_files(summary: Summary) -> dict[str, str]:
    """The model, its report and, if it runs on a node, its project, by relative path."""
    model = summary.training.model
    files = {FILE_NAME: model_text(model), REPORT_NAME: render_report(summary)}
    if model.tables is not None:
        files |= project_files(render_header(model), model.sampling, model.board)
    return files
