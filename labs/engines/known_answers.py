"""What each job asks of its kernel before it searches. `search/selftest.py` does the asking."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class KnownAnswer(NamedTuple):
    """How many classes plain enumeration finds up to a bound. The tests count them again."""

    n: int
    bound: int
    classes: int


@dataclass(frozen=True)
class Plants:
    """Long sequences, which reach the code that a short problem leaves unused.

    They come from our own local search, and none is an optimum. A low energy makes one quick to find.
    """

    run_lengths: Sequence[str] = ()
    """Each is searched for in a patch of its own, so one that is repeated sits in another lane."""
    witnesses: Mapping[str, int] = field(default_factory=dict)
    """For each revision of the kernel, the sum of the witnesses of those searches and of the short one."""


ORDINARY = KnownAnswer(n=21, bound=50, classes=74)
SKEW = KnownAnswer(n=41, bound=220, classes=766)

# Lengths 71 and 72.
ORDINARY_TREE = Plants(
    ["612613252211132124311311121121131111", "53411a11112111142222221111122112211221"], {"1": 363_163}
)
# Lengths 119, 121, 127 and 129.
SKEW_TREE = Plants(
    [
        "514551452211142222111422221152222115221112113111211121131111",
        "4121614121221234111211113141113215113165112123233113111133111",
        "2c72121222263512211212114342311121211112222332111112111111111121",
        "4a829354423232222221221221121121112121111111221111112111111112111",
    ],
    {"1": 2_542_161},
)
# Lengths 65 to 68, often enough to meet each lane; then 71, 72 and 80.
ORDINARY_SPLIT = Plants(
    [
        "212122121111911112213213311433321",
        "322321321114291111311221141131121",
        "455211131131213221123231111214131",
        "413214211111333211221211411361213",
        "3b441111221111322211211222111112221",
        "61131131221111211111212412232142432",
        "4342611321311314132141111221121211",
        "6364151111211123111311221123131221",
    ]
    * 5
    + [*ORDINARY_TREE.run_lengths, "5361113231311213321213413122151111212111"],
    {"2": 24_893_447, "2-unfused": 24_893_400},
)
# And 95 and 96.
ORDINARY_SPLIT_2 = Plants(
    [
        *ORDINARY_SPLIT.run_lengths,
        "333232314113321111133114121721214113122122121211",
        "511141532113222113214312113214222142121113115111",
    ],
    {"2": 47_164_237, "2-unfused": 47_164_251},
)
# Those of the tree, then 139 and 141. Each side owns some.
SKEW_SPLIT = Plants(
    [
        *SKEW_TREE.run_lengths,
        "2213113421311321111451421111131113521112151721131112116214132112141321",
        "3425221135711313112314212131213313321131241314111112111214221112211211",
        "74214311512111223261123514122231131112124111122122531114121132112111111",
        "61131122115212116311153121312221231232231331211151211114321114241411111",
    ],
    {"2": 62_962_973},
)
# And 159 and 161.
SKEW_SPLIT_2 = Plants(
    [
        *SKEW_SPLIT.run_lengths,
        "65232125121131122114111412321332813111111221213212311511424143111232122111211111",
        "311311137624213311112214313112412214211323112413121132612132112211112111112151411",
    ],
    {"2": 1_737_556},
)
# Lengths 119, 127, 129, 149 and 161. That of 149 is an image in the second group.
SKEW_FOLD = Plants(
    [
        "212111114111112135271212222112211424222331111122111213711731",
        "2132111533311132211114121111431111226121163116221512121211152131",
        "23125111212121512261136112162211113411112141111223111333511123121",
        "7b2364723231322113332411221212142213122122111112112111121221111111112111111",
        "413172115132131311211211211312742242221122211211111231444413132131114211111313111",
    ],
    {"1": 1_431_641},
)
