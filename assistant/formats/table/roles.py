"""What a table's column holds, and the groups of roles that are treated alike."""

from enum import StrEnum, auto


class Role(StrEnum):
    """What a column is used for also depends on the table's shape. A FAULT is a label in a fault
    tree, a symptom beside a CAUSE, and a cause beside a SYMPTOM.
    """

    UNKNOWN = ""
    UNUSED = auto()  # Known, so that it is not taken for something else.

    # What a row is called.
    ID = auto()
    CODE = auto()  # An id, or a fault code.
    NUMBER = auto()
    LABEL = auto()
    NAME = auto()
    DESCRIPTION = auto()
    FORMERLY = auto()
    SYMPTOM_FORMERLY = auto()
    ALIASES = auto()  # In a chart, the symptom's or the cause's.
    SYMPTOM_ALIASES = auto()
    CAUSE_ALIASES = auto()

    # A fault tree's logic.
    TYPE = auto()
    MIN = auto()
    INPUTS = auto()
    PARENT = auto()
    LEVEL = auto()

    # A chart's, an FMEA's and a matrix's.
    SYMPTOM = auto()
    FAULT = auto()
    CODES = auto()
    CAUSE = auto()
    CAUSES = auto()  # The plural may also head a gate's inputs.
    MODE = auto()
    EFFECT = auto()
    ITEM = auto()
    FUNCTION = auto()
    CONTROLS = auto()
    DETECTION = auto()
    OCCURRENCE = auto()
    SHARE = auto()  # A failure mode's share of its item's rate.
    TEST = auto()  # A column that has been taken as one test. No heading means this.

    # Figures.
    PROBABILITY = auto()
    RATE = auto()
    MTBF = auto()
    GRADE = auto()
    FUZZY = auto()
    VAGUE = auto()
    UNIT = auto()  # Of the figure beside it, such as minutes.
    CHECK_TIME = auto()

    # How checks err, and what repairs take.
    MISS = auto()
    FALSE_ALARM = auto()
    CHECKABLE = auto()
    READING_UNIT = auto()
    READING_MIN = auto()
    READING_MAX = auto()
    LIMITS = auto()
    UNLISTED = auto()
    NOT_WHILE = auto()
    DETECTS = auto()
    CONTAINS = auto()
    REPAIR_TIME = auto()
    REPAIR_SUCCESS = auto()
    PART_COST = auto()

    # What the technician reads.
    ACCESS = auto()
    INSTRUCTIONS = auto()
    WARNING = auto()
    TOOLS = auto()
    REFERENCE = auto()
    REPAIR = auto()
    PART = auto()
    PICTURE = auto()
    ESTIMATED = auto()

    # About the whole tree, on any one row.
    TREE_LABEL = "tree.label"
    TREE_DESCRIPTION = "tree.description"
    TREE_SOURCE = "tree.source"
    TREE_STRATEGY = "tree.strategy"
    TREE_ESTIMATED = "tree.estimated"
    TREE_CHART = "tree.chart"
    TREE_UNLISTED = "tree.unlisted"
    TREE_MISSION_TIME = "tree.mission_time"
    TREE_VERIFY_TIME = "tree.verify_time"
    TREE_LABOUR_RATE = "tree.labour_rate"
    TREE_DEFAULT_CHECK_TIME = "tree.default_check_time"
    TREE_DEFAULT_MISS = "tree.default_miss"
    TREE_DEFAULT_FALSE_ALARM = "tree.default_false_alarm"
    TREE_DEFAULT_REPAIR_TIME = "tree.default_repair_time"
    TREE_DEFAULT_REPAIR_SUCCESS = "tree.default_repair_success"

    # A work order's.
    DATE = auto()
    COUNT = auto()

    @property
    def key(self) -> str:
        """The key in a tree file, for a role that has one."""
        return self.removeprefix("tree.")

    @property
    def is_of_tree(self) -> bool:
        return self.startswith("tree.")


TEXT_ROLES = (
    Role.LABEL,
    Role.INSTRUCTIONS,
    Role.WARNING,
    Role.TOOLS,
    Role.REFERENCE,
    Role.REPAIR,
    Role.PART,
    Role.TREE_LABEL,
    Role.TREE_DESCRIPTION,
    Role.TREE_SOURCE,
)
CHANCE_ROLES = (
    Role.MISS,
    Role.FALSE_ALARM,
    Role.REPAIR_SUCCESS,
    Role.UNLISTED,
    Role.TREE_UNLISTED,
    Role.TREE_DEFAULT_MISS,
    Role.TREE_DEFAULT_FALSE_ALARM,
    Role.TREE_DEFAULT_REPAIR_SUCCESS,
)
MONEY_ROLES = (Role.PART_COST, Role.TREE_LABOUR_RATE)
# Figures that a tree can do without, and that a table may hold for some other purpose.
PLANNING_ROLES = (
    *CHANCE_ROLES,
    *MONEY_ROLES,
    Role.REPAIR_TIME,
    Role.TREE_VERIFY_TIME,
    Role.TREE_DEFAULT_REPAIR_TIME,
)
# Of those, the ones that are so often there that no cell of theirs may keep a file from loading.
INCIDENTAL_ROLES = (Role.REPAIR_TIME, Role.PART_COST)
# Figures that may have a unit.
FIGURE_ROLES = (
    Role.PROBABILITY,
    Role.RATE,
    Role.MTBF,
    Role.CHECK_TIME,
    Role.TREE_MISSION_TIME,
    Role.TREE_DEFAULT_CHECK_TIME,
    *PLANNING_ROLES,
)
# The columns that make a tree plan its repairs, and so change its strategy.
STRATEGY_ROLES = (
    Role.REPAIR_TIME,
    Role.MISS,
    Role.FALSE_ALARM,
    Role.REPAIR_SUCCESS,
    Role.CHECKABLE,
    Role.DETECTS,
    Role.CONTAINS,
    Role.TREE_DEFAULT_REPAIR_TIME,
    Role.TREE_DEFAULT_MISS,
    Role.TREE_DEFAULT_FALSE_ALARM,
    Role.TREE_DEFAULT_REPAIR_SUCCESS,
)
CAUSE_ROLES = (Role.CAUSE, Role.CAUSES, Role.MODE)
STEP_ROLES = (Role.REPAIR, Role.INSTRUCTIONS)
AS_PEOPLE_SAY = {Role.INSTRUCTIONS: "check", Role.REPAIR: "remedy", Role.UNUSED: "ignore"}
