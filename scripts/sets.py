"""The benchmark's sets: which instances each has, how long they may take, and what is aimed at."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Group:
    """Instances with one time limit and one target."""

    families: str
    names: str
    seconds: float
    # The target is a cost this share above our own bound, or else above the best known cost.
    above_bound: float | None = None
    above_known: float = 0

    def is_met(self, cost: int | None, bound: float, known: int | None) -> bool:
        if cost is None or cost == bound:
            return cost is not None
        if self.above_bound is not None:
            return cost <= (1 + self.above_bound) * bound
        return known is not None and cost <= (1 + self.above_known) * known


NURSES = "nrp|inrc1|inrc2"
QUICK = Group(
    NURSES,
    r"sprint(_late|_hidden)?01|(medium|long)(_late)?02|Instance([478]|1[12]|20)"
    r"|n030w4_1_6-2-9-1|n035w4_0_1-7-1-8|n060w4_1_9-6-3-8|n030w8_1_2-7-0-9-3-6-0-6",
    20,
)
SETS = {
    "sprint": [Group("inrc1", r"sprint.*", 60)],
    "inrc1": [Group("inrc1", r"(medium|long).*", 60)],
    "nrp-small": [Group("nrp", r"Instance([1-7]|1[012467])", 60)],
    "nrp-middle": [Group("nrp", r"Instance([89]|1[3589])", 120)],
    "nrp-large": [Group("nrp", r"Instance2[0-4]", 300)],
    "inrc2-4": [Group("inrc2", r"n\d+w4_.*", 120)],
    "inrc2-8": [Group("inrc2", r"n\d+w8_.*", 120)],
    "bank": [Group("bank", "bank", 1, above_bound=0)],
    "departments": [
        Group("departments", "2x8|5x50", 20, above_bound=0.01),
        Group("departments", "10x200", 120, above_bound=0.01),
        Group("departments", "20x600|25x1000", 600, above_bound=0.03),
    ],
    # An instance is named by its number, days, people and tasks.
    "multi-activity": [
        Group("multi-activity", r"\d+_\d+_(1?\d|20)_\d+", 120),
        Group("multi-activity", r"\d+_\d+_(?!(1?\d|20)_)\d+_\d+", 300, above_known=0.1),
    ],
    "home-care": [
        Group("home-care", r"[2-6]x.*", 10, above_bound=0),
        Group("home-care", r"9x45.*", 120, above_bound=0),
        Group("home-care", r"12x60.*", 300, above_bound=0.005),
        Group("home-care", r"30x150.*", 600, above_bound=0.05),
    ],
    "solomon": [Group("solomon", ".*", 60, above_bound=0)],
}
