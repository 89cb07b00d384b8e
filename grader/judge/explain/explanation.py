"""What is added to a report after its verdict and score are known."""

import logging
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from grader.diagnostics import Diagnostic
from grader.messages import Message
from grader.report.model import Blame, Diagnosis, FirstWrongValue, Procedure, Report

logger = logging.getLogger(__name__)


@dataclass
class Explanation:
    remarks: list[Diagnostic] = field(default_factory=list)
    patterns: tuple[Message, ...] = ()
    first_wrong_value: FirstWrongValue | None = None
    tree_svg: str = ""
    blames: tuple[Blame, ...] = ()
    # The rest is for staff.
    suspect_productions: tuple[int, ...] = ()  # where they are known better than from the failing cases alone
    procedures: tuple[Procedure, ...] = ()
    flags: tuple[Message, ...] = ()
    faults: list[str] = field(default_factory=list)

    @contextmanager
    def optional(self) -> Iterator[None]:
        """A fault of ours in the block costs only that part of the explanation. It is kept for staff."""
        try:
            yield
        except Exception:
            logger.exception("An explanation failed")
            self.faults.append(traceback.format_exc())

    def added_to(self, report: Report) -> Report:
        staff = replace(
            report.staff,
            suspect_productions=self.suspect_productions or report.staff.suspect_productions,
            procedures=self.procedures,
            flags=self.flags,
            fault="\n".join(self.faults),
        )
        diagnosis = Diagnosis(self.patterns, self.first_wrong_value, self.tree_svg, self.blames)
        return replace(report, diagnostics=(*report.diagnostics, *self.remarks), diagnosis=diagnosis, staff=staff)
