"""What the validator says of one frame."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stage.base.wording import other_side
from stage.validation.checks import CHECK_PARTS, CHECK_RANKS, CHECK_WORDS
from stage.validation.rules import Rules
from stage.validation.tables import Part
from stage.validation.verdict import Verdict

_NOTABLE = 0.7
"""Evidence below this is no reason for anything."""


@dataclass(frozen=True, eq=False)
class Judgement(Rules):
    """The rules and the verdict for a frame's n bodies, in the frame's order. It never changes once given."""

    ids: tuple[str, ...]
    verdict: Verdict
    evidence: np.ndarray
    """(n, checks) in the order of CHECK_WORDS; over 1 is a fault."""
    evidence_inputs: np.ndarray
    """(n, 12) in the order of EVIDENCE_INPUTS."""
    distrusted: np.ndarray
    """(n, 5) the Parts that fail a check, whatever the verdict."""
    labels: np.ndarray | None = None
    """(n,) manual labels that overrule the verdict: 1 valid, 0 invalid, -1 none."""

    @cached_property
    def probability(self) -> np.ndarray:
        """(n,) that the body is valid."""
        return self.verdict.probability(self, self.evidence_inputs)

    @property
    def passed(self) -> np.ndarray:
        """(n,) by the verdict, whatever the labels."""
        return self.probability >= self.verdict.threshold

    @cached_property
    def valid(self) -> np.ndarray:
        """(n,)"""
        return self.passed if self.labels is None else np.where(self.labels < 0, self.passed, self.labels > 0)

    @cached_property
    def faulty_parts(self) -> np.ndarray:
        """(n, 5) the Parts to hold: none of a valid body, and at least one of an invalid one."""
        parts = self.distrusted & ~self.valid[:, None]
        if self.labels is not None:
            parts[self.labels == 0, Part.Torso] = True
        for body in (~(self.valid | parts.any(1))).nonzero()[0]:
            worst = self.evidence[body].argmax()
            parts[body, CHECK_PARTS[worst] if self.evidence[body, worst] > _NOTABLE else Part.Torso] = True
        return parts

    def reasons(self, body: int, mirrored: bool = False) -> list[str]:
        """Why a body is invalid, in an operator's words: one reason a faulty part, the torso's first.

        Of a frame that was `mirrored`, they still name the performer's own left and right.
        """
        if self.labels is not None and self.labels[body] == 0:
            return ["labelled invalid"]
        reasons = []
        for part in self.faulty_parts[body].nonzero()[0]:
            evidence = self.evidence[body] * (part == CHECK_PARTS)
            if evidence.max() > _NOTABLE:
                reasons.append(CHECK_WORDS[np.lexsort((evidence, CHECK_RANKS * (evidence > 1)))[-1]])
        if not reasons and not self.valid[body]:
            return ["rejected by the verdict model"]
        return list(dict.fromkeys(map(other_side, reasons) if mirrored else reasons))
